/* SPDX-License-Identifier: LGPL-2.1-or-later */
#include "gst/convolve/planes.h"

#include "dsp/core/alloc.h"

/* Channels a multiple of this apart would compete for the same sets of the cache. */
#define ALIASING_DISTANCE 1024

gboolean fir_planes_init(FirPlanes *planes, FirPrecision precision, unsigned channels,
                         size_t frames)
{
    planes->channels = channels;
    planes->sample_size = fir_sample_size(precision);
    planes->stride = fir_round_up(frames * planes->sample_size, FIR_ALIGNMENT);
    if (planes->stride % ALIASING_DISTANCE == 0)
        planes->stride += 5 * FIR_ALIGNMENT;
    planes->memory = fir_alloc(channels, planes->stride);
    return planes->memory != NULL;
}

void fir_planes_clear(FirPlanes *planes)
{
    g_clear_pointer(&planes->memory, free);
}

void fir_planes_copy(const FirPlanes *planes, size_t first, void *const *from, size_t frames)
{
    for (unsigned c = 0; c < planes->channels; c++)
        memcpy(planes->memory + c * planes->stride + first * planes->sample_size, from[c],
               frames * planes->sample_size);
}
