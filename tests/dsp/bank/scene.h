/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* A bank that is fed noise, and keeps what its channels give to judge it by the definition. */
#pragma once

#include "dsp/bank/prepare.h"
#include "tests/dsp/bank/definition.h"
#include "tests/dsp/kernels/support.h"

#define BANK_SCENE_CHANNELS 12
#define BANK_ALLOWED_DB (-110)

typedef struct {
    FirBankChannel *channel;     /* NULL if there is none */
    FirBankTuning tuning;        /* owns its taps */
    const FirBankFilter *filter; /* the latest */
    float *output;               /* since the tuning, in its format */
    uint64_t first;
    size_t count;
} BankTrack;

typedef struct {
    FirBankConfig config;
    FirBank *bank;
    BankInput input;
    float *samples; /* those of `input` */
    size_t fed;
    BankTrack tracks[BANK_SCENE_CHANNELS];
} BankScene;

/* The input is `frames` of noise from frame `start` on. */
BankScene *bank_scene_new(FirBankConfig config, uint64_t start, size_t frames);
void bank_scene_free(BankScene *scene);

/* Any filter up to `longest` taps, perhaps symmetric, and any frequency. The decimation divides
 * 48000. */
FirBankTuning bank_random_tuning(size_t longest, unsigned rate);

/* F32 on the best instruction set, with one complex signal. */
FirBankConfig bank_iq_config(unsigned rate);

/* Replaces the input by a tone in each signal: complex, or the real part of that. */
void bank_scene_set_tone(BankScene *scene, double frequency);

/* Gives `count` tracks from `index` on a tuning each, and a channel if they have none. It takes the
 * taps, and plays on while a fade is in the way. Other tracks are reviewed. */
void bank_scene_tune_all(BankScene *scene, size_t index, const FirBankTuning *tunings,
                         size_t count);
void bank_scene_tune(BankScene *scene, size_t index, FirBankTuning tuning);
void bank_scene_remove(BankScene *scene, size_t index);

/* Frees the filters that the bank has finished with. */
void bank_scene_release_retired(BankScene *scene);

/* One call with the next frames of the input, which past its end is silence. It requires that each
 * channel gives what is due and is no further behind than its latency. */
void bank_scene_call(BankScene *scene, size_t frames, bool drain);

/* Calls of random sizes up to frame `end` of the input, a few of which drain. */
void bank_scene_play(BankScene *scene, size_t end);

/* Of all that the track has given since its tuning, from frame `from` of the input on. */
double bank_scene_error_db(const BankScene *scene, size_t index, size_t from);
