/* SPDX-License-Identifier: LGPL-2.1-or-later */
#include "dsp/design/equaliser/curve.h"

#include <math.h>

#include "dsp/core/alloc.h"
#include "dsp/core/assert.h"
#include "dsp/design/minimum-phase.h"

#define FLOOR_DB (-100)
#define LEAST_LENGTH 16384
#define MOST_LENGTH (16 * LEAST_LENGTH)

size_t fir_curve_length(double rate)
{
    size_t length = LEAST_LENGTH;

    while (length < MOST_LENGTH && rate * LEAST_LENGTH > 48000.0 * (double)length)
        length *= 2;
    return length;
}

/* `next` is the first point above `frequency`. */
static double gain_at(const FirCurve *curve, size_t next, double frequency)
{
    if (next == 0 || next == curve->count)
        return curve->gains_db[next ? next - 1 : 0];

    const double *f = curve->frequencies + next - 1, *gain = curve->gains_db + next - 1;

    /* A point at 0 Hz is infinitely far away on a logarithmic axis. */
    if (f[0] == 0)
        return gain[1];
    return gain[0] + (gain[1] - gain[0]) * log(frequency / f[0]) / log(f[1] / f[0]);
}

bool fir_curve_design(const FirCurve *curve, double rate, double *taps)
{
    FIR_ASSERT(curve->count > 0);

    const size_t length = fir_curve_length(rate);
    double *log_magnitude = fir_alloc(length + 1, sizeof(double));

    if (!log_magnitude)
        return false;
    for (size_t bin = 0, next = 0; bin <= length; bin++) {
        const double frequency = rate / 2 * (double)bin / (double)length;

        while (next < curve->count && curve->frequencies[next] <= frequency)
            next++;
        log_magnitude[bin] = fmax(gain_at(curve, next, frequency), FLOOR_DB) * M_LN10 / 20;
    }

    const bool designed = fir_minimum_phase_from_magnitude(taps, length, log_magnitude, 2 * length);

    fir_free(log_magnitude);
    /* The falling half of a Hann window. */
    for (size_t i = 0; designed && i < length; i++)
        taps[i] *= 0.5 + 0.5 * cos(M_PI * (double)i / (double)length);
    return designed;
}
