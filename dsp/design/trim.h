/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* Where a response begins, and how it is made to end. */
#pragma once

#include "dsp/core/types.h"

/* How many taps at the start are exactly zero; the length if all are. */
size_t fir_leading_zeros(const FirPath *path);

/* The first tap, of any path, that is within 30 dB of the largest of all. 0 if all are zero. */
size_t fir_find_onset(const FirPath *paths, size_t count);

/* Fades the last tenth of `window` taps out on half a cosine. There are `length` taps, which may
 * end before the window does. */
void fir_fade_out(double *taps, size_t length, size_t window);
