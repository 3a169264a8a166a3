/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* Watches the sizes of the buffers, so that a filter can be planned anew when they change. Belongs
 * to the streaming thread. */
#pragma once

#include <glib.h>

#include "dsp/convolver/convolver.h"

/* The buffers of the first window. Each new plan doubles it, up to the last. */
#define FIR_FIRST_SIZE_WINDOW 16

/* Zeroed, it has seen nothing. */
typedef struct {
    unsigned count;
    unsigned window; /* the count at which to judge */
    unsigned lead;   /* of the favourite over all other sizes: Boyer and Moore's majority vote */
    size_t favourite;
    size_t largest;
    guint64 frames;
    FirCallSize usual; /* as last judged; 0 frames before that */
} FirSizeWatch;

typedef enum {
    FIR_SIZES_WANDER,   /* about a mean that has not moved far */
    FIR_SIZES_CONSTANT, /* all were of the usual size */
    FIR_SIZES_CHANGED,  /* `usual` is new */
} FirSizeVerdict;

/* True when the window is full. The caller then judges it, or not, and starts the next. */
static inline gboolean fir_size_watch_note(FirSizeWatch *watch, size_t frames)
{
    if (watch->lead == 0)
        watch->favourite = frames;
    watch->lead += frames == watch->favourite ? 1 : -1;
    watch->frames += frames;
    watch->largest = MAX(watch->largest, frames);
    return ++watch->count >= MAX(watch->window, FIR_FIRST_SIZE_WINDOW);
}

FirSizeVerdict fir_size_watch_judge(FirSizeWatch *watch);

/* `replanning` says that the verdict has led to a search for a plan. That doubles the window, so
 * that sizes which keep changing do not keep the worker busy. */
void fir_size_watch_next_window(FirSizeWatch *watch, gboolean replanning);
