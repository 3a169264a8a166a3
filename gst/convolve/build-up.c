/* SPDX-License-Identifier: LGPL-2.1-or-later */
#include "gst/convolve/build-up.h"

#include "dsp/core/alloc.h"
#include "dsp/core/path.h"

#define BUILT_UP 0.9
#define SECTIONS 128

static size_t build_up_of(const FirPath *path)
{
    const size_t section = fir_divide_up(path->length, SECTIONS);
    double before[SECTIONS + 1] = {0};
    size_t count = 0;

    for (size_t at = 0; at < path->length; at += section, count++) {
        const FirPath part = fir_path_part(path, at, section);

        before[count + 1] = before[count] + fir_path_energy(&part);
    }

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

        if (path->length > taps && (p == 0 || !fir_paths_share_taps(path, path - 1)))
            taps = fir_max(taps, build_up_of(path));
    }
    return taps;
}
