/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* A bank splits real or complex signals into channels that are mixed, filtered and decimated:
 *
 *     y[m] = sum over k of h[k] x[n - k] exp(-2 pi i f (n - k) / rate),  n = m D + delay
 *
 * It is overlap-save, with one forward transform of each signal for all channels. Samples are
 * interleaved floats, complex ones (real, imaginary) pairs. The output does not depend on how the
 * stream is cut into calls. One thread at a time may use a bank and its channels. Only _new(),
 * _add(), _tune() and _commit() allocate or plan. All leave the floating-point mode as found. */
#pragma once

#include <stdint.h>

#include "dsp/core/cpu.h"
#include "dsp/core/types.h"

#define FIR_BANK_MAX_TAPS ((size_t)1 << 24)
/* Of the least common multiple of all decimations. */
#define FIR_BANK_MAX_MULTIPLE ((size_t)1 << 20)
#define FIR_BANK_MAX_LENGTH ((size_t)1 << 25)

typedef enum {
    FIR_BANK_OK,
    FIR_BANK_ERROR_MEMORY,
    /* The decimations' common multiple is above FIR_BANK_MAX_MULTIPLE. */
    FIR_BANK_ERROR_MULTIPLE,
    /* The transform would be above FIR_BANK_MAX_LENGTH, or all spectra together above 4 GiB. */
    FIR_BANK_ERROR_SIZE,
} FirBankStatus;

typedef struct {
    FirIsa isa; /* must be available */
    unsigned rate;
    unsigned signals;
    bool iq;            /* the signals are complex */
    size_t fft_size;    /* least transform length; 0 chooses by cost */
    double error_floor; /* dB; a filter's weakest bins are skipped up to this share of its power */
} FirBankConfig;

typedef struct {
    const double *taps; /* h */
    size_t length;      /* 1 to FIR_BANK_MAX_TAPS */
    size_t delay;       /* below `length` */
    double frequency;   /* f, at most half the rate either way */
    unsigned decimation;
    bool iq; /* give complex samples, else their real parts */
} FirBankTuning;

typedef struct FirBank FirBank;
typedef struct FirBankChannel FirBankChannel;

typedef struct {
    FirBankChannel *channel; /* with a committed tuning */
    float *samples;          /* room for fir_bank_due() frames, unaligned; moves past them */
} FirBankOutput;

/* NULL when memory is short. */
FirBank *fir_bank_new(const FirBankConfig *config);

/* Frees the channels too. Takes NULL. */
void fir_bank_free(FirBank *bank);

const FirBankConfig *fir_bank_config(const FirBank *bank);

/* A channel that costs nothing until it is tuned. NULL when memory is short. */
FirBankChannel *fir_bank_add(FirBank *bank);

void fir_bank_remove(FirBank *bank, FirBankChannel *channel);

/* Copies a tuning, for the next commit. On an error the channel keeps what it had. */
FirBankStatus fir_bank_tune(FirBank *bank, FirBankChannel *channel, const FirBankTuning *tuning);

/* Puts all new tunings into effect, or on an error none, and forgets them. The last call of
 * fir_bank_process(), if any, must have drained. Other channels go on exactly as they were: the
 * block's length changes only if it must, or if no channel has given a frame.
 *
 * A new channel starts with the first frame m whose m D is not before the position. Its filter, or
 * a longer one on an old channel, takes input from before the bank's overlap as silence. An old
 * channel fades to its new taps in 50 ms, or to its new frequency in 10 ms, while its mixer's phase
 * glides to that of the definition; with a new decimation or `iq` it switches at once. */
FirBankStatus fir_bank_commit(FirBank *bank);

/* False while a fade is under way, which a commit may cut short. */
bool fir_bank_settled(const FirBank *bank);

/* The number of the next input frame. */
uint64_t fir_bank_position(const FirBank *bank);

/* The position after the last frame that was not given as silence, or 0 if there was none. */
uint64_t fir_bank_sound_end(const FirBank *bank);

/* Forgets all input; the next frame is number `position`. */
void fir_bank_reset(FirBank *bank, uint64_t position);

/* How many frames the channel gives if fir_bank_process() is called with these arguments next. */
size_t fir_bank_due(const FirBank *bank, const FirBankChannel *channel, size_t frames, bool drain);

/* Takes `frames` frames, with NaN and infinity as 0, or as many of silence if `input` is NULL.
 * Output comes a block at a time; `drain` also gives what the unfinished block allows, at the cost
 * of a whole one. `outputs` lists every committed channel. */
void fir_bank_process(FirBank *bank, const float *input, size_t frames, bool drain,
                      FirBankOutput *outputs, size_t count);

/* Takes any number of frames of silence at no cost, and drops the output that draining would give.
 * No channel may have sound left to give: see fir_bank_channel_end(). */
void fir_bank_skip(FirBank *bank, uint64_t frames);

/* The rest, like fir_bank_due(), need a channel with a committed tuning. */

const FirBankTuning *fir_bank_channel_tuning(const FirBankChannel *channel);

/* The number m of the channel's next frame. */
uint64_t fir_bank_channel_next(const FirBankChannel *channel);

/* The first frame that no input before frame `position` reaches. */
uint64_t fir_bank_channel_end(const FirBankChannel *channel, uint64_t position);

/* Draining gives frame m once input frame m D + lag is in. */
size_t fir_bank_channel_lag(const FirBankChannel *channel);

/* The most input frames by which the channel's output is ever behind. */
size_t fir_bank_channel_latency(const FirBank *bank, const FirBankChannel *channel);

/* The share of the spectrum that the channel multiplies, from 0 to 1. */
double fir_bank_channel_share(const FirBankChannel *channel);
