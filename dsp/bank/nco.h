/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* A numerically controlled oscillator whose frequency may change.
 *
 * Phase is a 64-bit fraction of a turn. It wraps by itself, so the phase of frame n is n * step:
 * nothing accumulates, and 10^12 frames in it is still right to 2e-7 radians. Filters reach a frame
 * some time after it has come in, so the oscillator keeps its recent changes as linear segments. */
#pragma once

#include <complex.h>
#include <math.h>

#include "dsp/kernels/kernels.h"

typedef uint64_t FirNcoPhase;

typedef struct {
    int64_t start;       /* frame; the first segment also serves all before it */
    FirNcoPhase phase;   /* at `start` */
    FirNcoPhase step;    /* for each frame */
    FirNcoPhase nominal; /* the step of its frequency, which a glide departs from */
} FirNcoSegment;

typedef struct {
    FirNcoSegment *segments;
    size_t count;
    size_t capacity;
} FirNco;

/* The table of one user of an oscillator, which follows the step that it last mixed with. It starts
 * as all zero. */
typedef struct {
    FirNcoPhase step;
    bool filled;
    double stride[2];
    float phasors[2 * FIR_MIX_PHASORS];
} FirNcoTable;

/* Where samples lie among the input frames. */
typedef struct {
    int64_t frame; /* of the first */
    size_t spacing;
    size_t count;
} FirNcoSpan;

/* False when memory is short. It must be cleared either way, and reset before use. */
bool fir_nco_init(FirNco *nco);
void fir_nco_clear(FirNco *nco);

/* Every frame n gets the phase n * step. */
void fir_nco_reset(FirNco *nco, FirNcoPhase step);

/* Changes the step at `frame`, without a jump of the phase. Unless `glide` is 0, the phase reaches
 * n * step that many frames later. Frames before `oldest` will not be mixed again. It allocates
 * only when more changes than ever before are waiting. */
void fir_nco_retune(FirNco *nco, int64_t frame, FirNcoPhase step, size_t glide, int64_t oldest);

/* The nominal step at `frame`. *until becomes the frame of the next change, or INT64_MAX. */
FirNcoPhase fir_nco_step_at(const FirNco *nco, int64_t frame, int64_t *until);

/* Multiplies complex samples by exp(i (offset - phase)). `to` may be `from`. */
void fir_nco_mix(const FirNco *nco, FirNcoTable *table, const FirKernels *kernels, float *to,
                 const float *from, FirNcoSpan span, FirNcoPhase offset);

/* The phase that a frame adds. The frequency is at most the rate either way. */
FirNcoPhase fir_phase_step(double frequency, unsigned rate);

/* From -pi to pi. */
static inline double fir_phase_radians(FirNcoPhase phase)
{
    return (double)(int64_t)phase * (2 * M_PI / 0x1p64);
}

static inline double complex fir_phasor(double radians)
{
    return cos(radians) + sin(radians) * I;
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
