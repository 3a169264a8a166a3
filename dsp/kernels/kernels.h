/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* The inner loops: one table for each instruction set and precision. Kernels keep no state, and
 * their `void *` are arrays of the table's precision. They accept any alignment and are fastest at
 * 64 bytes. Unless an entry says so, what it writes overlaps nothing that it reads. */
#pragma once

#include <stdint.h>

#include "dsp/core/cpu.h"
#include "dsp/core/types.h"
#include "dsp/kernels/bank.h"

/* out[i] = the sum over k < length of taps[k] * in[i + k], for i < frames; so the taps are a filter
 * reversed. With `add` that is added to out[i]. FIR_KERNEL_PADDING more samples must be readable
 * after both arrays: zeros after the taps, finite ones after the input. */
typedef void FirFilterKernel(void *out, const void *in, const void *taps, size_t length,
                             size_t frames, bool add);
#define FIR_KERNEL_PADDING 16

/* A spectrum is cut into tiles. A tile is FIR_TILE_VECTORS times `lanes` real parts followed by
 * `lanes` imaginary parts, so products need no shuffles. Strides count samples. */
#define FIR_TILE_VECTORS 4

/* A sum of products of spectra: a filter's partitions by an input's recent blocks. Both are stored
 * tile by tile: tile 0 of every spectrum, then tile 1, so that a sum reads memory in order. */
typedef struct {
    const void *filter; /* the first tile of the first partition to use */
    size_t filter_stride;
    const void *input; /* the first tile of slot 0 of a ring of spectra */
    size_t slots;      /* in the ring, which makes its stride */
    size_t first_slot; /* meets the first partition; the next slot meets the next */
    size_t terms;      /* at most `slots` */
    size_t tiles;
} FirProducts;

/* How many blocks multiply_add_ahead serves with one reading of the spectra. */
#define FIR_BLOCKS_AHEAD 4

typedef struct FirBankKernels FirBankKernels;

typedef struct {
    FirPrecision precision;
    size_t lanes;
    bool fused; /* a multiply-add is one instruction */

    FirFilterKernel *scalar;
    FirFilterKernel *inner;
    FirFilterKernel *outer;
    FirFilterKernel *outer_inner;
    FirFilterKernel *direct;       /* any length; taps are read from memory */
    FirFilterKernel *direct_short; /* taps stay in registers; length is 1 to short_length */
    size_t short_length;

    /* A transform of 2 * bins real samples to `bins` complex ones, where bins is a power of two and
     * fills at least a tile. The bins lie between those of a DFT, in an order of the table's own,
     * so spectra are good for products only: a product is the convolution in which what wraps
     * around changes sign. Forward and back multiplies by `bins`. */
    size_t (*twiddle_count)(size_t bins);
    void (*make_twiddles)(void *twiddles, size_t bins);
    /* The samples come in two halves. `work` has room for 2 * bins samples. */
    void (*forward)(void *spectrum, size_t tile_stride, const void *first_half,
                    const void *second_half, void *work, const void *twiddles, size_t bins);
    /* Destroys the spectrum, whose tiles are adjacent. `first_half` may be NULL. */
    void (*inverse)(void *first_half, void *second_half, void *spectrum, const void *twiddles,
                    size_t bins);

    /* Between (real, imaginary) pairs and whole tiles. */
    void (*pairs_to_tiles)(void *spectrum, size_t tile_stride, const void *pairs, size_t tiles);
    void (*tiles_to_pairs)(void *pairs, const void *spectrum, size_t tiles);

    /* sum = addend + the products. The addend may be NULL, or the sum itself. */
    void (*multiply_add)(void *sum, const void *addend, const FirProducts *products);
    /* sums[j] = the products with the filter moved on by j partitions, and so j terms fewer: the
     * share of today's input in the output of j blocks later. With `add` they are added. */
    void (*multiply_add_ahead)(void *const sums[FIR_BLOCKS_AHEAD], bool add,
                               const FirProducts *products);

    const FirBankKernels *bank; /* F32 only */

    /* to = a + b; `to` may be `a`. */
    void (*add)(void *to, const void *a, const void *b, size_t count);
    /* to[i] = gain * from[i * step] */
    void (*from_doubles)(void *to, const double *from, ptrdiff_t step, double gain, size_t count);
    /* split_finite of one channel; `to` may be `from`. */
    size_t (*copy_finite)(void *to, const void *from, size_t count);
    /* As fir_samples_split_finite() and fir_samples_join(). */
    size_t (*split_finite)(void *const *planes, size_t first, const void *interleaved,
                           unsigned channels, size_t frames);
    void (*join)(void *interleaved, void *const *planes, size_t first, unsigned channels,
                 size_t frames);
    /* As fir_samples_count_outside(). */
    size_t (*count_outside)(const void *samples, size_t count, double low, double high);
} FirKernels;

/* `isa` must be available. */
const FirKernels *fir_kernels(FirIsa isa, FirPrecision precision);

static inline size_t fir_tile_bins(const FirKernels *kernels)
{
    return FIR_TILE_VECTORS * kernels->lanes;
}

static inline size_t fir_tile_samples(const FirKernels *kernels)
{
    return 2 * fir_tile_bins(kernels);
}
