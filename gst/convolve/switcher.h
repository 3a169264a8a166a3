/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* The streaming thread's side of a filter change. It takes an instance from the worker, hands it
 * the chain's history piece by piece, has the worker prime it, and closes the last small distance
 * itself. It also asks for an instance planned anew when the buffers are no longer the size that
 * the running one was built for. */
#pragma once

#include "gst/convolve/processor.h"
#include "gst/convolve/worker.h"

typedef struct {
    unsigned count;
    unsigned window; /* the count at which to judge */
    guint64 frames;
    size_t favourite; /* the size of most buffers, if any is */
    unsigned lead;
    size_t largest;
    FirCallSize judged; /* when last judged */
} FirSizeWatch;

typedef struct {
    FirWorker *worker;     /* set once: other threads read it */
    FirInstance *instance; /* on its way in */
    gboolean lent;         /* to the worker */
    gboolean begun;        /* its history is a part of the chain's... */
    unsigned epoch;        /* ...as that was in this epoch */
    size_t backlog;        /* when it was last lent */
    guint64 waited;        /* frames played since the worker has had news */
    FirSizeWatch sizes;
} FirSwitcher;

/* Tells the worker what `instance` runs on, as the one that is to be replaced next. */
void fir_switcher_follow(FirSwitcher *swap, const FirInstance *instance);

/* Call before each buffer, of `frames`, is written to the chain. Gives the caller an instance that
 * is ready for fir_processor_fade_to(), or NULL. Waits only if the stream would otherwise run
 * further ahead of the priming than the history reaches. */
FirInstance *fir_switcher_poll(FirSwitcher *swap, const FirProcessor *chain, guint64 frames);

/* Notes the size of a buffer, before it is written to the chain. */
void fir_switcher_watch_size(FirSwitcher *swap, const FirProcessor *chain, size_t frames);

/* For when nothing is playing. Waits for the worker, and gives the caller the instance of the
 * newest request, good for its IR alone, or NULL if there was none. */
FirInstance *fir_switcher_finish(FirSwitcher *swap);

/* Drops the change that is under way and stops the worker. */
void fir_switcher_stop(FirSwitcher *swap);
