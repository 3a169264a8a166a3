/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* Collects the numbers of a text into rows of one width. */
#pragma once

#include "gst/ir/formats/text/lexer.h"
#include "gst/ir/formats/text/time-axis.h"
#include "gst/ir/model/taps.h"

/* Start it zeroed, to count only; or with `taps` of the shape that counting found, to fill them. */
typedef struct {
    FirTaps *taps;
    gboolean counted;    /* the first number is the tap count, which counting finds out */
    gboolean sequential; /* the second half of the rows is a second channel; likewise */

    guint64 cells;
    guint64 rows;
    guint64 columns;
    guint64 row_cells; /* in the row not yet ended */
    size_t first_line;
    FirAxis axes[2]; /* the first two columns */

    gboolean may_be_counted; /* set by the caller: a lone whole number may lead the rows */
    double lead;             /* the first number */
    gboolean has_lead;       /* it is alone and whole, and not among the rows so far */
    guint64 wholes;          /* cells written as whole numbers */
    gboolean first_row_is_whole;

    /* What tells the decimal mark. */
    gboolean has_point;
    size_t comma_line;        /* the first line where a comma may be one, or 0 */
    size_t minus_zero_line;   /* the first with the likes of "-0,5" */
    gboolean comma_is_proven; /* some comma that was read as one cannot group thousands */
} FirGrid;

gboolean fir_grid_add(FirGrid *grid, const FirToken *number, size_t line, GError **error);

/* Does nothing if the row is empty. */
gboolean fir_grid_end_row(FirGrid *grid, size_t line, GError **error);

/* Settles `counted`, and makes a single row one column. There is at least one number. */
gboolean fir_grid_finish(FirGrid *grid, GError **error);

/* For commas that are decimal marks where they cannot be. Returns FALSE. */
gboolean fir_grid_set_comma_error(size_t line, GError **error);
