/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* Writes what reaches a sink to a sound file, with the stream's tags, and watches its level. */
#pragma once

#include "gst/tool/sound-writer.h"

typedef struct FirRecorder FirRecorder;

typedef struct {
    GstAudioInfo info;
    guint64 frames;
    guint64 overs; /* samples beyond full scale */
    float peak;    /* the largest of those, or 0 */
} FirRecording;

/* Records the interleaved floats that reach `sink`, which posts an error if a write fails. The
 * file is opened at the first buffer. `path` and `sink` must outlive the stream. */
FirRecorder *fir_recorder_new(GstElement *sink, const char *path, FirSoundWriterNew *open);

/* Once the stream has stopped: all its tags, which the recorder keeps. */
const GstTagList *fir_recorder_tags(const FirRecorder *recorder);

/* Once the stream has stopped: completes the file and frees the recorder. Fails if this or any
 * earlier write did. */
gboolean fir_recorder_finish(FirRecorder *recorder, FirRecording *recording, GError **error);
