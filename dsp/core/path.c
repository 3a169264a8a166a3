/* SPDX-License-Identifier: LGPL-2.1-or-later */
#include "dsp/core/path.h"

#include <math.h>

#include "dsp/core/alloc.h"
#include "dsp/core/assert.h"

/* Independent sums let the compiler use vectors without reordering any. */
#define SUMS 8

FirPath fir_path_part(const FirPath *path, size_t first, size_t most)
{
    FIR_ASSERT(first <= path->length);
    return (FirPath){path->input, path->output, path->taps ? path->taps + first : NULL,
                     fir_min(most, path->length - first),
                     path->floats ? path->floats + first : NULL};
}

bool fir_paths_share_taps(const FirPath *one, const FirPath *other)
{
    return one->taps == other->taps && one->floats == other->floats && one->length == other->length;
}

static inline double term(double tap, bool squared)
{
    return squared ? tap * tap : fabs(tap);
}

static inline __attribute__((always_inline)) double sum_terms(const FirPath *path, bool squared)
{
    double sums[SUMS] = {0}, sum = 0;
    size_t i = 0;

    for (; path->taps && i + SUMS <= path->length; i += SUMS) {
#pragma GCC unroll 8
        for (size_t k = 0; k < SUMS; k++)
            sums[k] += term(path->taps[i + k], squared);
    }
    for (; i + SUMS <= path->length; i += SUMS) {
#pragma GCC unroll 8
        for (size_t k = 0; k < SUMS; k++)
            sums[k] += term(path->floats[i + k], squared);
    }
    for (; i < path->length; i++)
        sum += term(fir_path_tap(path, i), squared);
    for (size_t k = 0; k < SUMS; k++)
        sum += sums[k];
    return sum;
}

double fir_path_magnitude_sum(const FirPath *path)
{
    return sum_terms(path, false);
}

double fir_path_energy(const FirPath *path)
{
    return sum_terms(path, true);
}
