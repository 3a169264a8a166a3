/* SPDX-License-Identifier: LGPL-2.1-or-later */
#include "dsp/design/measure.h"

#include <math.h>

#include "dsp/core/path.h"

/* Of the largest tap: symmetry survives rounding and dither to 16 bits. */
#define SYMMETRY_TOLERANCE 1e-4

static double peak_of(const FirPath *path, size_t *at)
{
    double peak = 0;

    *at = 0;
    for (size_t i = 0; i < path->length; i++) {
        if (fabs(fir_path_tap(path, i)) > peak) {
            peak = fabs(fir_path_tap(path, i));
            *at = i;
        }
    }
    return peak;
}

size_t fir_largest_tap(const double *taps, size_t length)
{
    size_t at;

    peak_of(&(FirPath){.taps = taps, .length = length}, &at);
    return at;
}

double fir_largest_magnitude(const FirPath *paths, size_t count)
{
    double largest = 0;
    size_t at;

    for (size_t i = 0; i < count; i++)
        largest = fmax(largest, peak_of(&paths[i], &at));
    return largest;
}

double fir_energy_gain(const FirPath *paths, size_t count)
{
    /* In this unit no square underflows. */
    const double unit = fir_largest_magnitude(paths, count);
    double energies[FIR_MAX_CHANNELS] = {0};

    for (const FirPath *path = paths; unit > 0 && path < paths + count; path++) {
        double energy = 0;

        for (size_t i = 0; i < path->length; i++) {
            const double tap = fir_path_tap(path, i) / unit;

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
        sums[path->output] += fir_path_magnitude_sum(path);
    return sums[fir_largest_tap(sums, FIR_MAX_CHANNELS)];
}

static bool is_mirrored(const FirPath *path, size_t length, double sign, double tolerance)
{
    for (size_t i = 0; i < path->length; i++) {
        const size_t opposite = length - 1 - i;
        const double mirrored = opposite < path->length ? fir_path_tap(path, opposite) : 0;

        if (fabs(fir_path_tap(path, i) - sign * mirrored) > tolerance)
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
