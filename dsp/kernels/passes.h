/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* Vector passes over arrays of samples, for callers that prepare audio for a convolver. */
#pragma once

#include "dsp/core/cpu.h"
#include "dsp/core/types.h"

/* Copies interleaved `frames` to one plane for each channel, from its frame `first` on. Writes 0
 * for each NaN or infinity, and returns how many those were. */
size_t fir_samples_split_finite(FirIsa isa, FirPrecision precision, void *const *planes,
                                size_t first, const void *interleaved, unsigned channels,
                                size_t frames);

/* Interleaves `frames` of the planes, from their frame `first` on. */
void fir_samples_join(FirIsa isa, FirPrecision precision, void *interleaved, void *const *planes,
                      size_t first, unsigned channels, size_t frames);

/* How many of `count` samples, fewer than 2^31, are below `low` or not below `high`. */
size_t fir_samples_count_outside(FirIsa isa, FirPrecision precision, const void *samples,
                                 size_t count, double low, double high);
