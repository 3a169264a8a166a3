/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* The slow half of a bank: planning, design and transforms, which turn tunings into filters.
 *
 * Filters share designs and forward transforms, and count their references without atomics. So for
 * one bank these functions need one thread at a time, which may run beside that of bank.h. */
#pragma once

#include "dsp/bank/config.h"

typedef struct {
    FirBankTuning tuning;         /* its taps are read only during the call */
    const FirBankFilter *current; /* the channel's latest filter, or NULL */
    bool changed;                 /* `current` was made for another tuning, or is NULL */

    FirBankFilter *prepared; /* result: the caller's, or NULL if `current` stays */
    FirBankStatus status;    /* result: why a changed channel got no filter */
} FirBankRequest;

/* Takes a request for every channel of a bank, and prepares a filter for each that has changed.
 * The others keep their plan and their latency. With `review`, which is for after a filter has gone
 * or changed, they too get a new filter if that at least halves their latency. */
void fir_bank_prepare(const FirBankConfig *config, FirBankRequest *requests, size_t count,
                      bool review);

/* Whether the filter serves one frequency only, so that another needs a new filter. That holds
 * for given taps in the frequency domain. Any thread may ask. */
bool fir_bank_filter_is_pinned(const FirBankFilter *filter);

/* One line for a log. Any thread may ask. */
void fir_bank_filter_describe(const FirBankFilter *filter, char *text, size_t size);

/* No bank may hold the filter. Takes NULL too. */
void fir_bank_filter_free(FirBankFilter *filter);
