/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* Taps that are assigned one by one: miniDSP's "b0 = 0.1,", or "h[0] = 0.1;" and "h(1) = 0.1". */
#pragma once

#include "gst/ir/formats/text/grid.h"
#include "gst/ir/model/error.h"

/* Start it zeroed. */
typedef struct {
    FirExcerpt name;
    double next_index;
} FirAssignments;

/* Whether the lexer's line starts with one. */
gboolean fir_assignments_start(FirLexer lexer);

/* Reads up to the end of the line. One name must count up from 0 or 1. */
gboolean fir_assignments_read_line(FirAssignments *assignments, FirLexer *lexer, FirGrid *grid,
                                   size_t line, GError **error);
