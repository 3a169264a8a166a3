/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* The curves of one path, as arrays of FirPoint in rising x. A y that is not finite is a gap. */
#pragma once

#include <glib.h>

#include "dsp/core/types.h"

typedef struct {
    double x, y;
} FirPoint;

typedef struct {
    double from, to;
} FirSpan;

typedef struct {
    int rate;
    size_t delay; /* the tap that is at time zero */
} FirTimeBase;

/* The magnitude in dB and the group delay in ms over `hertz`, in even steps of log frequency. Each
 * point is a mean, weighted by power, over its step or over `octaves` if that is wider. The group
 * delay has gaps where the path passes next to nothing. FALSE if memory is short. */
gboolean fir_frequency_curves(const FirPath *path, FirTimeBase time, FirSpan hertz, double octaves,
                              GArray *magnitude, GArray *group_delay);

/* The taps from `from` up to `to` over ms. Where they are many, the extremes of each group. */
void fir_impulse_curve(const FirPath *path, FirTimeBase time, size_t from, size_t to,
                       GArray *curve);

/* Schroeder's curve: the energy still to come, in dB, over seconds. */
void fir_decay_curve(const FirPath *path, FirTimeBase time, GArray *curve);
