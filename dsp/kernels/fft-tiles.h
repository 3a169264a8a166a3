/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* The innermost step of a convolution by transforms: single tiles go to their bins, through the
 * products, and back. */
#pragma once

#include "dsp/kernels/fft-layout.h"

typedef struct FirTileJob FirTileJob;

/* What all tiles of a block share, worked out once. Offsets count samples. A band's age is the
 * number of complete blocks since it last looked ahead. */
struct FirTileJob {
    void (*convolve)(const FirTileJob *job, size_t first_tile, size_t end_tile);
    const FirBlockJob *block;
    size_t ring;                    /* the length of one tile's delay line in one band */
    size_t past[FIR_BLOCKS_AHEAD];  /* in that, the slots of this block and those before it */
    size_t ahead[FIR_BLOCKS_AHEAD]; /* the slots of the next blocks */
    size_t bands[FIR_BANDS];        /* by age */
};

void KERNEL(prepare_tiles)(FirTileJob *job, const FirBlockJob *block);
