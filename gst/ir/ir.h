/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* From the properties that name an impulse response to the paths that a convolver takes.
 *
 *     FirIrRequest --fir_ir_load()--> FirIr --fir_ir_prepare()--> FirFilter
 *
 * A FirIr is what the files hold, whatever the stream; a FirFilter is that fitted to one stream.
 * Both are immutable and counted, so any thread may hold them. Every error and warning is valid
 * UTF-8, fit to show a user, and names the file and the cause. Running out of memory for taps is
 * such an error. */
#pragma once

#include <gst/audio/audio.h>

#include "dsp/core/types.h"
#include "gst/ir/model/encoding.h"

typedef enum {
    FIR_ROUTING_AUTO,
    FIR_ROUTING_PER_CHANNEL,
    FIR_ROUTING_MATRIX,
    FIR_ROUTING_HESUVI,
} FirRouting;

typedef enum {
    FIR_NORMALIZE_NONE,
    FIR_NORMALIZE_ENERGY,
    FIR_NORMALIZE_PEAK,
} FirNormalize;

#define FIR_IR_DELAY_FIND (-1)

/* Either `files` or `kernel` is set. Zero is the default of every other field. */
typedef struct {
    const char *const *files; /* NULL-terminated */
    const double *kernel;
    size_t kernel_length;
    FirIrFormat format;
    int rate;     /* of taps that state none; 0 takes them as the stream's */
    gint64 delay; /* frames at the IR's rate, or FIR_IR_DELAY_FIND */
    FirRouting routing;
    FirNormalize normalize;
} FirIrRequest;

typedef struct FirIr FirIr;

typedef struct {
    unsigned inputs;
    unsigned outputs;
    GstAudioChannelPosition output_positions[64];
    const FirPath *paths; /* at the stream's rate, normalised */
    size_t path_count;
    size_t length;  /* M: no path is longer */
    size_t delay;   /* D, with the resampler's pre-ringing; below `length` */
    double gain_db; /* what `normalize` applied */
} FirFilter;

/* Reads and checks all files. Errors are in GST_RESOURCE_ERROR. */
FirIr *fir_ir_load(const FirIrRequest *request, GError **error);
FirIr *fir_ir_ref(FirIr *ir);
void fir_ir_unref(FirIr *ir);

/* What to call it in a message. */
const char *fir_ir_name(const FirIr *ir);

/* What was odd about files that loaded all the same, or NULL. */
const char *fir_ir_warning(const FirIr *ir);

/* For caps: the number of outputs for a stream of `channels`, or 0 if the IR cannot serve it. The
 * rate chooses among alternative files; 0 stands for a rate not yet known. `positions` are the
 * stream's, or NULL if not yet known. `output_positions`, unless NULL, has room for 64 and gets
 * them in GStreamer's order; where channels pass straight through they are the stream's own. */
unsigned fir_ir_outputs(const FirIr *ir, int rate, unsigned channels,
                        const GstAudioChannelPosition *positions,
                        GstAudioChannelPosition *output_positions);

/* Routes, normalises and resamples. Reads no file. `positions` may be NULL. */
FirFilter *fir_ir_prepare(FirIr *ir, int rate, unsigned channels,
                          const GstAudioChannelPosition *positions, GError **error);
FirFilter *fir_filter_ref(FirFilter *filter);
void fir_filter_unref(FirFilter *filter);
