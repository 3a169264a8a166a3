/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* One channel's running copy of a design: it takes the front's samples through the mixer and the
 * stages to a sink. Once a bank holds it, it belongs to the thread that plays. */
#pragma once

#include "dsp/bank/cascade.h"

/* Which bin a designed front is centred on. After a retune it fades from the one before. */
typedef struct {
    size_t bin;
    size_t old_bin;
    int64_t fade_end; /* a sample of the front */
    bool set;
} FirBankCentre;

struct FirBankFilter {
    FirBankDesign *design; /* referenced */
    bool iq;
    unsigned signals;

    FirBankFilter *link; /* in the list of its front, or of the retired */
    const FirNco *mixer;
    FirBankSink sink;
    int64_t next; /* sample of the front */
    FirBankCentre centre;
    FirNcoTable table;
    FirBankCascade *cascades[]; /* for each signal; NULL without stages */
};

/* It adds a reference to the design. NULL when memory is short. */
FirBankFilter *fir_bank_filter_new(FirBankDesign *design, unsigned signals, bool iq);

/* Starts from silence: at the present block of its analysis, or without one at `position`. */
void fir_bank_filter_restart(FirBankFilter *filter, int64_t position);

/* The first output frame that it has not given once its front has had the input before `end`. */
int64_t fir_bank_filter_end(const FirBankFilter *filter, int64_t end);

/* Takes one signal's samples of the front from number `first` on. Without stages it overwrites
 * them. The caller moves `next` after the last signal. */
void fir_bank_filter_push(FirBankFilter *filter, unsigned signal, int64_t first, float *samples,
                          size_t count);

/* Gives the sink all that the signal's samples so far allow. */
void fir_bank_filter_flush(FirBankFilter *filter, unsigned signal);
