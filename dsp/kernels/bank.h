/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* The filter bank's inner loops, in single precision. Complex numbers are (real, imaginary) pairs.
 * The rules of kernels.h hold for them too. */
#pragma once

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

/* Complex numbers in a tile of the fold kernel, whatever the instruction set. */
#define FIR_FOLD_TILE ((size_t)16)

/* How many spectra the fold kernel serves with one reading of the filter. */
#define FIR_FOLD_BATCH 4

/* Products of tiles that all add to the same tile of the sums. */
typedef struct {
    uint32_t place; /* the sample of the sums at which that tile starts */
    uint32_t height;
} FirFoldRun;

/* Each product takes the next tile of `filter`, and the tile of the spectrum that starts at the
 * sample that the next of `offsets` names. With `real` a tile of the filter is two tiles of real
 * numbers instead, one in its real and one in its imaginary parts, and takes two offsets. */
typedef struct {
    const float *filter;
    const uint32_t *offsets;
    const FirFoldRun *runs;
    size_t run_count;
    bool real;
} FirFold;

/* Entries in the table of the mix kernel. */
#define FIR_MIX_PHASORS 64

/* The time-domain kernels work in whole groups of this many complex numbers. */
#define FIR_BANK_PADDING 8

typedef enum {
    FIR_BANK_F32,
    FIR_BANK_S16,
    FIR_BANK_S8,
    FIR_BANK_U8,
} FirBankFormat;

/* One dimension of a four-step transform: in-place passes of decimation in frequency. */
typedef struct {
    size_t length;       /* a multiple of the lanes */
    uint8_t radices[24]; /* each 3, 4, 5, 7 or 8, the last 4 or 8, and then 0 */
    float *roots;        /* exp(-2 pi i k / length) for every k */
    uint32_t *places;    /* where the passes leave each bin */
} FirFftPasses;

/* Bailey's four-step transform. The samples are a matrix of `down.length` rows and `across.length`
 * columns, which is transformed a strip of as many columns as there are lanes at a time. With w the
 * first root of unity of the whole length, the twiddle of row k and column c is w^kc: the product
 * of that of the strip's first column and that of the lane. */
typedef struct {
    FirFftPasses down;
    FirFftPasses across;   /* at least two passes */
    float *strip_twiddles; /* for each strip, a pair for each row */
    float *lane_twiddles;  /* for each row, the lanes' real parts and then their imaginary parts */
} FirFourStep;

/* The column of a strip that a lane holds. This order needs no shuffle across 128-bit halves. */
static inline size_t fir_four_step_column(size_t lane, size_t lanes)
{
    return lane % 4 / 2 * (lanes / 2) + lane / 4 * 2 + lane % 2;
}

struct FirBankKernels {
    /* Scales integers so that full scale is 1. `format` is not FIR_BANK_F32. */
    void (*from_integers)(float *to, const void *from, FirBankFormat format, size_t count);

    /* An unscaled DFT with its bins in order. `work` holds a strip of the longer dimension. */
    void (*four_step)(float *out, const float *in, float *work, const FirFourStep *plan,
                      bool inverse);
    /* Completes a real signal's DFT: spectrum[length - i] is the conjugate of spectrum[i]. */
    void (*mirror)(float *spectrum, size_t length);
    /* Adds the products with each of `count` spectra, 1 to FIR_FOLD_BATCH, to as many arrays of
     * sums. Both lie `stride` floats apart. */
    void (*fold)(float *sums, const float *spectra, size_t stride, size_t count,
                 const FirFold *fold);
    /* sums[i] += bins[i] * gains[i], for `count` floats. */
    void (*add_weighted)(float *sums, const float *bins, const float *gains, size_t count);

    /* to[i] = from[i] * phasors[i % FIR_MIX_PHASORS] * first * stride^(i / FIR_MIX_PHASORS), for
     * `count` complex numbers. `to` may be `from`. */
    void (*mix)(float *to, const float *from, const float *phasors, const double first[2],
                const double stride[2], size_t count);

    /* These two filter complex samples with real taps, each of which is stored twice in a row.
     *
     * out[i] = the sum over k < length of taps[k] * in[i * factor + k], for i < count. `length` is
     * a multiple of FIR_BANK_PADDING. */
    void (*decimate)(float *out, const float *in, const float *taps, size_t length, size_t factor,
                     size_t count);
    /* out[i * factor + p] = the sum over k < length of taps[k * factor + p] * in[i + k], for
     * i < count and p < factor. It may read and write FIR_BANK_PADDING past the taps and `out`. */
    void (*interpolate)(float *out, const float *in, const float *taps, size_t length,
                        size_t factor, size_t count);
};
