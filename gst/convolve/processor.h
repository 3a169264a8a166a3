/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* The signal path: input -> history -> instance -> dry and wet -> fade from the old instance ->
 * output.
 *
 * Input is written and output is taken at their own pace; the difference is the frames held. The
 * chain knows no buffers and no time, and belongs to the streaming thread. */
#pragma once

#include "gst/convolve/instance.h"
#include "gst/convolve/mix.h"

typedef struct {
    FirInstance *instance;
    FirInstance *fading;  /* the one before, while it is still heard */
    FirInstance *retired; /* a list of those no longer heard, for the caller to take and free */
    FirRamp fade;         /* the share of `instance` */
    FirRamp dry;
    FirRamp wet;
    gint64 position;  /* the next output frame */
    gint64 sound_end; /* input from here on was declared silent */
    unsigned epoch;   /* changes when the history does, other than by growing */
} FirProcessor;

/* Starts from silence with `instance`, which it takes and which may be NULL or not yet built. */
void fir_processor_set_instance(FirProcessor *chain, FirInstance *instance);

/* Forgets all input, and ends a fade. */
void fir_processor_reset(FirProcessor *chain);

/* Takes an instance that has the chain's history and has caught up with it. Not during a fade. */
void fir_processor_fade_to(FirProcessor *chain, FirInstance *instance, guint64 frames);

/* Gains move to new values over `frames`. */
void fir_processor_set_gains(FirProcessor *chain, double dry, double wet, guint64 frames);

static inline size_t fir_processor_held(const FirProcessor *chain)
{
    return MAX(chain->instance->history.end - chain->position, 0);
}

/* The frames that are held in steady running. */
static inline size_t fir_processor_hold(const FirProcessor *chain)
{
    return MAX(chain->instance->hold, chain->fading ? chain->fading->hold : 0);
}

/* Those of them that depend on input still to come. */
static inline size_t fir_processor_delay(const FirProcessor *chain)
{
    return MAX(chain->instance->delay, chain->fading ? chain->fading->delay : 0);
}

/* The frames that ring on after the last input frame. */
size_t fir_processor_tail(const FirProcessor *chain);

/* The frames of silent input after which all that is held, or comes out, is silent too. */
guint64 fir_processor_ringing(const FirProcessor *chain);

/* Whether output equals input: there is no filter, no fade and nothing held. */
static inline gboolean fir_processor_is_idle(const FirProcessor *chain)
{
    return !chain->instance->ir && !chain->fading && fir_processor_held(chain) == 0;
}

/* Says that frames went past the chain, while it was idle or no longer ringing. */
void fir_processor_bypass(FirProcessor *chain);

/* Takes up to `frames` of `audio` from `first` on, or of silence if that is NULL, and returns how
 * many. No more than the hold may be held before. Adds to *non_finite. */
size_t fir_processor_write(FirProcessor *chain, const FirMapping *audio, size_t first,
                           guint64 frames, size_t *non_finite);

/* Convolves up to `frames` into the instance's planes and returns how many. All of them must be
 * mixed next, in one piece or more. Frames within the delay of the input's end are worked out as if
 * silence followed, and after those the chain must be reset or rewound. */
size_t fir_processor_convolve(FirProcessor *chain, size_t frames);
void fir_processor_mix(FirProcessor *chain, size_t first, size_t frames);

/* Takes back the silence that was assumed, so that the input can carry on. */
void fir_processor_rewind(FirProcessor *chain);
