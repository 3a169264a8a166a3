/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* One array of samples for each channel, laid out kindly for the cache. */
#pragma once

#include <glib.h>

#include "dsp/core/types.h"

typedef struct {
    guint8 *memory;
    size_t stride; /* bytes from one channel to the next */
    size_t sample_size;
    unsigned channels;
} FirPlanes;

/* Zeroed. False when memory is short. */
gboolean fir_planes_init(FirPlanes *planes, FirPrecision precision, unsigned channels,
                         size_t frames);

/* Takes a zeroed FirPlanes too. */
void fir_planes_clear(FirPlanes *planes);

/* Fills `pointers` with each channel's sample of that frame. */
static inline void fir_planes_at(const FirPlanes *planes, size_t frame, void **pointers)
{
    for (unsigned c = 0; c < planes->channels; c++)
        pointers[c] = planes->memory + c * planes->stride + frame * planes->sample_size;
}

/* Copies `frames` of each channel from `from` to frame `first` on. */
void fir_planes_copy(const FirPlanes *planes, size_t first, void *const *from, size_t frames);
