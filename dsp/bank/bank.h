/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* The real-time half of a bank, which plays the filters of prepare.h. config.h has the definition.
 *
 * The output does not depend on how the stream is cut into calls. One thread at a time may use a
 * bank and its channels. Nothing here plans or designs, and fir_bank_process() never allocates. All
 * functions leave the floating-point mode as they found it. Positions count input frames. */
#pragma once

#include "dsp/bank/config.h"

/* The most frames in a call. */
#define FIR_BANK_MAX_FRAMES ((size_t)32768)

typedef struct FirBank FirBank;
typedef struct FirBankChannel FirBankChannel;

typedef struct {
    double frequency; /* f in Hz, at most half the rate either way */
    double shift;     /* Hz, likewise: y[m] is multiplied by exp(2 pi i shift m D / rate) */
    bool continuous;  /* a change carries on from the phase it finds, not the definition's */
} FirBankMixing;

typedef struct {
    FirBankChannel *channel;
    float *samples; /* room for fir_bank_due() frames, of any alignment */
} FirBankOutput;

/* NULL when memory is short. */
FirBank *fir_bank_new(const FirBankConfig *config);

/* All channels must have been removed, and their filters taken. Takes NULL too. */
void fir_bank_free(FirBank *bank);

/* A channel that starts with the first frame m whose m D is not before the position. Its filter
 * may take earlier input as silence. The bank holds `filter` until it retires it. NULL, with the
 * filter still the caller's, when memory is short. */
FirBankChannel *fir_bank_add(FirBank *bank, FirBankFilter *filter, const FirBankMixing *mixing);

/* Frees the channel and retires its filters. */
void fir_bank_remove(FirBank *bank, FirBankChannel *channel);

/* A filter that the bank has finished with, for the caller to free, or NULL. */
FirBankFilter *fir_bank_take_retired(FirBank *bank);

/* Moves the mixers from the position on. Unless it is continuous, their phase glides to that of the
 * definition in 10 ms. A pinned filter that is not continuous keeps its own frequency. */
void fir_bank_retune(FirBank *bank, FirBankChannel *channel, const FirBankMixing *mixing);

/* False during a fade, which another filter would cut short with a click. */
bool fir_bank_can_replace(const FirBankChannel *channel);

/* Runs `filter` beside the channel's own until it has heard enough input, and then fades to it: in
 * 10 ms if the taps are the same, else in 50 ms. With another decimation or `iq` the channel
 * switches instead, at the end of a call. Other channels do not notice. False, with the filter
 * still the caller's, when memory is short. */
bool fir_bank_replace(FirBank *bank, FirBankChannel *channel, FirBankFilter *filter);

/* The number of the next input frame. */
uint64_t fir_bank_position(const FirBank *bank);

/* The position after the last frame that was not given as silence, or 0 if there was none. */
uint64_t fir_bank_sound_end(const FirBank *bank);

/* Forgets all input and completes all changes. The next frame is number `position`. */
void fir_bank_reset(FirBank *bank, uint64_t position);

/* How many frames the channel gives if fir_bank_process() is called with these arguments next. */
size_t fir_bank_due(const FirBank *bank, const FirBankChannel *channel, size_t frames, bool drain);

/* True only if no channel has any frames due, which it tells without looking at each. */
bool fir_bank_only_gathers(const FirBank *bank, size_t frames, bool drain);

/* Takes up to FIR_BANK_MAX_FRAMES, with NaN and infinity as 0, or silence if `input` is NULL.
 * Output may come a block at a time; `drain` also gives what an unfinished block allows, at the
 * cost of a whole one. `outputs` lists every channel, or none if it only gathers. True if a channel
 * has switched its decimation or `iq`: a call without frames then gives what it has in the new
 * format. */
bool fir_bank_process(FirBank *bank, const void *input, size_t frames, bool drain,
                      const FirBankOutput *outputs, size_t count);

/* Takes any number of frames of silence at no cost, drops the output that draining would give, and
 * completes all changes. No channel may have sound left to give: see fir_bank_channel_end(). */
void fir_bank_skip(FirBank *bank, uint64_t frames);

typedef struct {
    unsigned decimation; /* of the next frame */
    bool iq;             /* likewise */
    size_t lag;          /* draining gives frame m once input frame m D + lag is in */
    size_t latency;      /* the most input frames by which the output is ever behind */
    size_t tail;         /* the most input frames by which the output outlasts the input */
} FirBankChannelInfo;

/* It covers both filters during a change. */
const FirBankChannelInfo *fir_bank_channel_info(const FirBankChannel *channel);

/* The number m of the channel's next frame. */
uint64_t fir_bank_channel_next(const FirBankChannel *channel);

/* The position m D of the first frame that no input before `position` reaches. */
uint64_t fir_bank_channel_end(const FirBankChannel *channel, uint64_t position);
