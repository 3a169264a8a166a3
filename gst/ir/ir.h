/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* From the properties that name an impulse response to the paths that a convolver takes.
 *
 *     FirIrRequest --fir_ir_load()--> FirIr --fir_ir_prepare()--> FirFilter
 *
 * A FirIr is what the files hold, whatever the stream; a FirFilter is that prepared for one stream.
 * Both are immutable and counted, so any thread may hold and use them. Only fir_ir_load() reads
 * files. Every error and warning is valid UTF-8, fit to show a user, and names the file and the
 * cause. Running out of memory for taps is such an error. */
#pragma once

#include "gst/ir/io/load-context.h"
#include "gst/ir/prepare/filter.h"

/* Either `files` or `kernel` is set. Zero is the default of every other field. */
typedef struct {
    const char *const *files; /* NULL-terminated */
    const double *kernel;
    size_t kernel_length;
    FirIrFormat format;
    int rate;     /* of taps that state none; 0 is the stream's; or FIR_IR_RATE_FROM_NAME */
    gint64 delay; /* frames of the shaped taps at the IR's rate, or FIR_IR_DELAY_FIND */
    FirRouting routing;
    FirIrShaping shaping;
    gboolean allow_floats; /* paths may have floats, where the file's taps fit them exactly */
    GArray **files_tried;  /* unless NULL, gets a reference to fir_ir_files(), on failure too */
} FirIrRequest;

typedef struct FirIr FirIr;

/* Reads and checks all files. Errors are in GST_RESOURCE_ERROR. */
FirIr *fir_ir_load(const FirIrRequest *request, GError **error);
FirIr *fir_ir_ref(FirIr *ir);
void fir_ir_unref(FirIr *ir);

/* A new FirIr that shares the taps. It is quick: the shaping is done by fir_ir_prepare(). */
FirIr *fir_ir_reshape(const FirIr *ir, const FirIrShaping *shaping);

/* What to call it in a message. */
const char *fir_ir_name(const FirIr *ir);

/* What was odd about files that loaded all the same, or NULL. */
const char *fir_ir_warning(const FirIr *ir);

/* Whether one of those oddities is a file that ends before its header says. */
gboolean fir_ir_is_cut_short(const FirIr *ir);

/* A FirFileStamp for each file, archive and folder that the load opened or looked for. */
const GArray *fir_ir_files(const FirIr *ir);

typedef struct {
    const char *format;   /* static: "WAV", "Equalizer APO" */
    int rate;             /* 0 if it has none of its own */
    gboolean is_designed; /* its taps are made for each stream, and `channels` is 0 */
    unsigned channels;
    unsigned inputs; /* of the stream that it is meant for; 0 if it serves any layout */
} FirIrInfo;

/* Describes the alternative that a stream at `rate` would get; with 0, that of the highest rate. */
FirIrInfo fir_ir_describe(const FirIr *ir, int rate);

/* For caps: the number of outputs for a stream of `channels`, or 0 if the IR cannot serve it. The
 * rate chooses among alternative files; 0 stands for a rate not yet known. `positions` are the
 * stream's, or NULL if not yet known. `output_positions`, unless NULL, has room for 64 and gets
 * them in GStreamer's order; where channels pass straight through they are the stream's own. */
unsigned fir_ir_outputs(const FirIr *ir, int rate, unsigned channels,
                        const GstAudioChannelPosition *positions,
                        GstAudioChannelPosition *output_positions);

/* Fails, naming both channel counts, where fir_ir_outputs() gives 0. */
gboolean fir_ir_check_stream(const FirIr *ir, int rate, unsigned channels,
                             const GstAudioChannelPosition *positions, GError **error);

/* For caps: the channel count that a source is best converted to, or 0 for the highest served. */
unsigned fir_ir_preferred_inputs(const FirIr *ir, int rate);

/* Routes, shapes and resamples, which can take seconds. `positions` may be NULL. */
FirFilter *fir_ir_prepare(FirIr *ir, int rate, unsigned channels,
                          const GstAudioChannelPosition *positions, GError **error);
FirFilter *fir_filter_ref(FirFilter *filter);
void fir_filter_unref(FirFilter *filter);

/* What is odd about this filter on its stream, or NULL; release it with g_free(). Each kind is told
 * once a load, however often the IR is prepared or reshaped. It may transform the taps. */
char *fir_filter_take_warnings(const FirFilter *filter);
