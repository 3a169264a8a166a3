/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* The signal path:
 *
 *     input -> history -> instance -> dry and wet -> fade from the old instance -> bypass -> output
 *
 * Input is written and output is taken at their own pace; the difference is the frames held. The
 * processor knows no buffers and no time. It belongs to the streaming thread, and its fields to
 * this header's functions. */
#pragma once

#include "gst/convolve/instance.h"
#include "gst/convolve/mix.h"

typedef enum {
    FIR_CONVOLVER_RUNNING,
    FIR_CONVOLVER_IDLE,        /* bypassed: it is given no input */
    FIR_CONVOLVER_CATCHING_UP, /* after that, it reads the history bit by bit */
} FirConvolverState;

typedef struct {
    FirInstance *active;
    const FirInstanceInfo *info; /* of the active instance, as is the history */
    FirHistory *history;
    FirInstance *fading;  /* the one before, while it is still heard */
    FirInstance *retired; /* a list of those no longer heard */
    size_t latency;       /* the larger of the two instances' */
    gint64 position;      /* the next output frame */
    gint64 sound_end;     /* input from here on was declared silent */
    gboolean has_sound;   /* since it last started from silence */
    gboolean steady;      /* see fir_processor_is_steady() */
    FirConvolverState state;
    FirRamp dry;
    FirRamp wet;
    FirRamp filtered; /* 0 when bypassed */

    unsigned epoch;   /* changes when the history does, other than by growing */
    gboolean warming; /* the fade has yet to start */
    gint64 warm_at;   /* the output frame from which the active instance is heard in full */
    FirRamp fade;     /* its share */
    FirChannelMap fade_map;
    double
        residue[FIR_MAX_CHANNELS]; /* what the fade made of the latest frame, less the active's */
} FirProcessor;

void fir_processor_init(FirProcessor *self);

/* Starts from silence with `instance`, which it takes and which may be NULL or not yet built. */
void fir_processor_set_instance(FirProcessor *self, FirInstance *instance);

/* Builds that instance. All functions below the accessors need a built one. */
gboolean fir_processor_build(FirProcessor *self, FirCallSize buffers, GError **error);

/* Forgets all input, and ends a fade. */
void fir_processor_reset(FirProcessor *self);

/* The instances that are no longer heard, as a list for the caller to own. */
static inline FirInstance *fir_processor_take_retired(FirProcessor *processor)
{
    return processor->retired ? g_steal_pointer(&processor->retired) : NULL;
}

/* Both are NULL without an instance, and valid until it is retired and taken. */
static inline const FirInstance *fir_processor_active(const FirProcessor *processor)
{
    return processor->active;
}

static inline const FirInstanceInfo *fir_processor_info(const FirProcessor *processor)
{
    return processor->info;
}

static inline gboolean fir_processor_is_built(const FirProcessor *processor)
{
    return processor->history != NULL;
}

static inline gboolean fir_processor_has_sound(const FirProcessor *processor)
{
    return processor->has_sound;
}

/* The frames that are held in steady running. */
static inline size_t fir_processor_latency(const FirProcessor *processor)
{
    return processor->latency;
}

/* Those of them that depend on input still to come. */
size_t fir_processor_delay(const FirProcessor *self);

/* The frames that ring on after the last input frame. */
size_t fir_processor_tail(const FirProcessor *self);

/* What an instance that is to take over has to follow. */
typedef struct {
    const FirHistory *history;
    gint64 position; /* the next output frame */
    unsigned epoch;  /* changes when the history does, other than by growing */
} FirProcessorView;

static inline FirProcessorView fir_processor_view(const FirProcessor *processor)
{
    return (FirProcessorView){processor->history, processor->position, processor->epoch};
}

static inline size_t fir_processor_held(const FirProcessor *processor)
{
    return MAX(processor->history->end - processor->position, 0);
}

/* Whether a new instance is warming up or fading in. */
static inline gboolean fir_processor_is_changing(const FirProcessor *processor)
{
    return processor->fading != NULL;
}

/* Whether output equals input: there is no filter, and nothing fades, rings or is held. */
static inline gboolean fir_processor_is_idle(const FirProcessor *processor)
{
    return !processor->info->ir && !processor->fading && fir_processor_held(processor) == 0 &&
           fir_instance_ringing_end(processor->active) == 0;
}

/* Whether the output is the active filter's on the history, so that another instance of that filter
 * can take over unheard. */
gboolean fir_processor_is_settled(const FirProcessor *self);

/* Takes an instance that has the processor's history and has caught up with it. Not during a fade.
 * The old one is heard alone until fir_processor_start_fade(), unless no fade is called for. One
 * that was still waiting for its fade is retired. */
void fir_processor_take_over(FirProcessor *self, FirInstance *instance);

static inline gboolean fir_processor_is_warming(const FirProcessor *processor)
{
    return processor->warming;
}

/* While it is warming: the instance that is heard meanwhile. */
const FirInstanceInfo *fir_processor_heard(const FirProcessor *self);

/* While it is warming: the output frames until a fade would leave no hole in the sound. */
guint64 fir_processor_warm_up(const FirProcessor *self);
void fir_processor_start_fade(FirProcessor *self, guint64 frames);

/* Gains move to new values over `frames`. */
static inline void fir_processor_set_gains(FirProcessor *processor, double dry, double wet,
                                           guint64 frames)
{
    fir_ramp_aim(&processor->dry, dry, frames);
    fir_ramp_aim(&processor->wet, wet, frames);
}

/* Whether no bypass is heard or under way. */
static inline gboolean fir_processor_is_filtering(const FirProcessor *processor)
{
    return fir_ramp_rests_at(&processor->filtered, 1);
}

/* Fades to the input, or back, over `fade` frames. Unless it is filtering and is to go on, call it
 * before each write of `frames`: the way back takes some of those calls to catch up. */
void fir_processor_set_bypass(FirProcessor *self, gboolean bypass, guint64 fade, guint64 frames);

/* The frames of silent input after which all that is held, or comes out, is silent too. */
guint64 fir_processor_ringing(const FirProcessor *self);

/* Says that frames went past the processor, while it was idle or, if they were `silent`, no longer
 * rang. */
void fir_processor_skip(FirProcessor *self, gboolean silent);

/* Takes up to `frames` of `audio` from `first` on, or of silence if that is NULL, and returns how
 * many. No more than the latency may be held before. Adds to *non_finite. */
size_t fir_processor_write(FirProcessor *self, const FirMapping *audio, size_t first, size_t frames,
                           size_t *non_finite);

/* Room for the output of one fir_processor_convolve(). */
void *fir_processor_scratch(FirProcessor *self);

/* Convolves up to `frames` into `output` and returns how many. All of them must be mixed next, in
 * one piece or more, where they are. Frames within the delay of the input's end are worked out as
 * if silence followed, and after those the processor must be reset or rewound. */
size_t fir_processor_convolve(FirProcessor *self, void *output, size_t frames);
void fir_processor_mix(FirProcessor *self, void *output, size_t first, size_t frames);

/* Whether fir_processor_run() may be used: one filter plays, on as many outputs as inputs, and
 * holds nothing back. It turns false by itself, and true only in fir_processor_check_steady(). */
static inline gboolean fir_processor_is_steady(const FirProcessor *processor)
{
    return processor->steady;
}

void fir_processor_check_steady(FirProcessor *self);

/* The short way: writes, convolves and mixes `frames` of interleaved floats where they are. Returns
 * how many samples were not finite. */
size_t fir_processor_run(FirProcessor *self, void *samples, size_t frames);

/* Takes back the silence that was assumed, so that the input can carry on. */
void fir_processor_rewind(FirProcessor *self);

/* Plays what still rings, before the gains, into *ringing. That stays NULL if the sound has ended,
 * and is empty if it goes on without ringing. No frames may be held, and the processor must be
 * reset after it. False when memory is short. */
gboolean fir_processor_ring_out(FirProcessor *self, FirRinging **ringing);

/* Has `ringing`, from other caps, sound on as the filter's own. It must follow a reset. False when
 * memory is short. */
gboolean fir_processor_ring_on(FirProcessor *self, const FirRinging *ringing);
