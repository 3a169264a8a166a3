/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* What libsndfile passes over in the header of a RIFF, RIFX or RF64 WAV file. */
#pragma once

#include "gst/ir/io/input.h"

typedef struct {
    gboolean truncated; /* the data is shorter than the header says */
    /* A WAV written to a pipe has a placeholder for the size of its data. Then this is where the
     * size stands, else 0; and these are the bytes that should stand there. */
    guint64 placeholder_offset;
    guint8 true_size[4];
} FirWavHeader;

/* Fails if the frame size disagrees with the sample size. Any other file gives a zeroed header. */
gboolean fir_wav_header_read(const FirInput *input, FirWavHeader *header, GError **error);
