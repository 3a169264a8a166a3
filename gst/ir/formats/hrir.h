/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* Head-related impulse responses, measured from many directions, as a response that turns any
 * speaker layout into binaural stereo. */
#pragma once

#include "gst/ir/model/response.h"

#define FIR_EARS 2 /* left, then right */

/* As the listener sees it: x is ahead, y to the left, and z up. */
typedef struct {
    double x, y, z;
} FirVector;

typedef struct {
    FirVector direction; /* of length 1, or 0 if the measurement has none */
    double distance;
    size_t delays[FIR_EARS]; /* frames of silence before the taps */
} FirHrirMeasurement;

typedef struct {
    char *path; /* for warnings */
    FirHrirMeasurement *measurements;
    size_t count;
    size_t length;     /* of each response, without its delay */
    const float *taps; /* by measurement, then by ear */
    gpointer owner;    /* of the taps */
    GDestroyNotify free_owner;
} FirHrirSet;

/* Angles are in degrees, and azimuth turns to the left. */
FirVector fir_direction(double azimuth, double elevation);

/* Takes what `set` points to. It has a measurement with a direction, and its taps are valid and,
 * with their delays, within the limits for 7.1. */
FirResponse *fir_hrir_response_new(const FirHrirSet *set, int rate);
