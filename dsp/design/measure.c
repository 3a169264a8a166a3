/* SPDX-License-Identifier: LGPL-2.1-or-later */
#include "dsp/design/measure.h"

#include <math.h>
#include <stdbool.h>

/* Of the largest tap: symmetry survives rounding and dither to 16 bits. */
#define SYMMETRY_TOLERANCE 1e-4

size_t fir_largest_tap(const double *taps, size_t length)
{
    size_t largest = 0;
    double peak = 0;

    for (size_t i = 0; i < length; i++) {
        if (fabs(taps[i]) > peak) {
            peak = fabs(taps[i]);
            largest = i;
        }
    }
    return largest;
}

static double peak_of(const FirPath *path, size_t *at)
{
    *at = fir_largest_tap(path->taps, path->length);
    return path->length ? fabs(path->taps[*at]) : 0;
}

double fir_largest_magnitude(const FirPath *paths, size_t count)
{
    double largest = 0;
    size_t at;

    for (size_t i = 0; i < count; i++)
        largest = fmax(largest, peak_of(&paths[i], &at));
    return largest;
}

double fir_magnitude_sum(const double *taps, size_t length)
{
    /* Independent sums let the compiler use vectors without reordering any. */
    double sums[4] = {0};
    size_t i = 0;

    for (; i + 4 <= length; i += 4) {
        for (size_t lane = 0; lane < 4; lane++)
            sums[lane] += fabs(taps[i + lane]);
    }
    for (; i < length; i++)
        sums[0] += fabs(taps[i]);
    return sums[0] + sums[1] + sums[2] + sums[3];
}

double fir_energy_gain(const FirPath *paths, size_t count)
{
    /* In this unit no square underflows. */
    const double unit = fir_largest_magnitude(paths, count);
    double energies[FIR_MAX_CHANNELS] = {0};

    for (const FirPath *path = paths; unit > 0 && path < paths + count; path++) {
        double energy = 0;

        for (size_t i = 0; i < path->length; i++) {
            const double tap = path->taps[i] / unit;

            energy += tap * tap;
        }
        energies[path->output] += energy;
    }
    return unit * sqrt(energies[fir_largest_tap(energies, FIR_MAX_CHANNELS)]);
}

double fir_worst_case_gain(const FirPath *paths, size_t count)
{
    double sums[FIR_MAX_CHANNELS] = {0};

    for (const FirPath *path = paths; path < paths + count; path++)
        sums[path->output] += fir_magnitude_sum(path->taps, path->length);
    return sums[fir_largest_tap(sums, FIR_MAX_CHANNELS)];
}

static bool is_mirrored(const FirPath *path, size_t length, double sign, double tolerance)
{
    for (size_t i = 0; i < path->length; i++) {
        const size_t opposite = length - 1 - i;
        const double mirrored = opposite < path->length ? path->taps[opposite] : 0;

        if (fabs(path->taps[i] - sign * mirrored) > tolerance)
            return false;
    }
    return true;
}

size_t fir_find_delay(const FirPath *paths, size_t count, size_t length)
{
    bool linear_phase = true;
    size_t largest = 0, at;
    double overall_peak = 0;

    for (const FirPath *path = paths; path < paths + count; path++) {
        const double peak = peak_of(path, &at), tolerance = SYMMETRY_TOLERANCE * peak;

        if (peak > overall_peak) {
            overall_peak = peak;
            largest = at;
        }
        linear_phase = linear_phase && (is_mirrored(path, length, 1, tolerance) ||
                                        is_mirrored(path, length, -1, tolerance));
    }
    return linear_phase ? (length - 1) / 2 : largest;
}
