/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* One channel of a bank: its tuning, the change to the next, and its output. */
#pragma once

#include "dsp/bank/filter.h"

/* A tuning that owns its taps. All zero if there is none. */
typedef struct {
    FirBankTuning tuning;
    double *taps;
    FirBankResponse *response;
    FirBankResponse *prepared; /* to take the place of `response` */
} FirBankFilter;

struct FirBankChannel {
    FirBankChannel *link; /* the bank's list */
    FirBankFilter playing;
    FirBankFilter staged;
    FirBankResponse *fading; /* what played before; heard until fade_end */
    uint64_t fade_start;
    uint64_t fade_end;
    size_t fade_reach; /* how far `fading` looks back from the time of its output */
    double glide;      /* radians by which the old mixer led the new at fade_start */
    /* Frame m needs input up to m D + lag. A multiple of D, and never shrinks, as that would leave
     * a hole in the output. */
    size_t lag;
    uint64_t next;
    bool started; /* it has given a frame since the last reset */
};

void fir_bank_channel_free(FirBankChannel *channel);

/* False, and nothing changed, when memory is short. */
bool fir_bank_channel_stage(FirBankChannel *channel, const FirBankTuning *tuning);

/* Adds what the channel will need once `tuning` plays; NULL stands for the staged one, if any. */
void fir_bank_channel_needs(const FirBankChannel *channel, const FirBankTuning *tuning,
                            FirBankNeeds *needs);

/* A commit prepares every channel, for the present window or for a new one, and then all of them
 * switch or, if memory was short, cancel. */
bool fir_bank_channel_prepare(FirBankChannel *channel, FirBankAnalysis *window, bool new_window);
void fir_bank_channel_switch(FirBankChannel *channel, const FirBankAnalysis *window,
                             bool new_window);
void fir_bank_channel_cancel(FirBankChannel *channel);

/* Starts afresh at the first frame that is not before input frame `position`. */
void fir_bank_channel_restart(FirBankChannel *channel, uint64_t position);

/* How many more frames the input before frame `position` allows. */
uint64_t fir_bank_channel_ready(const FirBankChannel *channel, uint64_t position);

/* Writes one signal of the frames that a block of the window allows, from the block's `sums`.
 * Blocks must come in order. After the last signal it returns the end of those frames, and before
 * that `output`. */
float *fir_bank_channel_read(FirBankChannel *channel, const FirBankAnalysis *window, size_t block,
                             float *sums, float *output);

/* The same for all signals of a silent window. */
float *fir_bank_channel_read_silence(FirBankChannel *channel, const FirBankAnalysis *window,
                                     float *output);
