/* SPDX-License-Identifier: LGPL-2.1-or-later */
#include "gst/ir/formats/text/time-axis.h"

#include <math.h>

#include "gst/ir/io/name-rate.h"

#define LEAST_RATE 1000    /* where the unit is a guess; slower axes are as often frequencies */
#define SURE_ROWS 8        /* fewer must start at 0, or be headed */
#define JITTER 0.25        /* of a step */
#define THREE_DIGITS 2e-3  /* the error of a time that is printed so */
#define MOST_ROUNDING 0.02 /* of the span; common rates are 8% apart */

void fir_axis_add(FirAxis *axis, double value)
{
    double step = value - axis->last;

    if (axis->count == 0) {
        axis->first = value;
    } else {
        axis->least_step = axis->count == 1 ? step : fmin(axis->least_step, step);
        axis->most_step = fmax(axis->most_step, step);
        axis->has_fallen |= !(step >= 0);
    }
    axis->last = value;
    axis->count++;
}

/* How far a time may be off. Steps that differ much must do so by a decimal place, or else rows are
 * missing; then this is 0. */
static double rounding(const FirAxis *axis, guint64 rows)
{
    double step = (axis->last - axis->first) / (double)(rows - 1);
    /* Stereo on alternate lines has each time twice. */
    double spread =
        axis->count > rows ? axis->most_step - step : axis->most_step - axis->least_step;

    if (spread <= JITTER * step)
        return JITTER * step;
    if (axis->count > rows)
        return pow(10, ceil(log10(spread)));
    return fabs(remainder(log10(spread), 1)) < 0.01 ? 1.01 * spread : 0;
}

static gboolean is_near(double value, double wanted, double tolerance)
{
    return fabs(value - wanted) <= tolerance * wanted;
}

/* Such an axis is a normalised frequency, as freqz() gives it. */
static gboolean ends_at_nyquist(const FirAxis *axis, guint64 rows)
{
    static const double ends[] = {0.5, 1, G_PI, 2 * G_PI};

    for (size_t i = 0; i < G_N_ELEMENTS(ends); i++)
        if (is_near(axis->last, ends[i], 1.5 / (double)rows))
            return TRUE;
    return FALSE;
}

int fir_axis_rate(const FirAxis *axis, guint64 rows, const FirHeading *heading, int stated_rate)
{
    gboolean is_headed = heading->first == FIR_HEADING_TIME;
    double span = axis->last - axis->first;

    if (axis->has_fallen || rows < 2 || !(span > 0) || heading->first == FIR_HEADING_FREQUENCY ||
        !(is_headed || rows >= SURE_ROWS || (axis->first == 0 && rows >= 3)) ||
        !(rounding(axis, rows) > 0))
        return 0;

    double rate = (double)(rows - 1) / span / (heading->time_unit > 0 ? heading->time_unit : 1);
    double error = (axis->most_step - axis->least_step) / span, tolerance = error + THREE_DIGITS;
    /* A time without a unit that is too slow for seconds may be in milliseconds. */
    gboolean in_milliseconds =
        is_headed && heading->time_unit == 0 && rate > 1 && rate < LEAST_RATE;

    rate *= in_milliseconds ? 1000 : 1;
    if (!(rate >= (heading->time_unit > 0 ? 1 : LEAST_RATE - 0.5) && rate < G_MAXINT))
        return 0;
    if (stated_rate && is_near(rate, stated_rate, tolerance + rounding(axis, rows) / span))
        return stated_rate;

    int common = fir_nearest_common_rate(rate);
    gboolean is_exact = error < 1e-6 && fabs(rate - round(rate)) < 0.01;

    if (error > MOST_ROUNDING)
        return 0;
    if (is_exact ? lround(rate) == common : is_near(rate, common, tolerance))
        return common;
    return in_milliseconds || (!is_headed && ends_at_nyquist(axis, rows)) ? 0 : (int)lround(rate);
}

gboolean fir_axis_is_even(const FirAxis *axis, const double *times, size_t count)
{
    double step = (axis->last - axis->first) / (double)(count - 1), slack = rounding(axis, count);

    for (size_t i = 0; i < count; i++)
        if (fabs(times[i] - axis->first - step * (double)i) > slack)
            return FALSE;
    return TRUE;
}
