/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* One channel of a bank: its oscillators, its output, and the change from one filter to the next.
 *
 * During a change two filters run, each with a latency of its own. Both add their weighted frames
 * to a ring, and the channel gives the frames that both have reached. */
#pragma once

#include "dsp/bank/bank.h"
#include "dsp/bank/filter.h"

/* Frames count at the new filter's rate, but for `old_end`. */
typedef struct {
    float *ring; /* for each signal `capacity` complex frames; NULL if there is no change */
    size_t capacity;
    int64_t start;   /* the first frame that is taken from the ring */
    int64_t end;     /* the first frame of the new filter alone */
    int64_t old_end; /* the first frame that is not the old filter's alone */
    double lead;     /* radians by which the old filter's phase leads the new one's */
} FirBankFade;

struct FirBankChannel {
    FirBankChannel *link;
    unsigned rate;
    FirBankFilter *filter;   /* the newest */
    FirBankFilter *outgoing; /* the one before, while it is heard */
    FirBankFade fade;
    FirBankChannelInfo info;
    int64_t next;
    float *output; /* where frame `next` goes, during a call */

    FirBankMixing mixing;
    FirNco mixer;
    FirNco shifter;
    FirNcoTable *shift_table;
};

/* It must be restarted before use. NULL when memory is short. */
FirBankChannel *fir_bank_channel_new(FirBankFilter *filter, const FirBankMixing *mixing,
                                     unsigned rate);

/* Leaves the filters alone. */
void fir_bank_channel_free(FirBankChannel *channel);

/* Starts with the definition's phase, at the first frame that is not before `position`. */
void fir_bank_channel_restart(FirBankChannel *channel, int64_t position);

/* Makes the oscillators follow `mixing` from `position` on. */
void fir_bank_channel_retune(FirBankChannel *channel, int64_t position);

/* A ring for a change from the filter that is heard to `filter`. False when memory is short. */
bool fir_bank_fade_init(FirBankFade *fade, const FirBankChannel *channel,
                        const FirBankFilter *filter);

/* Takes `fade`, and starts it where the input has reached `settled`. Returns the filter of a change
 * that had not been heard yet, which it replaces, or NULL. */
FirBankFilter *fir_bank_channel_change(FirBankChannel *channel, FirBankFilter *filter,
                                       FirBankFade fade, int64_t settled, int64_t position);

/* Completes any change at once, and returns the filter that it lets go, or NULL. */
FirBankFilter *fir_bank_channel_complete(FirBankChannel *channel);

/* What `next` becomes once the fronts of `filter` and `outgoing` have the input before these. */
int64_t fir_bank_channel_reach(const FirBankChannel *channel, int64_t end, int64_t outgoing_end);

/* Ends a call: gives the frames that wait in the ring, and moves `next`. Returns the filter that it
 * lets go, or NULL. */
FirBankFilter *fir_bank_channel_advance(FirBankChannel *channel);
