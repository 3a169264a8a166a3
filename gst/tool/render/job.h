/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* Renders one file. Decoding, filtering and writing have a thread each:
 *
 *     filesrc ! decodebin ! audioconvert ! gather ! queue ! firconvolve ! queue ! recorder */
#pragma once

#include <stdatomic.h>

#include "gst/tool/sound-writer.h"

#define FIR_PROGRESS_DONE 1000

typedef struct {
    const char *input;
    char *output;
    FirSoundWriterNew *open_writer;
    atomic_int progress; /* up to FIR_PROGRESS_DONE; any thread may read it */
} FirRenderJob;

/* Runs to the end through `element`, a new firconvolve, and says any warnings. An error names the
 * input or the output, and then the output is as it was. `stats` gets the element's, or NULL. */
gboolean fir_render_job_run(FirRenderJob *job, GstElement *element, GstStructure **stats,
                            GError **error);
