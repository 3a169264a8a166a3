/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* The taps of a path, whether it holds them as doubles or as floats. */
#pragma once

#include <stdbool.h>

#include "dsp/core/types.h"

static inline double fir_path_tap(const FirPath *path, size_t index)
{
    return path->taps ? path->taps[index] : path->floats[index];
}

/* Up to `most` taps from number `first` on, which is at most the length. */
FirPath fir_path_part(const FirPath *path, size_t first, size_t most);

/* Whether the two have the very same taps in memory. */
bool fir_paths_share_taps(const FirPath *one, const FirPath *other);

/* The sums of the taps' magnitudes, and of their squares. */
double fir_path_magnitude_sum(const FirPath *path);
double fir_path_energy(const FirPath *path);
