/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* Gains that move in straight lines, and the mixing of planes by them. */
#pragma once

#include <glib.h>

#include "dsp/core/types.h"

typedef struct {
    double target;
    double step;
    guint64 remaining; /* frames until the target is reached */
} FirRamp;

static inline FirRamp fir_ramp_new(double from, double to, guint64 frames)
{
    return (FirRamp){to, frames ? (to - from) / (double)frames : 0, frames};
}

/* The gain once `frames` more have passed. */
static inline double fir_ramp_after(const FirRamp *ramp, guint64 frames)
{
    return frames < ramp->remaining ? ramp->target - ramp->step * (double)(ramp->remaining - frames)
                                    : ramp->target;
}

static inline void fir_ramp_advance(FirRamp *ramp, guint64 frames)
{
    ramp->remaining -= MIN(frames, ramp->remaining);
}

static inline gboolean fir_ramp_rests_at(const FirRamp *ramp, double gain)
{
    return ramp->remaining == 0 && ramp->target == gain;
}

/* One side of a mix. */
typedef struct {
    void *const *planes;
    unsigned channels;
    size_t first; /* frame */
    FirRamp gain;
} FirMixSide;

/* own = own * its gain + other * its gain. A mono `other` goes to every channel; else each channel
 * goes to the one of its number, if any. Leaves the floating-point mode as found. */
void fir_mix(FirPrecision precision, const FirMixSide *own, const FirMixSide *other, size_t frames);
