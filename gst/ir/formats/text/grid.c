/* SPDX-License-Identifier: LGPL-2.1-or-later */
#include "gst/ir/formats/text/grid.h"

#include <string.h>

#include "gst/ir/io/input.h"
#include "gst/ir/model/error.h"

#define DIGITS "0123456789"

gboolean fir_grid_set_comma_error(size_t line, GError **error)
{
    return fir_set_line_error(
        error, line,
        "a comma here may be a decimal comma or may part two numbers; save the "
        "file with decimal points, like 0.5 and 1.0");
}

/* "1,234" may be a thousand and more; "0,234" and "1,23" cannot. */
static gboolean proves_decimal_comma(const FirToken *number, const char *comma)
{
    const char *digits = number->text + strcspn(number->text, DIGITS);

    return *digits == '0' || comma - digits > 3 || strspn(comma + 1, DIGITS) != 3 ||
           comma + 4 != number->text + number->length;
}

static gboolean note_decimal_mark(FirGrid *grid, const FirToken *number, size_t line,
                                  GError **error)
{
    if (!number->whole) {
        if (grid->has_point || grid->comma_is_proven)
            return TRUE;

        const char *comma = memchr(number->text, ',', number->length);

        grid->has_point = memchr(number->text, '.', number->length) != NULL;
        grid->comma_is_proven = comma && proves_decimal_comma(number, comma);
    } else if (fir_token_may_have_decimal_comma(number)) {
        const char *fraction = number->text + number->length + 1;

        if (!grid->comma_line)
            grid->comma_line = line;
        if (!grid->minus_zero_line && g_str_has_prefix(number->text, "-0,") && *fraction != '0')
            grid->minus_zero_line = line;
        if (fraction[0] == '0' && g_ascii_isdigit(fraction[1]))
            return fir_grid_set_comma_error(line, error);
    }
    return TRUE;
}

static gboolean store(const FirGrid *grid, const FirToken *number, size_t line, GError **error)
{
    const FirTaps *taps = grid->taps;
    size_t cell = grid->cells - grid->counted;
    double value = fir_token_value(number);

    if (cell >= taps->channels * taps->length)
        return fir_input_set_changed_error(error);
    if (!fir_tap_is_valid(value))
        return fir_set_line_error(error, line, "%s is above 2^31, which is too large for a tap",
                                  fir_excerpt(number->text, number->length).text);

    size_t width = taps->channels >> grid->sequential, row = cell / width, column = cell % width;

    if (row >= taps->length) {
        row -= taps->length;
        column += width;
    }
    fir_taps_channel(taps, column)[row] = value;
    return TRUE;
}

/* Stops early what would be refused in the end. One more is let through for a count. */
static gboolean check_size(const FirGrid *grid, GError **error)
{
    FirBudget budget = {0};

    if (grid->rows <= FIR_MAX_PATH_TAPS && grid->row_cells <= FIR_MAX_PATH_TAPS &&
        grid->cells <= FIR_MAX_TOTAL_TAPS + 1)
        return TRUE;
    return fir_budget_claim(&budget, MAX(grid->columns, 1), MAX(grid->rows + 1, grid->row_cells),
                            error);
}

gboolean fir_grid_add(FirGrid *grid, const FirToken *number, size_t line, GError **error)
{
    if (grid->cells == 0) {
        grid->first_line = line;
        grid->lead = fir_token_value(number);
    }
    if (!note_decimal_mark(grid, number, line, error) ||
        (grid->taps && grid->cells >= (guint64)grid->counted && !store(grid, number, line, error)))
        return FALSE;
    if (grid->row_cells < G_N_ELEMENTS(grid->axes) && !grid->axes[grid->row_cells].has_fallen)
        fir_axis_add(&grid->axes[grid->row_cells], fir_token_value(number));
    grid->cells++;
    grid->row_cells++;
    grid->wholes += number->whole;
    return check_size(grid, error);
}

static gboolean set_width_error(size_t line, guint64 cells, guint64 columns, GError **error)
{
    return fir_set_line_error(error, line,
                              "this row has %" G_GUINT64_FORMAT " columns and others have "
                              "%" G_GUINT64_FORMAT
                              "; columns are channels, so fill the empty cells "
                              "or, if it is one wrapped list, put it in { }",
                              cells, columns);
}

gboolean fir_grid_end_row(FirGrid *grid, size_t line, GError **error)
{
    guint64 cells = grid->row_cells;

    if (cells == 0)
        return TRUE;
    grid->row_cells = 0;
    if (cells == grid->cells)
        grid->first_row_is_whole = grid->wholes == cells;
    if (grid->cells == 1 && grid->first_row_is_whole && grid->may_be_counted) {
        grid->has_lead = TRUE;
        grid->axes[0] = (FirAxis){0};
        return TRUE;
    }
    if (grid->rows++ == 0)
        grid->columns = cells;
    return cells == grid->columns || set_width_error(line, cells, grid->columns, error);
}

gboolean fir_grid_finish(FirGrid *grid, GError **error)
{
    guint64 length = grid->rows == 1 ? grid->columns : grid->rows;

    if (grid->minus_zero_line && !grid->has_point)
        return fir_grid_set_comma_error(grid->minus_zero_line, error);
    /* A 1 and one more number are far more often two taps. */
    grid->counted = grid->has_lead && length >= 2 && grid->lead == (double)length;
    if (grid->has_lead && !grid->counted) {
        if (grid->columns > 1)
            return fir_set_line_error(error, grid->first_line,
                                      "this lone number is neither a row of %" G_GUINT64_FORMAT
                                      " columns nor the count of the %" G_GUINT64_FORMAT
                                      " taps that follow",
                                      grid->columns, length);
        length++;
    }
    if (grid->rows <= 1)
        grid->columns = 1;
    grid->rows = length;
    return TRUE;
}
