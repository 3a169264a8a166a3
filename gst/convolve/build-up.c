/* SPDX-License-Identifier: LGPL-2.1-or-later */
#include "gst/convolve/build-up.h"

#include "dsp/core/alloc.h"

#define BUILT_UP 0.9
#define SECTIONS 128

/* Four sums at a time, since each addition has to wait for the one before. */
static double energy_of(const double *taps, size_t count)
{
    double sums[4] = {0};
    size_t i = 0;

    for (; i + 4 <= count; i += 4) {
        for (size_t j = 0; j < 4; j++)
            sums[j] += taps[i + j] * taps[i + j];
    }
    for (; i < count; i++)
        sums[0] += taps[i] * taps[i];
    return sums[0] + sums[1] + sums[2] + sums[3];
}

static size_t build_up_of(const FirPath *path)
{
    const size_t section = fir_divide_up(path->length, SECTIONS);
    double before[SECTIONS + 1] = {0};
    size_t count = 0;

    for (size_t at = 0; at < path->length; at += section, count++)
        before[count + 1] =
            before[count] + energy_of(path->taps + at, fir_min(section, path->length - at));

    size_t needed = 0;

    while (before[needed] < BUILT_UP * before[count])
        needed++;
    return fir_min(needed * section, path->length);
}

size_t fir_filter_build_up(const FirFilter *filter)
{
    size_t taps = 0;

    for (size_t p = 0; p < filter->path_count; p++) {
        const FirPath *path = &filter->paths[p];

        if (path->length > taps && (p == 0 || path->taps != path[-1].taps))
            taps = fir_max(taps, build_up_of(path));
    }
    return taps;
}
