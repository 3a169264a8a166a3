/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* What a filter still rings with when the caps change, on its way into the new stream. */
#pragma once

#include "gst/convolve/channel-map.h"

typedef struct {
    void *samples; /* interleaved floats */
    size_t frames;
    FirPrecision precision;
    int rate;
    FirChannelLayout layout;
} FirRinging;

/* Room for `frames`, for the caller to fill. NULL when memory is short. */
FirRinging *fir_ringing_new(FirPrecision precision, int rate, const FirChannelLayout *layout,
                            size_t frames);

/* Takes NULL too. */
void fir_ringing_free(FirRinging *ringing);

/* Adds an offset for each channel, times `gain`, that falls to zero over the first `frames`. */
void fir_ringing_add_decay(FirRinging *ringing, const double *offsets, double gain, size_t frames);

/* The same sound in another format, with the channels mixed by position. It ends after `tail`
 * frames, with the new filter's own tail, unless that would lose over 10 ms of it. NULL when memory
 * is short. */
FirRinging *fir_ringing_convert(const FirRinging *ringing, FirPrecision precision, int rate,
                                const FirChannelLayout *layout, size_t tail);
