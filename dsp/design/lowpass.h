/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* Linear-phase low-pass filters with a gain of 1. `width` is that of the passband, both sides of
 * 0 Hz together, as a share of the rate. The response is flat to 0.1 dB within it and 90 dB down
 * outside 1.25 times it. The delay is (length - 1) / 2 frames. */
#pragma once

#include <stddef.h>

/* An odd number, or 0 if it would be above `most`. */
size_t fir_lowpass_length(double width, size_t most);

void fir_lowpass_design(double width, double *taps, size_t length);
