/* SPDX-License-Identifier: LGPL-2.1-or-later */
#include "gst/ir/formats/text/columns.h"

#include <math.h>
#include <string.h>

#include "dsp/design/measure.h"
#include "gst/ir/formats/text/impostors.h"
#include "gst/ir/model/error.h"

#define LARGE_TAP 4 /* filters rarely have one; tables of decibels or degrees nearly always */
#define MANY_CHANNELS 16

static double peak(const double *values, size_t count)
{
    return count ? fabs(values[fir_largest_tap(values, count)]) : 0;
}

static gboolean counts_up(const double *values, size_t count, size_t stride)
{
    for (size_t i = 0; i < count; i++)
        if (values[i * stride] != values[0] + (double)i)
            return FALSE;
    return values[0] == 0 || values[0] == 1;
}

static gboolean is_index(const FirScan *scan, const FirTaps *taps, size_t column)
{
    const double *values = fir_taps_channel(taps, column);

    if (!counts_up(values, taps->length, 1))
        return FALSE;
    if (column == 0 && (scan->header.heading.nameless || scan->time_column > 0))
        return TRUE;
    if (column == 0 && !scan->has_time && scan->header.heading.first != FIR_HEADING_OTHER)
        return scan->header.heading.first == FIR_HEADING_INDEX;
    return taps->length >= 3 && peak(taps->values, column * taps->length) < LARGE_TAP &&
           peak(values + taps->length, (taps->channels - column - 1) * taps->length) < LARGE_TAP &&
           scan->grid.wholes < scan->grid.cells;
}

static void drop_column(FirTaps *taps, size_t column)
{
    taps->channels--;
    memmove(fir_taps_channel(taps, column), fir_taps_channel(taps, column + 1),
            (taps->channels - column) * taps->length * sizeof(double));
}

/* Audacity gives each channel its own index or time. */
static void drop_repeated_axis(const FirScan *scan, FirTaps *taps)
{
    if (taps->channels == 4 &&
        (scan->has_time || (taps->length >= 3 && counts_up(taps->values, taps->length, 1))) &&
        memcmp(taps->values, fir_taps_channel(taps, 2), taps->length * sizeof(double)) == 0)
        drop_column(taps, 2);
}

static gboolean drop_time(const FirScan *scan, FirTaps *taps, GError **error)
{
    size_t column = scan->time_column;

    if (!scan->has_time)
        return TRUE;
    if (!fir_axis_is_even(&scan->grid.axes[column], fir_taps_channel(taps, column), taps->length))
        return fir_set_line_error(error, scan->grid.first_line,
                                  "column %zu is a time that does not rise evenly; resample the "
                                  "response to one rate",
                                  column + 1);
    drop_column(taps, column);
    return TRUE;
}

static void drop_index(const FirScan *scan, FirTaps *taps)
{
    for (size_t column = 0; taps->channels > 1 && column < taps->channels; column++) {
        if (is_index(scan, taps, column)) {
            drop_column(taps, column);
            return;
        }
    }
}

static gboolean check_first_row(const FirGrid *grid, const FirTaps *taps, GError **error)
{
    guint64 cells = taps->channels * taps->length;

    if (grid->counted || !grid->may_be_counted || !grid->first_row_is_whole ||
        grid->wholes == cells)
        return TRUE;
    if (taps->channels == 1 && grid->has_lead && grid->lead >= 3 &&
        grid->lead > LARGE_TAP * peak(taps->values + 1, cells - 1))
        return fir_set_line_error(
            error, grid->first_line,
            "%.0f looks like a tap count, but %zu taps follow; if it is a tap, "
            "write %.0f.0",
            grid->lead, taps->length - 1, grid->lead);
    if (taps->channels > 1 && grid->wholes == taps->channels &&
        counts_up(taps->values, taps->channels, taps->length))
        return fir_set_line_error(
            error, grid->first_line,
            "this row may number the columns; remove it or, if these are taps, "
            "write them like 1.0");
    return TRUE;
}

gboolean fir_columns_check(const FirScan *scan, FirTaps *taps, GError **error)
{
    const FirHeading *heading = &scan->header.heading;
    size_t line = scan->grid.first_line;

    if (!scan->has_time && !heading->nameless && !check_first_row(&scan->grid, taps, error))
        return FALSE;
    if (taps->channels == 1 && heading->first == FIR_HEADING_INDEX && taps->length >= 3 &&
        counts_up(taps->values, taps->length, 1))
        return fir_set_line_error(error, line, "no taps: the only column numbers the rows");
    if (taps->channels > 1 && heading->imaginary)
        return fir_set_line_error(
            error, line,
            "these columns are headed as the parts of complex numbers, and taps "
            "must be real");
    if (taps->channels > MANY_CHANNELS && taps->channels > taps->length)
        return fir_set_line_error(error, line,
                                  "%zu rows of %zu numbers seem to be a row for each channel, but "
                                  "columns are channels; save them transposed",
                                  taps->length, taps->channels);
    drop_repeated_axis(scan, taps);
    if (!drop_time(scan, taps, error))
        return FALSE;
    drop_index(scan, taps);
    if (taps->channels == 2 && heading->right_first)
        return fir_set_line_error(error, line,
                                  "the heading puts right before left, but the first column is the "
                                  "first channel; swap the columns, or remove the heading");
    return fir_impostors_check(scan, taps, error);
}
