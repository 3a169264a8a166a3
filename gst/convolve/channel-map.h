/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* Converts interleaved floats from one set of channels to another. */
#pragma once

#include <gst/audio/audio.h>

#include "dsp/core/types.h"

typedef struct {
    unsigned channels;
    GstAudioChannelPosition positions[FIR_MAX_CHANNELS]; /* all NONE if there are none */
} FirChannelLayout;

typedef struct {
    unsigned inputs;
    unsigned outputs;
    double *gains; /* [input * outputs + output]; NULL if each channel stays as it is */
} FirChannelMap;

FirChannelLayout fir_channel_layout_new(unsigned channels,
                                        const GstAudioChannelPosition *positions);

static inline gboolean fir_channel_layout_has_positions(const FirChannelLayout *layout)
{
    return layout->positions[0] != GST_AUDIO_CHANNEL_POSITION_NONE;
}

/* A mono input goes to every output; else each channel goes to the one of its number, if any. */
FirChannelMap fir_channel_map_by_number(unsigned inputs, unsigned outputs);

/* Each channel goes to its own position. If one has no place there, the mix is audioconvert's.
 * Without positions on either side it goes by number. */
FirChannelMap fir_channel_map_by_position(const FirChannelLayout *from, const FirChannelLayout *to);

/* Takes a zeroed map too. */
void fir_channel_map_clear(FirChannelMap *map);

/* `to` must not overlap `from`. */
void fir_channel_map_apply(const FirChannelMap *map, FirPrecision precision, void *to,
                           const void *from, size_t frames);
