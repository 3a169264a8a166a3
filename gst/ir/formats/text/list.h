/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* Taps in brackets, as C, Python, JSON and MATLAB write them. Inner brackets and MATLAB's
 * semicolons make rows; line ends do only in what can be nothing but a MATLAB matrix. */
#pragma once

#include "gst/ir/formats/text/grid.h"

typedef struct {
    unsigned depth; /* 0 once the list is closed */
    char bracket;
    gboolean named;
    gboolean has_two_sizes; /* declared like h[512][2] */
    gboolean starts_inline; /* a number follows the bracket on its line */
    gboolean has_semicolons;
    gboolean expects_number;
    unsigned number_depth;
    size_t first_line;
} FirList;

/* Whether a list opens in the rest of the lexer's line. If so, starts `list`, and moves the lexer
 * to its bracket. */
gboolean fir_list_find(FirLexer *lexer, size_t line, FirList *list);

/* Whether the line shows that the open brackets, which hold no number yet, were no list of taps. */
gboolean fir_list_is_abandoned(const FirList *list, FirLexer lexer);

/* Reads up to the end of the line. */
gboolean fir_list_read_line(FirList *list, FirLexer *lexer, FirGrid *grid, size_t line,
                            GError **error);

/* Fails if the rest of a line after the taps holds more of them, or computes with them. */
gboolean fir_list_check_trailer(FirLexer *lexer, size_t line, GError **error);
