/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* A tuning prepared for one window: the spectrum of its filter, shifted to its frequency, and the
 * table of its mixer. */
#pragma once

#include "dsp/bank/analysis.h"
#include "dsp/bank/fold.h"
#include "dsp/bank/nco.h"

typedef struct {
    const FirKernels *kernels;
    const FirBankFft *inverse;
    FirBankTiles tiles;
    /* Moving a symmetric filter's middle to time 0 makes its spectrum real, which halves the work.
     * Its output is then early by `advance` frames, and its phase behind by `turn`. */
    size_t advance;
    FirPhase turn;
    FirPhase step; /* of the mixer, for each output frame */
    float *rotors; /* the mixer from phase 0, for a hop; NULL at 0 Hz */
} FirBankResponse;

/* The filter is delayed until its own delay is `lag` frames, and must then fit the overlap. Uses
 * the window's scratch arrays. NULL when memory is short. */
FirBankResponse *fir_bank_response_new(FirBankAnalysis *window, const FirBankTuning *tuning,
                                       size_t lag);

/* Takes NULL too. */
void fir_bank_response_free(FirBankResponse *response);

/* Folds one block of the window alone, into its scratch[0], which is returned. */
float *fir_bank_response_fold(const FirBankResponse *response, const FirBankAnalysis *window,
                              size_t block);

/* Turns a block's sums into length / decimation complex samples, not yet mixed, and returns that of
 * the block's frame `first`. Frames from the overlap on are valid. */
float *fir_bank_response_invert(const FirBankResponse *response, float *sums, float *samples,
                                size_t first);

/* Mixes up to a hop's worth of complex samples, the first of which is output frame `frame`. `to`
 * and `from` are the same or do not overlap. */
void fir_bank_response_mix(const FirBankResponse *response, float *to, const float *from,
                           uint64_t frame, size_t count);
