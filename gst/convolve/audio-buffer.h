/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* Between the samples of a mapped buffer and planes of floats, in native byte order.
 *
 * F32, S16, S24 and S24_32 become F32; F64 and S32 become F64. Full scale is 1. Both directions
 * leave the floating-point mode as found. */
#pragma once

#include <gst/audio/audio.h>

#include "dsp/core/cpu.h"
#include "dsp/core/thread-pool.h"
#include "dsp/core/types.h"
#include "gst/convolve/mapping.h"

typedef struct {
    GstAudioInfo info;
    FirIsa isa;
    FirPool *pool; /* shares out large calls; may be NULL */
} FirFormat;

static inline FirPrecision fir_format_precision(const FirFormat *format)
{
    return GST_AUDIO_INFO_DEPTH(&format->info) > 32 ||
                   GST_AUDIO_INFO_FORMAT(&format->info) == GST_AUDIO_FORMAT_S32
               ? FIR_F64
               : FIR_F32;
}

/* Reads `frames` from frame `first` of `audio` on into one plane for each channel. A NaN or an
 * infinity becomes 0; returns how many there were. */
size_t fir_format_read(const FirFormat *format, const FirMapping *audio, size_t first,
                       size_t frames, void *const *planes);

/* Whether fir_format_write() can write to `audio`, as it can to any newly allocated buffer. */
gboolean fir_format_is_aligned(const FirFormat *format, const FirMapping *audio);

/* The other way. Integers are rounded and saturate; returns how many saturated. */
size_t fir_format_write(const FirFormat *format, const FirMapping *audio, size_t first,
                        size_t frames, void *const *planes);

void fir_format_write_silence(const FirFormat *format, const FirMapping *audio);

/* A buffer with room for `frames`, and with a GstAudioMeta if the layout needs one. */
GstBuffer *fir_format_new_buffer(const FirFormat *format, size_t frames);

/* The frames in `buffer`. False if its size or its GstAudioMeta does not fit the format. */
gboolean fir_format_count_frames(const FirFormat *format, GstBuffer *buffer, size_t *frames);
