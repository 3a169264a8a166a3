/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* The inner loops: one table for each instruction set and precision. Kernels keep no state, and
 * their `void *` are arrays of the table's precision. They accept any alignment and are fastest at
 * 64 bytes. Unless an entry says so, what it writes overlaps nothing that it reads. */
#pragma once

#include <stdint.h>

#include "dsp/core/cpu.h"
#include "dsp/core/types.h"
#include "dsp/kernels/bank.h"
#include "dsp/kernels/spectral.h"

/* out[i] = the sum over k < length of taps[k] * in[i + k], for i < frames; so the taps are a filter
 * reversed. With `add` that is added to out[i]. FIR_KERNEL_PADDING more samples must be readable
 * after both arrays: zeros after the taps, finite ones after the input. */
typedef void FirFilterKernel(void *out, const void *in, const void *taps, size_t length,
                             size_t frames, bool add);
#define FIR_KERNEL_PADDING 16

/* Planar samples: one array for each channel, from sample `first` on. */
typedef struct {
    void *const *planes;
    size_t first;
} FirPlanarSpan;

#define FIR_MAX_SPANS 4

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
    /* `direct` for interleaved frames, of a count of channels that divides `lanes`. Each tap is a
     * whole vector, with its value for the channel in each lane. If the frames fill whole vectors,
     * no padding is read. */
    void (*direct_interleaved)(void *out, const void *in, const void *taps, size_t length,
                               size_t frames, unsigned channels);

    /* The transform of spectral.h. Its table of twiddles is counted in samples. */
    size_t (*twiddle_count)(size_t tiles, unsigned width);
    void (*make_twiddles)(void *twiddles, size_t tiles, unsigned width);
    /* Gives the complex vectors of a block's spectrum by band and tile, `stride` samples apart, and
     * for each band a bound on their magnitude. `work` is as long as the block. */
    void (*forward)(void *spectrum, size_t stride, double peaks[FIR_BANDS], void *block, void *work,
                    const void *twiddles, size_t tiles, unsigned width);
    /* Does all of a problem, which is the whole transform or has at least four tiles. Instead of
     * that, one of more than FIR_FFT_MOST_RADIX tiles may be split, have its parts done, and be
     * rejoined. Those two passes have a share for each tile; these do the shares from `from` up to
     * `to`. */
    void (*convolve)(const FirBlockJob *job, FirFftProblem problem);
    void (*split)(const FirBlockJob *job, FirFftProblem problem, size_t from, size_t to);
    void (*rejoin)(const FirBlockJob *job, FirFftProblem problem, size_t from, size_t to);
    /* sum = a * b, or with `add` sum += a * b, on (real, imaginary) pairs that fill whole tiles. */
    void (*multiply_pairs)(void *sum, const void *a, const void *b, size_t tiles, bool add);

    const FirBankKernels *bank; /* F32 only */

    /* to = a + b; `to` may be `a`. */
    void (*add)(void *to, const void *a, const void *b, size_t count);
    /* The taps times `gain`, last first if `reversed`. */
    void (*from_taps)(void *to, const FirPath *path, double gain, bool reversed);
    /* Copies samples, with 0 for each NaN or infinity, and counts those. `to` may be `from`. */
    size_t (*copy_finite)(void *to, const void *from, size_t count);
    /* How many of `count` samples, fewer than 2^31, are below `low` or not below `high`. */
    size_t (*count_outside)(const void *samples, size_t count, double low, double high);

    void (*deinterleave)(FirPlanarSpan to, const void *from, unsigned channels, size_t frames);
    /* Interleaves the sum of `count` spans, 1 to FIR_MAX_SPANS. */
    void (*interleave)(void *to, const FirPlanarSpan *spans, size_t count, unsigned channels,
                       size_t frames);
} FirKernels;

/* `isa` must be available. */
const FirKernels *fir_kernels(FirIsa isa, FirPrecision precision);

static inline size_t fir_tile_bins(const FirKernels *kernels)
{
    return FIR_BANDS * kernels->lanes;
}

static inline size_t fir_tile_samples(const FirKernels *kernels)
{
    return 2 * fir_tile_bins(kernels);
}
