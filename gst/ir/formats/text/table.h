/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* Taps in rows of nothing but numbers, parted by commas, semicolons or spaces. */
#pragma once

#include "gst/ir/formats/text/grid.h"

/* Start it zeroed. */
typedef struct {
    gboolean has_semicolons;
    gboolean has_spaced_commas;
    size_t semicolon_line; /* the first line of numbers that starts with one */
    guint64 comma_rows;    /* rows that end in a comma */
    gboolean last_ends_in_comma;
} FirTable;

/* Reads up to the end of the line, which may hold no number. */
gboolean fir_table_read_row(FirTable *table, FirLexer *lexer, FirGrid *grid, size_t line,
                            GError **error);

/* Fails if the rows, taken together, have more than one reading. */
gboolean fir_table_finish(const FirTable *table, const FirGrid *grid, GError **error);

/* Returns FALSE. */
gboolean fir_table_set_empty_cell_error(size_t line, GError **error);
