/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* Brings `dry` and `wet` to the chain: ramped, and read from a GstController on a fixed grid, so
 * that a curve sounds the same at any buffer size. Belongs to the streaming thread. */
#pragma once

#include "gst/convolve/processor.h"
#include "gst/convolve/properties.h"

typedef struct {
    GstObject *owner; /* of the properties */
    const FirSettings *settings;
    gboolean heard;    /* a frame has left since the last restart */
    size_t until_sync; /* frames */
} FirGains;

/* The next values are taken at once, not ramped. */
static inline void fir_gains_restart(FirGains *gains)
{
    gains->heard = FALSE;
    gains->until_sync = 0;
}

/* Aims the chain's gains for the next `frames`, and returns for how many of them that holds.
 * `stream_time` is that of the first, or NONE to leave the controller alone. Hold no lock. */
size_t fir_gains_aim(FirGains *gains, FirProcessor *chain, GstClockTime stream_time, size_t frames);
