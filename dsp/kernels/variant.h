/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* The kernels of the variant being compiled. kernels.h says what each does. */
#pragma once

#include "dsp/kernels/kernels.h"
#include "dsp/kernels/simd.h"

/* Half of the registers hold taps. */
#define SHORT_LENGTH (REGISTERS / 2)

/* Samples in a tile. */
#define TILE ((size_t)2 * FIR_BANDS * LANES)

extern const FirKernels KERNEL(kernels);
extern const FirBankKernels KERNEL(bank_kernels);

FirFilterKernel KERNEL(scalar);
FirFilterKernel KERNEL(inner);
FirFilterKernel KERNEL(outer);
FirFilterKernel KERNEL(outer_inner);
FirFilterKernel KERNEL(direct);
FirFilterKernel KERNEL(direct_short);
void KERNEL(direct_interleaved)(void *out, const void *in, const void *taps, size_t length,
                                size_t frames, unsigned channels);

size_t KERNEL(twiddle_count)(size_t tiles, unsigned width);
void KERNEL(make_twiddles)(void *twiddles, size_t tiles, unsigned width);
void KERNEL(forward)(void *spectrum, size_t stride, double peaks[FIR_BANDS], void *block,
                     void *work, const void *twiddles, size_t tiles, unsigned width);
void KERNEL(convolve)(const FirBlockJob *job, FirFftProblem problem);
void KERNEL(split)(const FirBlockJob *job, FirFftProblem problem, size_t from, size_t to);
void KERNEL(rejoin)(const FirBlockJob *job, FirFftProblem problem, size_t from, size_t to);
void KERNEL(multiply_pairs)(void *sum, const void *a, const void *b, size_t tiles, bool add);

void KERNEL(deinterleave)(FirPlanarSpan to, const void *from, unsigned channels, size_t frames);
void KERNEL(interleave)(void *to, const FirPlanarSpan *spans, size_t count, unsigned channels,
                        size_t frames);

void KERNEL(add)(void *to, const void *a, const void *b, size_t count);
void KERNEL(from_taps)(void *to, const FirPath *path, double gain, bool reversed);
size_t KERNEL(copy_finite)(void *to, const void *from, size_t count);
size_t KERNEL(count_outside)(const void *samples, size_t count, double low, double high);

/* How a filter kernel writes a vector of outputs. */
INLINE void put_vector(real *out, vec sum, bool add)
{
    vec_store(out, add ? vec_add(sum, vec_load(out)) : sum);
}

/* The same for the last outputs, fewer than a vector. */
INLINE void put_lanes(real *out, vec sum, size_t count, bool add)
{
    real lanes[LANES];

    vec_store(lanes, sum);
    for (size_t i = 0; i < count; i++)
        out[i] = add ? out[i] + lanes[i] : lanes[i];
}
