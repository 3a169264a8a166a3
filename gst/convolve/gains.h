/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* Brings `dry`, `wet`, `output-gain` and `bypass` to the processor. The gains are ramped, and read
 * from a GstController on a fixed grid, so that a curve sounds the same at any buffer size. Belongs
 * to the streaming thread. */
#pragma once

#include "gst/convolve/advice.h"
#include "gst/convolve/processor.h"

typedef struct {
    GstObject *owner; /* of the properties */
    const FirSettings *settings;
    gboolean heard; /* a frame has left since the last restart */
    double dry;     /* the properties as last applied */
    double wet;
    double output_db;
    size_t until_sync; /* frames */
    FirAdvice *advice;
} FirGains;

/* The next values are taken at once, not ramped. */
static inline void fir_gains_restart(FirGains *gains)
{
    gains->heard = FALSE;
    gains->until_sync = 0;
}

/* Whether a controller is to be read. It takes no lock where none was ever bound. */
static inline gboolean fir_gains_are_controlled(const FirGains *gains)
{
    return g_atomic_pointer_get(&gains->owner->control_bindings) &&
           gst_object_has_active_control_bindings(gains->owner);
}

/* Whether the processor has been given the properties' present values. */
static inline gboolean fir_gains_are_current(const FirGains *gains)
{
    const FirSettings *settings = gains->settings;

    return gains->heard && settings->dry == gains->dry && settings->wet == gains->wet &&
           settings->output_gain == gains->output_db;
}

/* Whether the next buffer can do without both calls below, if no bypass is under way. */
static inline gboolean fir_gains_are_steady(const FirGains *gains)
{
    return fir_gains_are_current(gains) && !gains->settings->bypass &&
           !fir_gains_are_controlled(gains);
}

/* Aims the processor's gains for the next `frames`, and returns for how many of them that holds.
 * `stream_time` is that of the first, or NONE to leave the controller alone. Hold no lock. */
size_t fir_gains_aim(FirGains *gains, FirProcessor *processor, GstClockTime stream_time,
                     size_t frames);

/* Goes before `frames` of input are written to the processor or go past it. */
void fir_gains_follow_bypass(FirGains *gains, FirProcessor *processor, guint64 frames);
