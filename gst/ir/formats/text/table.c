/* SPDX-License-Identifier: LGPL-2.1-or-later */
#include "gst/ir/formats/text/table.h"

#include "gst/ir/model/error.h"

gboolean fir_table_set_empty_cell_error(size_t line, GError **error)
{
    return fir_set_line_error(error, line, "a cell is empty; write 0 for a tap of zero");
}

gboolean fir_table_read_row(FirTable *table, FirLexer *lexer, FirGrid *grid, size_t line,
                            GError **error)
{
    size_t numbers = 0, separators = 0;
    char separator = '\0';
    gboolean may_have_decimal_comma = FALSE, parted_otherwise = FALSE;
    FirToken token;

    while ((token = fir_lexer_next(lexer)).kind != FIR_TOKEN_END) {
        if (token.kind == FIR_TOKEN_SEPARATOR) {
            separator = *token.text;
            separators++;
            continue;
        }
        if (token.kind != FIR_TOKEN_NUMBER)
            return fir_token_set_error(&token, line, error);
        if (numbers == 0 && separator == ';') { /* a comment, unless semicolons part the cells */
            table->semicolon_line = table->semicolon_line ? table->semicolon_line : line;
            return TRUE;
        }
        if (separators > (numbers > 0))
            return fir_table_set_empty_cell_error(line, error);
        if (!fir_grid_add(grid, &token, line, error))
            return FALSE;
        table->has_semicolons |= separator == ';';
        table->has_spaced_commas |= separator == ',' && token.text[-1] == ' ';
        parted_otherwise |= numbers > 0 && separator != ',';
        may_have_decimal_comma |= fir_token_may_have_decimal_comma(&token);
        numbers++;
        separators = 0;
        separator = '\0';
    }
    if (may_have_decimal_comma && parted_otherwise)
        return fir_grid_set_comma_error(line, error);
    if (numbers > 0) {
        table->last_ends_in_comma = separator == ',';
        table->comma_rows += separator == ',';
    }
    return fir_grid_end_row(grid, line, error);
}

gboolean fir_table_finish(const FirTable *table, const FirGrid *grid, GError **error)
{
    if (table->semicolon_line && table->has_semicolons)
        return fir_table_set_empty_cell_error(table->semicolon_line, error);

    /* Spreadsheets end all lines in a comma or none, and put no space behind one. */
    gboolean looks_wrapped = table->last_ends_in_comma
                                 ? table->comma_rows == grid->rows && table->has_spaced_commas
                                 : table->comma_rows + 1 == grid->rows;

    if (looks_wrapped && grid->rows > 1 && grid->columns > 1)
        return fir_set_line_error(
            error, grid->first_line,
            "lines end in a comma, so this may be a table or one wrapped list; "
            "remove those commas, or put the list in { }");
    return TRUE;
}
