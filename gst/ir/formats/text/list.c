/* SPDX-License-Identifier: LGPL-2.1-or-later */
#include "gst/ir/formats/text/list.h"

#include <string.h>

#include "gst/ir/model/error.h"

static gboolean has_operator(const FirToken *word)
{
    for (size_t i = 0; i < word->length; i++)
        if (strchr("+-*/^", word->text[i]))
            return TRUE;
    return FALSE;
}

/* A call that leaves the numbers as they are. */
static gboolean is_constructor(const FirToken *word)
{
    return word->kind == FIR_TOKEN_WORD &&
           fir_token_is_among(word, " array np.array numpy.array np.asarray numpy.asarray ");
}

/* With the lexer behind an opening bracket. "(48 kHz)" and "[V]" belong to titles. */
static gboolean holds_numbers(FirLexer lexer, char bracket)
{
    FirToken token;

    while ((token = fir_lexer_next(&lexer)).kind == FIR_TOKEN_OPEN)
        continue;
    if (token.kind == FIR_TOKEN_WORD)
        return fir_token_word_kind(&token) != FIR_WORD_PLAIN && bracket != '(';
    return token.kind == FIR_TOKEN_END ||
           (token.kind == FIR_TOKEN_NUMBER &&
            (bracket != '(' || fir_lexer_peek(lexer).kind != FIR_TOKEN_WORD));
}

gboolean fir_list_find(FirLexer *lexer, size_t line, FirList *list)
{
    FirLexer ahead = *lexer;
    /* Only where a value can start: the bracket of h[6] or "Channel [1]" opens no list. */
    gboolean at_value = TRUE, named = FALSE, has_two_sizes = FALSE;

    for (;;) {
        FirLexer before = ahead;
        FirToken token = fir_lexer_next(&ahead);

        if (token.kind == FIR_TOKEN_END)
            return FALSE;
        if (token.kind == FIR_TOKEN_OPEN && (at_value || *token.text == '{')) {
            if (holds_numbers(ahead, *token.text)) {
                *list = (FirList){.bracket = *token.text,
                                  .named = named,
                                  .has_two_sizes = has_two_sizes,
                                  .first_line = line};
                *lexer = before;
                return TRUE;
            }
            while (fir_lexer_peek(ahead).kind == FIR_TOKEN_OPEN)
                fir_lexer_next(&ahead);
        }
        if (at_value && is_constructor(&token) && *ahead.at == '(') {
            fir_lexer_next(&ahead);
            continue;
        }
        at_value = token.kind == FIR_TOKEN_ASSIGN;
        named |= at_value;
        has_two_sizes |= *token.text == ']' && *ahead.at == '[';
    }
}

gboolean fir_list_is_abandoned(const FirList *list, FirLexer lexer)
{
    FirToken token = fir_lexer_next(&lexer);

    return list->number_depth == 0 && token.kind == FIR_TOKEN_WORD &&
           fir_token_word_kind(&token) == FIR_WORD_PLAIN;
}

gboolean fir_list_check_trailer(FirLexer *lexer, size_t line, GError **error)
{
    FirToken token, previous = {.kind = FIR_TOKEN_END}, second_last = previous;

    /* A number may only be a setting, like "fs = 48000" or "fs,48000". */
    while ((token = fir_lexer_next(lexer)).kind != FIR_TOKEN_END) {
        gboolean is_setting =
            second_last.kind == FIR_TOKEN_WORD &&
            (previous.kind == FIR_TOKEN_ASSIGN || previous.kind == FIR_TOKEN_SEPARATOR);

        if ((token.kind == FIR_TOKEN_NUMBER && !is_setting) ||
            (token.kind == FIR_TOKEN_WORD && has_operator(&token)))
            return fir_set_line_error(
                error, line,
                "\"%s\" follows the end of the taps; a file can hold only one "
                "list of real numbers, and nothing is computed",
                fir_excerpt(token.text, token.length).text);
        second_last = previous;
        previous = token;
    }
    return TRUE;
}

static gboolean add_number(FirList *list, const FirToken *number, FirGrid *grid, size_t line,
                           GError **error)
{
    if (list->number_depth == 0) {
        list->number_depth = list->depth;
        list->starts_inline = line == list->first_line;
    }
    if (list->depth != list->number_depth || list->depth > 2)
        return fir_set_line_error(error, line,
                                  "the brackets hold neither one list nor rows of one");
    list->expects_number = FALSE;
    return fir_grid_add(grid, number, line, error);
}

static gboolean separate(FirList *list, char separator, FirGrid *grid, size_t line, GError **error)
{
    if (list->expects_number)
        return fir_set_line_error(error, line, "a number is missing before a \"%c\"", separator);
    list->expects_number = TRUE;
    list->has_semicolons |= separator == ';';
    return separator != ';' || fir_grid_end_row(grid, line, error);
}

/* With the lexer behind the last bracket. */
static gboolean close_list(const FirList *list, FirLexer *lexer, const FirGrid *grid, size_t line,
                           GError **error)
{
    const char *after = lexer->at + strspn(lexer->at, ") ");
    gboolean is_matrix = grid->rows > 1 && grid->columns > 1;
    gboolean may_be_wrapped =
        list->number_depth == 1 && list->starts_inline && !list->has_semicolons;

    if (list->has_two_sizes && list->number_depth == 1)
        return fir_set_line_error(error, list->first_line,
                                  "this array has two dimensions; put braces around each row");
    if (is_matrix && may_be_wrapped)
        return fir_set_line_error(error, list->first_line,
                                  "this may be a matrix or one wrapped list; end each row with a "
                                  "semicolon, or each line of a list with a comma");
    if (is_matrix && (grid->columns > grid->rows || *after == '\'' || *after == '.'))
        return fir_set_line_error(
            error, list->first_line,
            "this matrix seems to have a row for each channel, but columns are "
            "channels; save it transposed");
    return fir_list_check_trailer(lexer, line, error);
}

/* NumPy wraps a bare list at will, and marks numbers that it leaves out with "...". */
static gboolean is_matlab(const FirList *list)
{
    return list->bracket == '[' && list->number_depth == 1 &&
           (list->named || !list->starts_inline || list->has_semicolons);
}

static gboolean continues_line(const FirList *list, const FirToken *word, const FirLexer *lexer)
{
    return fir_token_is_among(word, is_matlab(list) ? " \\ ... " : " \\ ") &&
           fir_lexer_peek(*lexer).kind == FIR_TOKEN_END;
}

static gboolean read_token(FirList *list, const FirToken *token, FirGrid *grid, size_t line,
                           GError **error)
{
    switch (token->kind) {
    case FIR_TOKEN_NUMBER:
        return add_number(list, token, grid, line, error);
    case FIR_TOKEN_SEPARATOR:
        return separate(list, *token->text, grid, line, error);
    case FIR_TOKEN_OPEN:
        list->depth++;
        list->expects_number = TRUE;
        return TRUE;
    case FIR_TOKEN_CLOSE:
        list->depth--;
        list->expects_number = FALSE;
        return fir_grid_end_row(grid, line, error);
    default:
        return fir_token_set_error(token, line, error);
    }
}

gboolean fir_list_read_line(FirList *list, FirLexer *lexer, FirGrid *grid, size_t line,
                            GError **error)
{
    gboolean ends_row = FALSE;
    FirToken token;

    while ((token = fir_lexer_next(lexer)).kind != FIR_TOKEN_END) {
        ends_row = token.kind == FIR_TOKEN_NUMBER;
        if (token.kind == FIR_TOKEN_WORD && continues_line(list, &token, lexer))
            continue;
        if (!read_token(list, &token, grid, line, error))
            return FALSE;
        if (list->depth == 0)
            return close_list(list, lexer, grid, line, error);
    }
    return !(ends_row && is_matlab(list)) || fir_grid_end_row(grid, line, error);
}
