/* SPDX-License-Identifier: LGPL-2.1-or-later */
#include "gst/ir/formats/text/columns.h"

#include <math.h>
#include <string.h>

#include "gst/ir/model/error.h"

#define LARGE_TAP 4      /* filters rarely have one; tables of decibels or degrees nearly always */
#define AXIS_ROWS 8      /* from this many rows on, no channel rises all the way by chance */
#define LOW_FREQUENCY 10 /* Hz */
#define MANY_CHANNELS 16

static double peak(const double *values, size_t count)
{
    return count ? fabs(values[fir_taps_largest(values, count)]) : 0;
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
    if (column == 0 && scan->header.heading != FIR_HEADING_OTHER)
        return scan->header.heading == FIR_HEADING_INDEX;
    return taps->length >= 3 && peak(taps->values, column * taps->length) < LARGE_TAP &&
           peak(values + taps->length, (taps->channels - column - 1) * taps->length) < LARGE_TAP &&
           scan->grid.wholes < scan->grid.cells;
}

static void drop_index(const FirScan *scan, FirTaps *taps)
{
    for (size_t column = 0; taps->channels > 1 && column < taps->channels; column++) {
        if (is_index(scan, taps, column)) {
            taps->channels--;
            memmove(fir_taps_channel(taps, column), fir_taps_channel(taps, column + 1),
                    (taps->channels - column) * taps->length * sizeof(double));
            return;
        }
    }
}

/* Rounding can make neighbours on an axis equal, but a channel can also be flat and then rise. */
static gboolean is_monotonic(const double *values, size_t count, double direction)
{
    size_t steps = 0;

    for (size_t i = 1; i < count; i++) {
        double step = direction * (values[i] - values[i - 1]);

        if (step < 0)
            return FALSE;
        steps += step > 0;
    }
    return steps > (count - 1) / 2;
}

static gboolean is_axis(const double *values, size_t count, gboolean is_headed)
{
    double last = values[count - 1];

    /* Channels do decay, but not from treble frequencies to bass ones. */
    if (count >= 3 && values[0] >= 100 * LOW_FREQUENCY && last >= LOW_FREQUENCY &&
        is_monotonic(values, count, -1))
        return TRUE;
    if (!is_monotonic(values, count, 1))
        return FALSE;
    if (is_headed || count >= AXIS_ROWS)
        return TRUE;
    /* In a few rows: frequencies, or even steps from zero. */
    return count >= 3 &&
           (last >= LOW_FREQUENCY ||
            (values[0] == 0 && fabs(values[1] * (double)(count - 1) - last) < last / 100));
}

static gboolean check_no_axis(const FirScan *scan, const FirTaps *taps, GError **error)
{
    FirHeading heading = scan->header.heading;
    gboolean is_headed = heading == FIR_HEADING_TIME || heading == FIR_HEADING_FREQUENCY;

    for (size_t column = 0; column < taps->channels; column++) {
        const double *values = fir_taps_channel(taps, column);

        /* Behind the first, only a long rise tells. */
        if ((column > 0 && taps->length < AXIS_ROWS) ||
            !is_axis(values, taps->length, column == 0 && is_headed))
            continue;
        return fir_set_line_error(
            error, scan->grid.first_line,
            "column %zu runs one way, so it is no channel of taps: %s", column + 1,
            heading == FIR_HEADING_TIME
                ? "it is the time; remove it, and give the rate as ir-rate"
                : "this is a frequency response, so export the impulse response instead; or it is "
                  "a time or an index, so remove it");
    }
    return TRUE;
}

/* Second-order sections are b0 b1 b2 1 a1 a2. */
static gboolean is_biquads(const FirTaps *taps)
{
    for (size_t i = 0; taps->channels == 6 && i < taps->length; i++)
        if (fir_taps_channel(taps, 3)[i] != 1)
            return FALSE;
    return taps->channels == 6;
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
    size_t line = scan->grid.first_line;

    if (!check_first_row(&scan->grid, taps, error))
        return FALSE;
    if (taps->channels == 1)
        return scan->header.heading != FIR_HEADING_INDEX || taps->length < 3 ||
               !counts_up(taps->values, taps->length, 1) ||
               fir_set_line_error(error, line, "no taps: the only column numbers the rows");
    if (scan->header.imaginary)
        return fir_set_line_error(
            error, line,
            "these columns are headed as the parts of complex numbers, and taps "
            "must be real");
    if (taps->channels > MANY_CHANNELS && taps->channels > taps->length)
        return fir_set_line_error(error, line,
                                  "%zu rows of %zu numbers seem to be a row for each channel, but "
                                  "columns are channels; save them transposed",
                                  taps->length, taps->channels);
    if (is_biquads(taps))
        return fir_set_line_error(
            error, line,
            "these are the second-order sections of an IIR filter; export its "
            "impulse response");
    drop_index(scan, taps);
    if (taps->channels == 2 && scan->header.right_first)
        return fir_set_line_error(error, line,
                                  "the heading puts right before left, but the first column is the "
                                  "first channel; swap the columns, or remove the heading");
    return taps->channels == 1 || check_no_axis(scan, taps, error);
}
