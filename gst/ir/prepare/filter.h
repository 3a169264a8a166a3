/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* The settings that turn a response into the filter for one stream, and that filter. */
#pragma once

#include <gst/audio/audio.h>

#include "dsp/core/types.h"

typedef enum {
    FIR_ROUTING_AUTO,
    FIR_ROUTING_PER_CHANNEL,
    FIR_ROUTING_MATRIX,
    FIR_ROUTING_HESUVI,
    FIR_ROUTING_TRUE_STEREO,
} FirRouting;

/* As the property has it. */
const char *fir_routing_name(FirRouting routing);

typedef enum {
    FIR_NORMALIZE_NONE,
    FIR_NORMALIZE_ENERGY,
    FIR_NORMALIZE_PEAK,
    FIR_NORMALIZE_SAFE,
} FirNormalize;

typedef enum {
    FIR_PHASE_ORIGINAL,
    FIR_PHASE_MINIMUM,
} FirPhase;

#define FIR_IR_DELAY_FIND (-1)
#define FIR_IR_START_FIND (-1)

/* What can change without reading the files again, in the order in which it applies. Zeroed, it
 * changes nothing. Times are nanoseconds. */
typedef struct {
    double head_yaw;       /* degrees to the left */
    gint64 start;          /* or FIR_IR_START_FIND */
    GstClockTime duration; /* 0 is all */
    FirPhase phase;
    FirNormalize normalize;
    GstClockTime pre_delay;
} FirIrShaping;

static inline gboolean fir_ir_shaping_equal(const FirIrShaping *a, const FirIrShaping *b)
{
    return a->head_yaw == b->head_yaw && a->start == b->start && a->duration == b->duration &&
           a->phase == b->phase && a->normalize == b->normalize && a->pre_delay == b->pre_delay;
}

typedef struct {
    unsigned inputs;
    unsigned outputs;
    GstAudioChannelPosition output_positions[FIR_MAX_CHANNELS];
    FirRouting routing; /* never auto; a configuration counts as a matrix */

    const FirPath *paths; /* shaped, and at the stream's rate */
    size_t path_count;
    size_t length;  /* M: no path is longer */
    size_t delay;   /* D, with the resampler's pre-ringing; below `length` */
    double gain_db; /* what `normalize` applied */

    /* Taps within the delay that are zero in every path hold nothing back: `trimmed_paths` lack
     * them, and give the same output with a delay of `delay - leading_zeros`. */
    size_t leading_zeros;
    const FirPath *trimmed_paths;
} FirFilter;
