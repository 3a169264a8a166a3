/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* Writes interleaved floats to a sound file. One thread at a time; errors do not name the file. */
#pragma once

#include <gst/audio/audio.h>

typedef struct FirSoundWriter FirSoundWriter;

/* The start of each format's own state. */
struct FirSoundWriter {
    /* Reads `frames` frames of `samples`. */
    gboolean (*write)(FirSoundWriter *writer, const float *samples, size_t frames, GError **error);
    /* Completes the file, and frees the writer even if that fails. */
    gboolean (*close)(FirSoundWriter *writer, GError **error);
};

/* `path` is an empty file. `info` gives the rate, channels and positions. `tags` may be NULL. */
typedef FirSoundWriter *FirSoundWriterNew(const char *path, const GstAudioInfo *info,
                                          const GstTagList *tags, GError **error);

/* 32-bit float WAV, which becomes RF64 at 4 GiB, with the tags that an INFO chunk can hold. */
FirSoundWriterNew fir_wav_writer_new;

/* 24-bit FLAC, rounded and saturated, with all tags and pictures. Needs the flacenc element. */
FirSoundWriterNew fir_flac_writer_new;
