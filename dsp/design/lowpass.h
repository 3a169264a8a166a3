/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* Linear-phase low-pass filters with a gain of 1: flat to 0.001 dB in the passband, and at least
 * 90 dB down in the stopband. */
#pragma once

#include <stddef.h>

/* Where the passband ends and the stopband starts, as shares of the rate. */
typedef struct {
    double pass;
    double stop;
} FirLowpass;

/* The taps needed on each side of the middle one, which is also the delay. It is 0 if the stopband
 * starts above half the rate, and infinite unless the edges are in order. */
double fir_lowpass_half_length(FirLowpass band);

/* Writes 2 * half + 1 taps. Unless `half` is 0, the first and the last are zero. */
void fir_lowpass_design(FirLowpass band, double *taps, size_t half);
