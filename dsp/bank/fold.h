/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* A filter's spectrum as the fold kernel takes it, less the bins under the error floor.
 *
 * Decimating by D adds up the bins that are length / D apart. So the spectrum is taken as D rows of
 * that many bins, cut into tiles; each column of tiles sums to one tile of the output. It is folded
 * in slices of a few rows, so that a slice of the input's can stay in the cache for many filters.
 */
#pragma once

#include "dsp/kernels/kernels.h"

typedef struct {
    const float *bins; /* complex */
    size_t length;
    unsigned decimation;
    bool real; /* the imaginary parts are only rounding errors */
} FirBankSpectrum;

typedef struct {
    size_t sum_floats; /* that the folds add to: length / D complex numbers, in whole tiles */
    double share;      /* of the bins that are not skipped */
    size_t slice_count;
    FirFold *slices; /* they point into the rest */
    FirFoldRun *runs;
    uint32_t *offsets;
    float *filter;
} FirBankTiles;

/* `tiles` is all zero. False when memory is short; it must be cleared either way. */
bool fir_bank_tiles_init(FirBankTiles *tiles, const FirBankSpectrum *spectrum, double error_floor);
void fir_bank_tiles_clear(FirBankTiles *tiles);
