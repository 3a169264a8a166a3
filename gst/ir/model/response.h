/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* The one description that every format gives: an impulse response at one rate. */
#pragma once

#include "gst/ir/ir.h"
#include "gst/ir/model/taps.h"

typedef struct {
    const double *taps;
    size_t length;
} FirIrChannel;

/* A channel of the response on its way from an input to an output. */
typedef struct {
    unsigned input;
    unsigned output;
    unsigned channel;
    double gain;
} FirLink;

typedef struct {
    int rate;               /* 0: the stream's */
    gboolean rate_is_mixed; /* some channels are at `rate` and the others at the stream's */
    size_t length;          /* of the longest channel */
    size_t delay;
    GArray *channels;  /* FirIrChannel */
    GPtrArray *blocks; /* the memory behind them */

    /* Only a configuration has these; else `links` is NULL. */
    GArray *links; /* FirLink */
    unsigned inputs;
    unsigned outputs;
    gboolean positioned;
    GstAudioChannelPosition positions[FIR_MAX_CHANNELS];
} FirResponse;

FirResponse *fir_response_new(int rate);
void fir_response_free(FirResponse *response);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(FirResponse, fir_response_free)

/* Appends the channels of `taps`, and takes its values. */
void fir_response_take(FirResponse *response, const FirTaps *taps);

static inline const FirIrChannel *fir_response_channel(const FirResponse *response, unsigned index)
{
    return &g_array_index(response->channels, FirIrChannel, index);
}
