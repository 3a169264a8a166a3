/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* The one description that every format gives: an impulse response at one rate. It is counted, and
 * does not change once it is loaded, so any thread may hold it.
 *
 * A plain response holds its channels. A generated one holds a FirGenerator instead, which makes a
 * plain one for each stream: a configuration designs its filters at the stream's rate, and a SOFA
 * file picks the directions of the stream's speakers. */
#pragma once

#include <gst/audio/audio.h>

#include "dsp/core/types.h"
#include "gst/ir/model/taps.h"

#define FIR_IR_MAX_SPEAKERS 8 /* 7.1 */

/* Exactly one of `taps` and `floats` is set. */
typedef struct {
    const double *taps;
    size_t length;
    const float *floats;
} FirIrChannel;

static inline double fir_channel_tap(const FirIrChannel *channel, size_t index)
{
    return channel->floats ? channel->floats[index] : channel->taps[index];
}

static inline FirPath fir_channel_as_path(const FirIrChannel *channel)
{
    return (FirPath){.taps = channel->taps, .length = channel->length, .floats = channel->floats};
}

/* The taps as doubles; release them with g_free(). */
double *fir_channel_copy(const FirIrChannel *channel, GError **error);

/* A channel of the response on its way from an input to an output. */
typedef struct {
    unsigned input;
    unsigned output;
    unsigned channel;
    double gain;
} FirLink;

/* What a response is made for. */
typedef struct {
    int rate; /* may be 0, for not yet known, only when asking for the outputs */
    unsigned channels;
    const GstAudioChannelPosition *positions; /* or NULL if not known */
    double head_yaw;                          /* degrees to the left */
} FirIrStream;

/* Sets one position for each channel: the stream's own, else GStreamer's usual ones for up to 7.1,
 * else GST_AUDIO_CHANNEL_POSITION_NONE. */
void fir_speaker_positions(const FirIrStream *stream, GstAudioChannelPosition *positions);

typedef struct FirResponse FirResponse;

/* Any thread may call the first two, also at once. Neither reads a file. */
typedef struct {
    /* The number of outputs, or 0 if the stream cannot be served. Sets their positions unless
     * `output_positions` is NULL. It is cheap enough for a caps query. */
    unsigned (*outputs)(gconstpointer data, const FirIrStream *stream,
                        GstAudioChannelPosition *output_positions);
    /* A plain response with links, at any rate. */
    FirResponse *(*generate)(gconstpointer data, const FirIrStream *stream, GString *warnings,
                             GError **error);
    GDestroyNotify free;
} FirGenerator;

struct FirResponse {
    const char *format;     /* what the file was read as, like "WAV"; a static string */
    int rate;               /* 0: the stream's */
    gboolean rate_is_mixed; /* some channels are at `rate` and the others at the stream's */
    int named_rate;         /* where `rate` is 0: what the name `named_path` suggests, or 0 */
    char *named_path;
    size_t length;      /* of the longest channel */
    size_t pre_ringing; /* frames that belong to the delay, whatever `ir-delay` says */
    GArray *channels;   /* FirIrChannel */
    GPtrArray *blocks;  /* the memory behind them */

    /* Only a response that brings its own routing has these; else `links` is NULL. */
    GArray *links; /* FirLink */
    unsigned inputs;
    unsigned outputs;
    gboolean positioned;
    GstAudioChannelPosition positions[FIR_MAX_CHANNELS];

    /* Only a generated response has these. It has no channels or links, its `rate` only chooses
     * among alternatives, and its `inputs` are 0 unless it serves one count alone. */
    const FirGenerator *generator;
    gpointer data;
};

FirResponse *fir_response_new(int rate);

/* Takes `data`. */
FirResponse *fir_response_new_generated(int rate, const FirGenerator *generator, gpointer data);

FirResponse *fir_response_ref(FirResponse *response);
void fir_response_unref(FirResponse *response);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(FirResponse, fir_response_unref)

/* Appends the channels of `taps`, and takes its storage. */
void fir_response_take(FirResponse *response, const FirTaps *taps);

/* Moves the channels of `other` behind those of `response`. Neither has its own routing. */
void fir_response_join(FirResponse *response, FirResponse *other);

static inline gboolean fir_response_has_routing(const FirResponse *response)
{
    return response->links || response->generator;
}

static inline const FirIrChannel *fir_response_channel(const FirResponse *response, unsigned index)
{
    return &g_array_index(response->channels, FirIrChannel, index);
}

/* A reference to the plain response for `stream`, which is `response` itself unless that is
 * generated. Adds to `warnings` what is odd about the two together. Reads no file. */
FirResponse *fir_response_for_stream(FirResponse *response, const FirIrStream *stream,
                                     GString *warnings, GError **error);
