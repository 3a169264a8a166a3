/* SPDX-License-Identifier: LGPL-2.1-or-later */
#include "dsp/design/trim.h"

#include <math.h>
#include <stdint.h>

#include "dsp/core/assert.h"
#include "dsp/core/path.h"
#include "dsp/design/measure.h"

#define ONSET_DB (-30.0)

size_t fir_leading_zeros(const FirPath *path)
{
    size_t count = 0;

    while (count < path->length && fir_path_tap(path, count) == 0)
        count++;
    return count;
}

size_t fir_find_onset(const FirPath *paths, size_t count)
{
    const double threshold = fir_largest_magnitude(paths, count) * pow(10, ONSET_DB / 20);
    size_t onset = SIZE_MAX;

    for (const FirPath *path = paths; path < paths + count; path++) {
        for (size_t i = 0; i < path->length && i < onset; i++) {
            if (fabs(fir_path_tap(path, i)) >= threshold)
                onset = i;
        }
    }
    return onset == SIZE_MAX ? 0 : onset;
}

void fir_fade_out(double *taps, size_t length, size_t window)
{
    FIR_ASSERT(length <= window);

    const size_t fade = window / 10, first = window - fade;

    for (size_t i = first; i < length; i++)
        taps[i] *= (1 + cos(M_PI * ((double)(i - first) + 0.5) / (double)fade)) / 2;
}
