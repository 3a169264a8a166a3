/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* What a filter still rings with when the caps change, on its way into the new stream. */
#pragma once

#include "gst/convolve/channel-map.h"

/* Of a ringing's end, up to 10 ms may be dropped. */
#define FIR_NEGLIGIBLE_PER_SECOND 100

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

/* The same sound in another format, with the channels mixed by position. It fades out by frame
 * `tail` if what lies beyond is negligible. NULL when memory is short. */
FirRinging *fir_ringing_convert(const FirRinging *ringing, FirPrecision precision, int rate,
                                const FirChannelLayout *layout, size_t tail);
