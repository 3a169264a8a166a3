/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* One pass over a text file. Below any titles and comments the taps take one of four forms:
 *
 *     table        rows of nothing but numbers
 *     list         numbers in brackets
 *     assignments  b0 = 0.1, or h[0] = 0.1; with indices that count up
 *     taps row     the word "taps" and the numbers, among other settings
 */
#pragma once

#include "gst/ir/formats/text/grid.h"
#include "gst/ir/formats/text/header.h"
#include "gst/ir/io/input.h"

typedef struct {
    FirGrid grid; /* finished, if the scan succeeded */
    FirHeader header;
    int rate; /* 0 if none is stated */
    gboolean has_time;
    size_t time_column; /* 1 behind an index */
    size_t line;        /* how far it got */
} FirScan;

/* `scan` is zeroed, but for what makes its grid fill taps. It holds nothing to release after. */
gboolean fir_scan(const FirInput *input, char decimal_mark, FirScan *scan, GError **error);
