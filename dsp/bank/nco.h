/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* Phase as a 64-bit fraction of a turn. It wraps by itself, so the phase of frame n is just
 * n * step: nothing accumulates, and 10^12 frames in it is still right to 2e-7 radians. */
#pragma once

#include <complex.h>
#include <math.h>
#include <stdint.h>

typedef uint64_t FirPhase;

/* The phase that a frame adds. The frequency is at most the rate either way. */
static inline FirPhase fir_phase_step(double frequency, unsigned rate)
{
    /* One double holds too few bits of the quotient, so it is taken in two halves. */
    double scaled = ldexp(frequency, 32);
    double high = rint(scaled / rate);
    double low = fma(-high, rate, scaled) / rate;
    return ((FirPhase)llrint(high) << 32) + (FirPhase)llrint(ldexp(low, 32));
}

/* From -pi to pi. */
static inline double fir_phase_radians(FirPhase phase)
{
    return (double)(int64_t)phase * (2 * M_PI / 0x1p64);
}

static inline double complex fir_phasor(double radians)
{
    return cos(radians) + sin(radians) * I;
}

static inline double complex fir_phase_phasor(FirPhase phase)
{
    return fir_phasor(fir_phase_radians(phase));
}

static inline double complex fir_complex_load(const float *pair)
{
    return (double)pair[0] + (double)pair[1] * I;
}

static inline void fir_complex_store(float *pair, double complex value)
{
    pair[0] = (float)creal(value);
    pair[1] = (float)cimag(value);
}
