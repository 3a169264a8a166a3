/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* Between the samples of a GstBuffer and interleaved floats, in native byte order.
 *
 * F32, S16, S24 and S24_32 become F32; F64 and S32 become F64. Full scale is 1. Both directions
 * leave the floating-point mode as found. */
#pragma once

#include <gst/audio/audio.h>

#include "dsp/kernels/kernels.h"

typedef struct {
    const FirKernels *kernels;
    FirPrecision precision;
    unsigned channels;
    gboolean native; /* the samples are interleaved floats already */
    gboolean planar;
    unsigned stored_size; /* bytes of a sample in a buffer */
    size_t frame_size;    /* bytes of a frame of floats */
    GstAudioInfo info;
} FirFormat;

/* The samples of a buffer, mapped. It is a GstAudioBuffer with a short cut for interleaved audio in
 * one memory, which spares a small buffer a tenth of its cost. It must not be moved. */
typedef struct {
    gpointer *planes;
    size_t frames;

    gpointer only_plane;
    GstMapInfo memory; /* if its `memory` is set; else: */
    GstAudioBuffer audio;
} FirMapping;

/* `isa` must be available. */
FirFormat fir_format_new(const GstAudioInfo *info, FirIsa isa);

/* The frames in `buffer`. False if its size or its GstAudioMeta does not fit the format. */
gboolean fir_format_count_frames(const FirFormat *format, GstBuffer *buffer, size_t *frames);

/* A buffer with room for `frames`, and with a GstAudioMeta if the layout needs one. */
GstBuffer *fir_format_new_buffer(const FirFormat *format, size_t frames);

/* The buffer must fit the format, and outlive the mapping. */
gboolean fir_mapping_open(FirMapping *mapping, const FirFormat *format, GstBuffer *buffer,
                          GstMapFlags flags);

/* For reading and for fir_format_write(). Fails where that would take a copy, or where the samples
 * are not aligned to their size. */
gboolean fir_mapping_open_in_place(FirMapping *mapping, const FirFormat *format, GstBuffer *buffer);

void fir_mapping_close(FirMapping *mapping);

/* Converts `frames` of `audio`, from frame `first` on. A NaN or an infinity becomes 0; returns how
 * many there were. */
size_t fir_format_read(const FirFormat *format, const FirMapping *audio, size_t first,
                       size_t frames, void *floats);

/* The other way, into a new buffer or one that was opened in place. Integers are rounded and
 * saturate. */
void fir_format_write(const FirFormat *format, const FirMapping *audio, size_t first, size_t frames,
                      const void *floats);

void fir_format_write_silence(const FirFormat *format, const FirMapping *audio);

/* How many samples of `frames` lie more than `margin` outside what an integer format can hold. */
size_t fir_format_count_clipped(const FirFormat *format, const void *floats, size_t frames,
                                double margin);
