/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* The kernels of the variant being compiled. kernels.h says what each does. */
#pragma once

#include "dsp/kernels/kernels.h"
#include "dsp/kernels/simd.h"

/* Half of the registers hold taps. */
#define SHORT_LENGTH (REGISTERS / 2)

/* Samples in a tile. */
#define TILE ((size_t)2 * FIR_TILE_VECTORS * LANES)

extern const FirKernels KERNEL(kernels);
extern const FirBankKernels KERNEL(bank_kernels);

FirFilterKernel KERNEL(scalar);
FirFilterKernel KERNEL(inner);
FirFilterKernel KERNEL(outer);
FirFilterKernel KERNEL(outer_inner);
FirFilterKernel KERNEL(direct);
FirFilterKernel KERNEL(direct_short);

size_t KERNEL(twiddle_count)(size_t bins);
void KERNEL(make_twiddles)(void *twiddles, size_t bins);
void KERNEL(forward)(void *spectrum, size_t tile_stride, const void *first_half,
                     const void *second_half, void *work, const void *twiddles, size_t bins);
void KERNEL(inverse)(void *first_half, void *second_half, void *spectrum, const void *twiddles,
                     size_t bins);

void KERNEL(pairs_to_tiles)(void *spectrum, size_t tile_stride, const void *pairs, size_t tiles);
void KERNEL(tiles_to_pairs)(void *pairs, const void *spectrum, size_t tiles);
void KERNEL(multiply_add)(void *sum, const void *addend, const FirProducts *products);
void KERNEL(multiply_add_ahead)(void *const sums[FIR_BLOCKS_AHEAD], bool add,
                                const FirProducts *products);

void KERNEL(add)(void *to, const void *a, const void *b, size_t count);
void KERNEL(from_doubles)(void *to, const double *from, ptrdiff_t step, double gain, size_t count);
size_t KERNEL(copy_finite)(void *to, const void *from, size_t count);
size_t KERNEL(split_finite)(void *const *planes, size_t first, const void *interleaved,
                            unsigned channels, size_t frames);
void KERNEL(join)(void *interleaved, void *const *planes, size_t first, unsigned channels,
                  size_t frames);
size_t KERNEL(count_outside)(const void *samples, size_t count, double low, double high);

/* How a filter kernel writes a vector of outputs. */
INLINE void put_vector(real *out, vec sum, bool add)
{
    vec_store(out, add ? sum + vec_load(out) : sum);
}

/* The same for the last outputs, fewer than a vector. */
INLINE void put_lanes(real *out, vec sum, size_t count, bool add)
{
    real lanes[LANES];

    vec_store(lanes, sum);
    for (size_t i = 0; i < count; i++)
        out[i] = add ? out[i] + lanes[i] : lanes[i];
}
