/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* The filter bank's inner loops. The rules of kernels.h hold for them too. */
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
    const void *filter;
    const uint32_t *offsets;
    const FirFoldRun *runs;
    size_t run_count;
    bool real;
} FirFold;

struct FirBankKernels {
    /* These four work on (real, imaginary) pairs. This one adds the products with each of `count`
     * spectra, 1 to FIR_FOLD_BATCH, to as many arrays of sums. Both lie `stride` samples apart. */
    void (*fold)(void *sums, const void *spectra, size_t stride, size_t count, const FirFold *fold);
    /* to[i] = from[i] * rotors[i] * first[0]; `to` may be `from`. */
    void (*rotate)(void *to, const void *from, const void *rotors, const void *first, size_t count);
    /* Completes a real signal's DFT: spectrum[length - i] is the conjugate of spectrum[i]. */
    void (*mirror)(void *spectrum, size_t length);
    /* Turns the DFTs of every fourth sample from 0, 1, 2 and 3 on, which lie side by side, into
     * that of all. `quarter` is a multiple of 8; the twiddles are the first that many roots of
     * unity, in the direction of the transform. */
    void (*combine)(void *spectra, const void *twiddles, size_t quarter, bool inverse);
};
