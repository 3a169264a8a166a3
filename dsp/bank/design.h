/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* The coefficients of a plan: the front's spectrum and the stages' taps. They never change, so
 * channels with the same designed filter share them, whatever their frequencies. Only the thread
 * that prepares makes, references and frees them. */
#pragma once

#include "dsp/bank/analysis.h"
#include "dsp/bank/fold.h"
#include "dsp/bank/nco.h"

typedef struct {
    size_t references;
    const FirKernels *kernels;
    FirBankPlan plan;
    FirBankTiming timing;
    unsigned decimation;
    bool given;
    uint64_t fingerprint;             /* of the given taps or the bandwidth, and the decimation */
    size_t settling;                  /* input frames that it should hear before it is faded in */
    float *taps[FIR_BANK_MAX_STAGES]; /* as the kernels take them */

    /* The rest is for a spectral front. */
    FirBankAnalysis *analysis;
    const FirBankInverse *inverse;

    /* A designed front has no phase: a real gain for each bin around the centre, stored twice. */
    float *gains;
    size_t bins;

    /* Given taps are shifted to one frequency, and cover the whole spectrum. */
    FirNcoPhase step;
    FirBankTiles tiles;
    int64_t peak; /* of the largest tap, from the one at the delay */
    /* Moving a symmetric filter's middle to time 0 makes its spectrum real, which halves the work.
     * Its output is then early by `advance` samples, and its phase behind by `turn`. */
    int64_t advance;
    FirNcoPhase turn;
} FirBankDesign;

/* Arrays that designs for one analysis use in turn. It starts as all zero. */
typedef struct {
    size_t length;
    float *samples;
    float *bins;
    float *work;
} FirBankScratch;

/* Equal for tunings that differ at most in their frequency and `iq`. */
uint64_t fir_bank_fingerprint(const FirBankTuning *tuning);

/* With one reference, or NULL when memory is short. `analysis` has the plan's shape and gains a
 * reference, or is NULL for the direct front. */
FirBankDesign *fir_bank_design_new(const FirBankConfig *config, const FirBankTuning *tuning,
                                   const FirBankPlan *plan, FirBankAnalysis *analysis,
                                   FirBankScratch *scratch);

/* Takes NULL too. */
void fir_bank_design_unref(FirBankDesign *design);

void fir_bank_scratch_clear(FirBankScratch *scratch);
