/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* A bank that is fed noise, and keeps what its channels give to judge it by the definition. */
#pragma once

#include "tests/dsp/bank/definition.h"
#include "tests/dsp/kernels/support.h"

#define BANK_SCENE_CHANNELS 6
#define BANK_ALLOWED_DB (-110)

typedef struct {
    FirBankChannel *channel; /* NULL if there is none */
    FirBankTuning tuning;    /* owns its taps */
    float *output;           /* since the tuning */
    uint64_t first;
    size_t count;
} BankTrack;

typedef struct {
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

/* Drains, then tunes a track's channel, or a new one, and commits. Takes the taps. */
void bank_scene_tune(BankScene *scene, size_t index, FirBankTuning tuning);
void bank_scene_remove(BankScene *scene, size_t index);

/* One call with the next frames of the input, which past its end is silence. It requires that each
 * channel gives what is due and is no further behind than its latency. */
void bank_scene_call(BankScene *scene, size_t frames, bool drain);

/* Calls of random sizes up to frame `end` of the input, a few of which drain. */
void bank_scene_play(BankScene *scene, size_t end);

/* Of all that the track has given since its tuning, but for the first `skipped` frames. */
double bank_scene_error_db(const BankScene *scene, size_t index, size_t skipped);
