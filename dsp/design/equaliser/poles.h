/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* The feedback of a recursive filter, 1 / (1 + a1/z + ... + an/z^n): how long it rings, and where
 * its impulse response may be cut. `a` has order + 1 values, of which the first is 1. */
#pragma once

#include <stddef.h>

#define FIR_POLES_MAX_ORDER 64

/* The time constants of all poles in a cascade: the frames in which each decays by 1/e. */
typedef struct {
    double longest;
    double sum;
} FirDecay;

/* Both fields are at most a percent too large, if all poles are as slow as the slowest. They are
 * infinite if a pole is on or outside the unit circle. */
FirDecay fir_poles_decay(const double *a, size_t order);

/* The decay of two filters in series. */
FirDecay fir_decay_in_series(FirDecay first, FirDecay second);

/* The frames after which the ringing is more than 170 dB down. */
double fir_decay_length(FirDecay decay);

/* Filters `taps` in place, from silence. */
void fir_poles_run(const double *a, size_t order, double *taps, size_t length);

/* The shortest length, of at least `least`, that leaves out energy 120 dB below the whole. */
size_t fir_audible_length(const double *taps, size_t length, size_t least);
