/* SPDX-License-Identifier: LGPL-2.1-or-later */
#include "gst/ir/formats/text/assignments.h"

#include <string.h>

/* Reads "name<index> =", whose first token has been taken. */
static gboolean read_target(FirLexer *lexer, FirToken *name, double *index)
{
    if (name->kind != FIR_TOKEN_WORD || !g_ascii_isalpha(*name->text))
        return FALSE;

    FirToken token = fir_lexer_next(lexer);

    if (token.kind == FIR_TOKEN_OPEN) {
        token = fir_lexer_next(lexer);
        if (!token.whole || fir_lexer_next(lexer).kind != FIR_TOKEN_CLOSE)
            return FALSE;
        *index = fir_token_value(&token);
        token = fir_lexer_next(lexer);
    } else {
        if (!g_ascii_isdigit(name->text[name->length - 1]))
            return FALSE;
        while (g_ascii_isdigit(name->text[name->length - 1]))
            name->length--;
        *index = (double)g_ascii_strtoull(name->text + name->length, NULL, 10);
    }
    return token.kind == FIR_TOKEN_ASSIGN && *token.text == '=';
}

gboolean fir_assignments_start(FirLexer lexer)
{
    FirToken name = fir_lexer_next(&lexer);
    double index;

    if (!read_target(&lexer, &name, &index))
        return FALSE;

    FirToken value = fir_lexer_next(&lexer);

    /* With any value from index 0, lest a bad first tap pass for a title. "h1 = [" is a list. */
    return value.kind == FIR_TOKEN_NUMBER ||
           (index == 0 && value.kind != FIR_TOKEN_OPEN && *lexer.at != '(');
}

static gboolean check_order(FirAssignments *assignments, const FirToken *name, double index,
                            gboolean is_first, size_t line, GError **error)
{
    FirExcerpt text = fir_excerpt(name->text, name->length);

    if (is_first)
        *assignments = (FirAssignments){text, index == 1 ? 1 : 0};
    if (strcmp(text.text, assignments->name.text) != 0)
        return fir_set_line_error(
            error, line,
            "\"%s\" follows \"%s\": these are the coefficients of biquads or of "
            "several filters, not of one FIR filter",
            text.text, assignments->name.text);
    if (index != assignments->next_index)
        return fir_set_line_error(error, line, "this is tap %.0f, but tap %.0f comes next", index,
                                  assignments->next_index);
    assignments->next_index++;
    return TRUE;
}

gboolean fir_assignments_read_line(FirAssignments *assignments, FirLexer *lexer, FirGrid *grid,
                                   size_t line, GError **error)
{
    FirToken token;

    while ((token = fir_lexer_next(lexer)).kind != FIR_TOKEN_END) {
        FirToken name = token;
        double index;

        if (token.kind == FIR_TOKEN_SEPARATOR)
            continue;
        if (!read_target(lexer, &name, &index))
            return fir_set_line_error(error, line, "\"%s\" stands among taps like b0 = 0.1",
                                      fir_excerpt(token.text, token.length).text);
        if (!check_order(assignments, &name, index, grid->cells == 0, line, error))
            return FALSE;
        token = fir_lexer_next(lexer);
        if (token.kind != FIR_TOKEN_NUMBER)
            return fir_token_set_error(&token, line, error);
        /* Without it "0.5; b1 = 0.25" would end in a comment. */
        lexer->in_list = strchr(lexer->at, '=') != NULL;
        if (!fir_grid_add(grid, &token, line, error) || !fir_grid_end_row(grid, line, error))
            return FALSE;
    }
    return TRUE;
}
