/* SPDX-License-Identifier: LGPL-2.1-or-later */
#include "gst/ir/formats/text/scan.h"

#include <math.h>
#include <string.h>

#include "gst/ir/formats/text/assignments.h"
#include "gst/ir/formats/text/list.h"
#include "gst/ir/formats/text/table.h"
#include "gst/ir/io/lines.h"
#include "gst/ir/model/error.h"

#define MAX_TITLES 1000

typedef enum {
    ABOVE_TAPS,
    IN_TABLE,
    IN_LIST,
    IN_ASSIGNMENTS,
    BELOW_LIST,
    BELOW_TAPS_ROW,
} Place;

typedef struct {
    FirScan *scan;
    Place place;
    FirLexer lexer;
    FirTable table;
    FirList list;
    FirAssignments assignments;
    size_t empty_cell_line; /* the last that is only "", unless a title has followed */
    guint64 left_cells;     /* before Audacity's "Right Channel." */
} Scanner;

/* "taps,64" alone is a title that gives the count. */
static gboolean is_taps_row(const FirLineSummary *summary)
{
    return fir_token_is_among(&summary->start[0], " taps ") &&
           summary->start[1].kind != FIR_TOKEN_ASSIGN && summary->plain_words == 1 &&
           (summary->numbers > 1 || summary->fractions > 0);
}

static gboolean read_taps_row(Scanner *scanner, const FirLineSummary *summary, GError **error)
{
    FirScan *scan = scanner->scan;

    if (summary->others > 0)
        return fir_token_set_error(&summary->culprit, scan->line, error);
    scanner->place = BELOW_TAPS_ROW;
    fir_lexer_next(&scanner->lexer);
    if (summary->start[1].kind == FIR_TOKEN_SEPARATOR)
        fir_lexer_next(&scanner->lexer);
    return fir_table_read_row(&scanner->table, &scanner->lexer, &scan->grid, scan->line, error);
}

static gboolean read_list_line(Scanner *scanner, GError **error)
{
    FirScan *scan = scanner->scan;

    scanner->lexer.in_list = TRUE;

    gboolean read =
        fir_list_read_line(&scanner->list, &scanner->lexer, &scan->grid, scan->line, error);

    scanner->lexer.in_list = FALSE;
    scanner->place = scanner->list.depth > 0 ? IN_LIST : scan->grid.cells ? BELOW_LIST : ABOVE_TAPS;
    return read;
}

static gboolean set_no_taps_error(FirHeader *header, GError **error)
{
    if (!header->damage)
        return fir_set_error(error,
                             "no taps: there is no line of only numbers, nor a plain list of "
                             "them in brackets");
    g_propagate_error(error, g_steal_pointer(&header->damage));
    return FALSE;
}

static gboolean read_above_taps(Scanner *scanner, const char *text, GError **error)
{
    FirScan *scan = scanner->scan;
    FirLexer passed = scanner->lexer;
    FirLineSummary summary = fir_line_summarise(&passed);

    if (!scanner->lexer.in_block_comment && fir_header_take_default_heading(&scan->header, text))
        return TRUE;
    if (summary.plain_words + summary.others == 0) {
        if (summary.numbers == 0 || fir_header_take_rew_line(&scan->header, &summary)) {
            scanner->lexer = passed;
            return TRUE;
        }
        scan->grid.may_be_counted = !scan->header.is_rew;
        if (!fir_table_read_row(&scanner->table, &scanner->lexer, &scan->grid, scan->line, error))
            return FALSE;
        scanner->place = scan->grid.cells ? IN_TABLE : ABOVE_TAPS;
        return TRUE;
    }
    if (is_taps_row(&summary))
        return read_taps_row(scanner, &summary, error);
    if (fir_assignments_start(scanner->lexer)) {
        scanner->place = IN_ASSIGNMENTS;
        return fir_assignments_read_line(&scanner->assignments, &scanner->lexer, &scan->grid,
                                         scan->line, error);
    }
    if (fir_list_find(&scanner->lexer, scan->line, &scanner->list))
        return read_list_line(scanner, error);
    scanner->lexer = passed;
    fir_header_note_setting(&scan->header, &summary);
    return fir_header_note_title(&scan->header, text, &summary, scan->line, error) &&
           (scan->header.titles <= MAX_TITLES || set_no_taps_error(&scan->header, error));
}

static gboolean read_below_taps(Scanner *scanner, GError **error)
{
    FirLexer ahead = scanner->lexer;
    FirLineSummary summary = fir_line_summarise(&ahead);

    fir_header_note_setting(&scanner->scan->header, &summary);
    return fir_list_check_trailer(&scanner->lexer, scanner->scan->line, error);
}

static gboolean starts_second_channel(const Scanner *scanner, const char *text)
{
    return scanner->scan->header.statements.layout == FIR_STEREO_SEQUENTIAL &&
           !scanner->left_cells && g_str_has_prefix(text, "Right Channel");
}

static gboolean read_tokens(Scanner *scanner, const char *text, GError **error)
{
    FirScan *scan = scanner->scan;

    switch (scanner->place) {
    case ABOVE_TAPS:
        return read_above_taps(scanner, text, error);
    case IN_TABLE:
        if (starts_second_channel(scanner, text)) {
            scanner->left_cells = scan->grid.cells;
            return TRUE;
        }
        return fir_table_read_row(&scanner->table, &scanner->lexer, &scan->grid, scan->line, error);
    case IN_LIST:
        if (!fir_list_is_abandoned(&scanner->list, scanner->lexer))
            return read_list_line(scanner, error);
        scanner->place = ABOVE_TAPS;
        return read_above_taps(scanner, text, error);
    case IN_ASSIGNMENTS:
        return fir_assignments_read_line(&scanner->assignments, &scanner->lexer, &scan->grid,
                                         scan->line, error);
    default:
        return read_below_taps(scanner, error);
    }
}

static gboolean read_line(Scanner *scanner, const char *text, GError **error)
{
    FirScan *scan = scanner->scan;
    guint64 cells = scan->grid.cells;
    size_t titles = scan->header.titles;

    fir_lexer_set_line(&scanner->lexer, text);
    if (!read_tokens(scanner, text, error))
        return FALSE;
    /* So a table of one column has a missing value, where a blank line would be skipped. */
    if (scan->header.titles > titles)
        scanner->empty_cell_line = 0;
    else if (strcmp(text, "\"\"") == 0)
        scanner->empty_cell_line = scan->line;
    else if (scanner->empty_cell_line && scan->grid.cells == cells + 1)
        return fir_table_set_empty_cell_error(scanner->empty_cell_line, error);
    return scan->grid.cells > cells || scan->header.titles > titles ||
           fir_header_note_comment(&scan->header, scanner->lexer.comment, cells == 0, scan->line,
                                   error);
}

static gboolean apply_facts(FirScan *scan, const FirFacts *facts, GError **error)
{
    if (facts->length.is_stated && facts->length.value != (double)scan->grid.rows)
        return fir_set_error(error,
                             "its header states %.0f taps, but it holds %" G_GUINT64_FORMAT
                             ": it is truncated or was edited",
                             facts->length.value, scan->grid.rows);
    if (facts->rate.is_stated && !(facts->rate.value >= 1 && facts->rate.value <= G_MAXINT))
        return fir_set_error(error, "the rate in its header is not between 1 and %d Hz", G_MAXINT);
    scan->rate = facts->rate.is_stated ? (int)lround(facts->rate.value)
                                       : MAX(scan->header.statements.rate, 0);
    return TRUE;
}

/* Makes two columns of Audacity's other layouts for stereo. */
static gboolean fold_stereo(const Scanner *scanner, GError **error)
{
    const FirStatements *statements = &scanner->scan->header.statements;
    FirGrid *grid = &scanner->scan->grid;
    gboolean is_sequential = statements->layout == FIR_STEREO_SEQUENTIAL;

    if (statements->layout == FIR_STEREO_ROWS && grid->columns > 1)
        return fir_set_line_error(error, grid->first_line,
                                  "there is a row for each channel, but columns are channels; "
                                  "export them transposed");
    if (statements->layout != FIR_STEREO_ALTERNATE && !is_sequential)
        return !statements->is_stereo || grid->columns > 1 ||
               fir_set_line_error(error, grid->first_line,
                                  "its title says 2 channels, but it has one column");
    if (grid->rows % 2 != 0 || (is_sequential && 2 * scanner->left_cells != grid->cells))
        return fir_set_error(error, "its two channels differ in length: it is truncated or was "
                                    "edited");
    grid->sequential = is_sequential;
    grid->columns *= 2;
    grid->rows /= 2;
    return TRUE;
}

/* The time is the first column, or the second behind an index. */
static gboolean find_time(FirScan *scan, GError **error)
{
    const FirGrid *grid = &scan->grid;
    size_t column =
        grid->axes[0].least_step == 1 && grid->axes[0].most_step == 1 && grid->columns > 2 &&
        (scan->header.heading.nameless || scan->header.heading.first == FIR_HEADING_INDEX);
    int rate =
        grid->columns > 1 && !grid->sequential
            ? fir_axis_rate(&grid->axes[column], grid->rows, &scan->header.heading, scan->rate)
            : 0;

    if (rate && scan->rate && rate != scan->rate)
        return fir_set_line_error(error, grid->first_line,
                                  "its title says %d Hz, but its time column says %d Hz",
                                  scan->rate, rate);
    if (rate) {
        scan->rate = rate;
        scan->has_time = TRUE;
        scan->time_column = column;
    }
    return TRUE;
}

static gboolean finish(Scanner *scanner, GError **error)
{
    FirScan *scan = scanner->scan;
    FirHeader *header = &scan->header;

    if (scanner->lexer.in_block_comment)
        return fir_set_line_error(error, scan->line, "the file ends inside a /* comment");
    if (scan->grid.cells == 0)
        return set_no_taps_error(header, error);
    if (scanner->place == IN_LIST)
        return fir_set_line_error(error, scanner->list.first_line,
                                  "this bracket is never closed: the file is truncated");
    if (scanner->place == IN_TABLE && header->damage &&
        (!header->damage_needs_two_columns || scan->grid.columns == 2) &&
        (!header->damage_needs_integers || scan->grid.wholes == scan->grid.cells))
        return set_no_taps_error(header, error);
    if (!fir_table_finish(&scanner->table, &scan->grid, error) ||
        !fir_grid_finish(&scan->grid, error))
        return FALSE;
    if (header->is_rew && scan->grid.columns > 1)
        return fir_set_line_error(error, scan->grid.first_line,
                                  "an impulse response from REW has one number a line");
    return fold_stereo(scanner, error) &&
           apply_facts(scan, scanner->place == BELOW_TAPS_ROW ? &header->gnu_radio : &header->rew,
                       error) &&
           find_time(scan, error);
}

gboolean fir_scan(const FirInput *input, char decimal_mark, FirScan *scan, GError **error)
{
    Scanner scanner = {.scan = scan, .lexer.decimal_mark = decimal_mark};
    FirLines lines = fir_lines_begin(input);
    gboolean good = TRUE;
    const char *text;

    while (good && (text = fir_lines_next(&lines))) {
        scan->line = lines.number;
        good = read_line(&scanner, text, error);
    }
    good = fir_lines_end(&lines, good, error) && finish(&scanner, error);
    fir_header_clear(&scan->header);
    return good;
}
