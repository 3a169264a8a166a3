/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* The spectral fronts of one analysis: each multiplies its bins by its filter, decimates by adding
 * the bins that alias onto each other, and takes a short inverse transform. */
#pragma once

#include "dsp/bank/filter.h"

/* Takes input as fir_bank_process() does, through all filters of the analysis. */
void fir_bank_subbands_process(FirBankAnalysis *analysis, const void *input, size_t frames,
                               bool drain);
