/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* Takes a window's blocks through all channels.
 *
 * Multiplying spectra is bound by memory. So blocks are gathered, across signals and over time,
 * until one reading of each filter serves a batch of them; and the channels take turns at each
 * slice of the spectra while it is in the first-level cache. */
#pragma once

#include "dsp/bank/analysis.h"

/* Adds the window as it is now to the batch, and runs that whenever it is full. */
void fir_bank_batch_add(FirBankAnalysis *window, FirBankOutput *outputs, size_t count);

/* Writes the output of the blocks that are waiting, if any. */
void fir_bank_batch_run(FirBankAnalysis *window, FirBankOutput *outputs, size_t count);
