/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* One filter, ready to run on one stream: its convolver, a history long enough for it, and planes
 * for its output.
 *
 * Output frame i is y[i + D], which the convolver gives while it takes input frame i + D + L. A
 * instance remembers how far it has read, so two of different D and L can render the same frames
 * from one history. An instance without an IR copies its input. One thread at a time may use an
 * instance. */
#pragma once

#include "dsp/convolver/convolver.h"
#include "gst/convolve/audio-buffer.h"
#include "gst/convolve/history.h"
#include "gst/ir/ir.h"

/* All that an instance depends on besides its IR. */
typedef struct {
    FirFormat format; /* of the input */
    FirMethod method;
    size_t max_latency; /* frames */
    size_t fft_size;
    FirCallSize buffers;
    size_t old_hold; /* what the instance that this one replaces holds back */
} FirInstanceSetup;

typedef struct FirInstance FirInstance;

struct FirInstance {
    FirIr *ir;
    gboolean retuned;  /* it only replaces the same filter, planned for other buffers */
    FirInstance *next; /* for its owner's list */

    /* From fir_instance_plan() on. */
    FirInstanceSetup setup;
    FirFilter *filter; /* until it is built */
    FirConvolverInfo info;
    unsigned outputs;
    double gain_db;
    size_t taps;  /* M, or 0 without an IR */
    size_t delay; /* D */
    size_t hold;  /* D + L */
    size_t tail;  /* M - 1 - D */

    /* From fir_instance_build() on. */
    gboolean built;
    FirConvolver *convolver;
    FirHistory history;
    FirPlanes output;
    void *planes[FIR_MAX_CHANNELS]; /* of `output`, each of history.chunk frames */
    gint64 origin;                  /* the first frame that the convolver took */
    gint64 fed;                     /* the next that it takes */
};

/* `ir` may be NULL; the instance adds a reference. */
FirInstance *fir_instance_new(FirIr *ir);

/* Takes NULL too. */
void fir_instance_free(FirInstance *instance);

/* Fits the IR to the stream and finds what would run. Once for each instance. */
gboolean fir_instance_plan(FirInstance *instance, const FirInstanceSetup *setup, GError **error);

/* Makes a planned instance ready to run, from frame 0, on buffers of that size. */
gboolean fir_instance_build(FirInstance *instance, FirCallSize buffers, GError **error);

/* Whether an instance built anew would clearly do better on buffers of this size, at the same
 * latency.
 */
gboolean fir_instance_wants_retuning(const FirInstance *instance, FirCallSize buffers);

/* Whether buffers of this size could end on the convolver's blocks, but the latest did not. */
gboolean fir_instance_is_off_its_blocks(const FirInstance *instance, size_t buffer_frames);

/* Forgets all input. The instance will read from frame `first` at the latest, and have a block
 * boundary at `boundary`, which is no earlier. */
void fir_instance_restart(FirInstance *instance, gint64 first, gint64 boundary);

/* How much of `history` fir_instance_catch_up() would read. */
size_t fir_instance_backlog(const FirInstance *instance, const FirHistory *history,
                            gint64 position);

/* Reads all of `history` that it can without passing output frame `position`. */
void fir_instance_catch_up(FirInstance *instance, const FirHistory *history, gint64 position);

/* Writes output frames from `position` on to `planes`. Positions never go back. If the frames
 * depend on input past the history's end, that is taken as silence, and the instance must be
 * restarted before more is written there. */
void fir_instance_render(FirInstance *instance, const FirHistory *history, gint64 position,
                         size_t frames);
