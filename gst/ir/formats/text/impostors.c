/* SPDX-License-Identifier: LGPL-2.1-or-later */
#include "gst/ir/formats/text/impostors.h"

#include <math.h>

#include "dsp/design/measure.h"
#include "gst/ir/model/error.h"

#define AXIS_ROWS 8      /* from this many rows on, no channel rises all the way by chance */
#define LOW_FREQUENCY 10 /* Hz */
#define MOST_GAIN 60     /* dB, or a Q */
#define MOST_ORDER 32    /* of an IIR filter */
#define SECTION 5        /* b0 b1 b2 a1 a2 */

static double least(const double *values, size_t count)
{
    double result = values[0];

    for (size_t i = 1; i < count; i++)
        result = fmin(result, values[i]);
    return result;
}

static double peak(const double *values, size_t count)
{
    return fabs(values[fir_largest_tap(values, count)]);
}

/* Fixed-point taps can be large, or all of one sign; but they are whole. */
static gboolean has_fractions(const double *values, size_t count)
{
    for (size_t i = 0; i < count; i++)
        if (values[i] != round(values[i]))
            return TRUE;
    return FALSE;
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
    return (last >= LOW_FREQUENCY && (count >= 3 || values[0] >= 0)) ||
           (count >= 3 && values[0] == 0 &&
            fabs(values[1] * (double)(count - 1) - last) < last / 100);
}

static gboolean check_no_axis(const FirScan *scan, const FirTaps *taps, GError **error)
{
    FirColumnKind kind = scan->has_time ? FIR_HEADING_OTHER : scan->header.heading.first;
    gboolean is_headed = kind == FIR_HEADING_TIME || kind == FIR_HEADING_FREQUENCY;

    for (size_t column = 0; taps->channels > 1 && column < taps->channels; column++) {
        const double *values = fir_taps_channel(taps, column);

        /* Behind the first, only a long rise tells. */
        if (((column > 0 || scan->has_time) && taps->length < AXIS_ROWS) ||
            !is_axis(values, taps->length, column == 0 && is_headed))
            continue;
        return fir_set_line_error(
            error, scan->grid.first_line,
            "column %zu runs one way, so it is no channel of taps: %s", column + 1,
            kind == FIR_HEADING_TIME
                ? "it is a time that shows no even rate; remove it, and give the rate as ir-rate"
                : "this is a frequency response or a target curve, so export the impulse response "
                  "instead; or it is a time or an index, so remove it");
    }
    return TRUE;
}

/* Whether a1 and a2 make stable poles that are near the unit circle, as most in audio are. Either
 * sign is in use. */
static gboolean are_poles(double a1, double a2)
{
    return fabs(a1) > 1 && fabs(a2) < 1 && fabs(a1) < 1.001 + fabs(a2);
}

/* One section, which has become a column: b0 b1 b2 a1 a2, maybe with a 1 before a1. So few numbers
 * prove it only with that 1, or with the symmetry of a peaking, a low-pass or a high-pass. */
static gboolean is_one_section(const double *at, size_t count)
{
    return (count == SECTION ? at[1] == at[3] || at[0] == at[2]
                             : count == SECTION + 1 && at[3] == 1) &&
           are_poles(at[count - 2], at[count - 1]) && (at[0] != at[count - 1]);
}

static gboolean is_biquads(const FirScan *scan, const FirTaps *taps)
{
    size_t ones = 0, poles = 0, last = taps->channels - 1;

    if (taps->channels == 1)
        return (scan->header.heading.biquads && taps->length / SECTION == 1) ||
               is_one_section(taps->values, taps->length);
    if (taps->channels < SECTION || scan->header.heading.biquads)
        return scan->header.heading.biquads;
    for (size_t i = 0; taps->channels <= SECTION + 1 && i < taps->length; i++) {
        ones += fir_taps_channel(taps, 3)[i] == 1;
        poles += are_poles(fir_taps_channel(taps, last - 1)[i], fir_taps_channel(taps, last)[i]);
    }
    return (taps->channels == SECTION + 1 && ones == taps->length) || poles > taps->length / 2;
}

/* A denominator starts with 1, and goes on with a larger number unless its poles are far from
 * either end of the band. */
static gboolean is_denominator(const double *values, size_t stride, gboolean is_headed)
{
    return values[0] == 1 &&
           (is_headed || (fabs(values[stride]) > 1 && values[stride] != round(values[stride])));
}

/* The b and a of an IIR filter, as two columns or two rows. */
static gboolean is_transfer_function(const FirScan *scan, const FirTaps *taps)
{
    gboolean is_headed = scan->header.heading.b_and_a;

    if (taps->channels == 2 && taps->length >= 2 && taps->length <= MOST_ORDER)
        return is_denominator(fir_taps_channel(taps, 1), 1, is_headed) ||
               (is_headed && is_denominator(taps->values, 1, TRUE));
    return taps->length == 2 && taps->channels > 2 && is_denominator(taps->values + 1, 2, FALSE);
}

/* A column of frequencies in any order, beside one of gains or Qs. */
static gboolean is_equaliser(const FirScan *scan, const FirTaps *taps)
{
    gboolean is_headed = scan->header.heading.equaliser, frequencies = FALSE, gains = is_headed;

    if (taps->channels == 1)
        return is_headed && taps->length <= SECTION &&
               peak(taps->values, taps->length) >= LOW_FREQUENCY;
    for (size_t column = 0; column < taps->channels; column++) {
        const double *values = fir_taps_channel(taps, column);
        double largest = peak(values, taps->length);

        frequencies |=
            least(values, taps->length) >= LOW_FREQUENCY && (is_headed || largest > MOST_GAIN);
        gains |= largest <= MOST_GAIN && largest > 0;
    }
    return frequencies && gains;
}

/* The levels of samples are nearly all well below 0 dB. */
static gboolean are_decibels(const double *values, size_t count)
{
    size_t low = 0;

    for (size_t i = 0; i < count; i++)
        low += values[i] <= -3;
    return count >= AXIS_ROWS && low > count * 4 / 5 && has_fractions(values, count);
}

static gboolean has_decibels(const FirScan *scan, const FirTaps *taps)
{
    for (size_t column = 0; column < taps->channels; column++)
        if (are_decibels(fir_taps_channel(taps, column), taps->length))
            return TRUE;
    return scan->header.heading.decibels;
}

gboolean fir_impostors_check(const FirScan *scan, const FirTaps *taps, GError **error)
{
    const char *kind = NULL;

    if (is_biquads(scan, taps))
        kind = "the biquads of an IIR filter; export its impulse response";
    else if (is_transfer_function(scan, taps))
        kind = "the b and a of an IIR filter; export its impulse response";
    else if (!check_no_axis(scan, taps, error))
        return FALSE;
    else if (is_equaliser(scan, taps))
        kind = "an equaliser's frequencies and gains; write them as Equalizer APO's Filter lines";
    else if (has_decibels(scan, taps))
        kind = "values in dB, which have lost their signs; export them on a linear scale";
    return !kind || fir_set_line_error(error, scan->grid.first_line, "these are %s", kind);
}
