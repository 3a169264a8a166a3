/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* Gains that move in straight lines, and the mixing of interleaved floats by them. */
#pragma once

#include "gst/convolve/channel-map.h"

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

/* 1 minus the gain. */
static inline FirRamp fir_ramp_complement(const FirRamp *ramp)
{
    return (FirRamp){1 - ramp->target, -ramp->step, ramp->remaining};
}

/* Heads for `gain` from where the ramp stands. With 0 `frames` it is there at once. */
static inline void fir_ramp_aim(FirRamp *ramp, double gain, guint64 frames)
{
    if (gain != ramp->target || frames == 0)
        *ramp = fir_ramp_new(fir_ramp_after(ramp, 0), gain, frames);
}

static inline double fir_sample_get(FirPrecision precision, const void *samples, size_t index)
{
    return precision == FIR_F32 ? ((const float *)samples)[index]
                                : ((const double *)samples)[index];
}

static inline void fir_sample_set(FirPrecision precision, void *samples, size_t index, double value)
{
    if (precision == FIR_F32)
        ((float *)samples)[index] = (float)value;
    else
        ((double *)samples)[index] = value;
}

/* What is mixed in: interleaved floats, their way to the other side's channels, and their gain. */
typedef struct {
    const void *samples;
    const FirChannelMap *map;
    FirRamp gain;
} FirMixInput;

/* own = own * own_gain + other. The first frame gets the gains after one step. Leaves the
 * floating-point mode as found. */
void fir_mix(FirPrecision precision, void *own, FirRamp own_gain, FirMixInput other, size_t frames);

/* samples *= gain, likewise. */
void fir_scale(FirPrecision precision, void *samples, unsigned channels, FirRamp gain,
               size_t frames);
