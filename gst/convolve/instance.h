/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* One filter, built for one stream: its convolver and an input history long enough for it.
 *
 * With D its delay and L the convolver's block latency, output frame i is y[i + D], which the
 * convolver gives while it takes input frame i + D + L. An instance remembers how far it has read,
 * so two of different D and L can render the same frames from one history. An instance without an
 * IR copies its input. One thread at a time may use an instance. */
#pragma once

#include "dsp/convolver/convolver.h"
#include "gst/convolve/audio-buffer.h"
#include "gst/convolve/history.h"
#include "gst/convolve/ringing.h"
#include "gst/ir/ir.h"

/* All that an instance depends on besides its IR. */
typedef struct {
    FirFormat format; /* of the input */
    FirIsa isa;
    FirPool *pool; /* may be NULL; must outlive the instance */
    FirMethod method;
    size_t max_latency; /* frames */
    size_t fft_size;
    FirCallSize buffers;
    size_t old_latency; /* frames that are buffered when this instance takes over */
} FirInstanceSetup;

/* What is known of an instance. All lengths are in frames at the stream's rate. */
typedef struct {
    FirIr *ir;          /* NULL for no filter */
    gboolean replanned; /* it only replaces the same filter, planned for other buffers */
    gboolean built;

    /* From fir_instance_plan() on. */
    size_t latency; /* D + L */
    size_t tail;    /* M - 1 - D */
    FirInstanceSetup setup;
    size_t taps;     /* M, or 0 without an IR */
    size_t ir_delay; /* what is taken out of the output */
    size_t delay;    /* D: that less the leading zeros, which need no input ahead */
    double gain_db;
    FirRouting routing;
    FirConvolverInfo plan;
    FirChannelLayout outputs;
    gboolean outputs_are_ways; /* they have no positions, and are not the input's channels */

    /* From fir_instance_build() on. */
    size_t build_up;          /* the past that it must know to be heard in full; at most `tail` */
    FirChannelMap dry_map;    /* from the input to the outputs, by number */
    FirChannelMap bypass_map; /* likewise, by position */
} FirInstanceInfo;

typedef struct FirInstance FirInstance;

/* `ir` may be NULL; the instance adds a reference. */
FirInstance *fir_instance_new(FirIr *ir, gboolean replanned);

/* Takes NULL too. */
void fir_instance_free(FirInstance *self);

/* Both are valid as long as the instance is. The history needs a built one. */
const FirInstanceInfo *fir_instance_info(const FirInstance *self);
FirHistory *fir_instance_history(FirInstance *self);

/* What a planned instance will run, until it is built. NULL without an IR. */
const FirFilter *fir_instance_filter(const FirInstance *self);

/* Room for one chunk of its history's, as output frames. */
void *fir_instance_scratch(FirInstance *self);

/* A list that takes no allocation. The first takes `self`, or NULL; the second gives one up, or
 * returns NULL. */
void fir_instance_push(FirInstance **list, FirInstance *self);
FirInstance *fir_instance_pop(FirInstance **list);

/* The outputs that `ir`, or NULL, has on a stream of `format`, or 0 if it cannot serve that. */
unsigned fir_instance_outputs_for(const FirIr *ir, const FirFormat *format);

/* Prepares the IR for the stream and finds what would run. Once for each instance. */
gboolean fir_instance_plan(FirInstance *self, const FirInstanceSetup *setup, GError **error);

/* Makes a planned instance ready to run, from frame 0, on buffers of that size. */
gboolean fir_instance_build(FirInstance *self, FirCallSize buffers, GError **error);

/* Whether one built anew would clearly do better on buffers of this size, at the same latency. It
 * searches for a plan, and may be called while another thread runs the instance. */
gboolean fir_instance_wants_replanning(const FirInstance *self, FirCallSize buffers);

/* Whether buffers of this size could end on the convolver's blocks, but the latest did not. */
gboolean fir_instance_is_off_its_blocks(const FirInstance *self, size_t buffer_frames);

/* Takes `ringing`, in the format of its output, and adds that to the output from frame 0 on. NULL
 * drops what it has. */
void fir_instance_set_ringing(FirInstance *self, FirRinging *ringing);

/* The output frame at which that ends, or 0. */
gint64 fir_instance_ringing_end(const FirInstance *self);

/* Forgets all input, and will read `history` again as far back as output frame `position` needs. If
 * that history is truncated within reach, its start is faded in: the edge would come out as a
 * click. The convolver gets a block boundary at the history's end. */
void fir_instance_restart(FirInstance *self, const FirHistory *history, gint64 position);

/* The output frames from which that fade is no longer heard as a hole, and no longer heard at all.
 * Both lie far in the past if there is no such fade. */
gint64 fir_instance_audible_from(const FirInstance *self);
gint64 fir_instance_exact_from(const FirInstance *self);

/* Whether it has read past the end of `history`, taking that for silence. */
gboolean fir_instance_is_ahead(const FirInstance *self, const FirHistory *history);

/* The frames of `history` that it could read without passing output frame `position`. */
size_t fir_instance_backlog(const FirInstance *self, const FirHistory *history, gint64 position);

/* Reads up to `most` frames of that backlog. */
void fir_instance_catch_up(FirInstance *self, const FirHistory *history, gint64 position,
                           size_t most);

/* Writes output frames from `position` on. Positions never go back. If the frames depend on input
 * past the history's end, that is taken as silence, and the instance must be restarted before more
 * is written there. */
void fir_instance_render(FirInstance *self, const FirHistory *history, gint64 position,
                         void *output, size_t frames);

/* The short way, for the `frames` that it would read next from the history: it takes them from
 * `input`. It must have an IR and no latency, be exact, and carry no ringing. */
void fir_instance_run(FirInstance *self, const void *input, void *output, size_t frames);
