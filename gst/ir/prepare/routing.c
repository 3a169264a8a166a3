/* SPDX-License-Identifier: LGPL-2.1-or-later */
#include "gst/ir/prepare/routing.h"

#include <string.h>

#include "gst/ir/model/error.h"
#include "gst/ir/prepare/hesuvi.h"

#define MAX_SPEAKERS 8 /* 7.1 */

/* What `routing` means for this response and stream; FIR_ROUTING_AUTO if nothing fits. */
static FirRouting resolve(const FirResponse *response, FirRouting routing, unsigned channels)
{
    unsigned count = response->channels->len;

    if (routing != FIR_ROUTING_AUTO)
        return routing;
    if (count == FIR_HESUVI_CHANNELS)
        return FIR_ROUTING_HESUVI;
    if (count == 1 || count == channels)
        return FIR_ROUTING_PER_CHANNEL;
    return channels == 1 || count == 2 * channels ? FIR_ROUTING_MATRIX : FIR_ROUTING_AUTO;
}

gboolean fir_routing_check(const FirResponse *response, FirRouting routing, GError **error)
{
    unsigned count = response->channels->len;

    if (routing == FIR_ROUTING_HESUVI && !response->links && count != FIR_HESUVI_CHANNELS &&
        count != FIR_HESUVI_CHANNELS / 2)
        return fir_set_error(error, "routing=hesuvi needs 14 or 7 channels, but this has %u",
                             count);
    for (unsigned channels = 1; channels <= FIR_MAX_CHANNELS; channels++)
        if (fir_routing_outputs(response, routing, (FirStreamLayout){channels, NULL}, NULL))
            return TRUE;
    return fir_set_error(error,
                         "with this routing, its %u channels fit no stream of up to %d inputs and "
                         "outputs",
                         count, FIR_MAX_CHANNELS);
}

/* GStreamer's usual layout for up to 7.1; beyond it, none. */
static void set_usual_positions(GstAudioChannelPosition *positions, unsigned count, unsigned most)
{
    guint64 mask = count <= most ? gst_audio_channel_get_fallback_mask((int)count) : 0;

    if (count == 1)
        positions[0] = GST_AUDIO_CHANNEL_POSITION_MONO;
    else if (mask)
        gst_audio_channel_positions_from_mask((int)count, mask, positions);
    else
        for (unsigned i = 0; i < count; i++)
            positions[i] = GST_AUDIO_CHANNEL_POSITION_NONE;
}

static void link_speakers(GArray *links, FirStreamLayout stream, unsigned ir_channels)
{
    GstAudioChannelPosition usual[MAX_SPEAKERS];

    if (!stream.positions || stream.positions[0] == GST_AUDIO_CHANNEL_POSITION_NONE) {
        set_usual_positions(usual, stream.channels, MAX_SPEAKERS);
        stream.positions = usual;
    }
    for (unsigned i = 0; i < stream.channels; i++)
        fir_hesuvi_link(links, i, stream.positions[i], ir_channels);
}

static unsigned count_outputs(const FirResponse *response, FirRouting routing,
                              FirStreamLayout stream)
{
    unsigned count = response->channels->len;

    if (stream.channels == 0 || stream.channels > FIR_MAX_CHANNELS)
        return 0;
    if (response->links)
        return stream.channels == response->inputs ? response->outputs : 0;
    switch (resolve(response, routing, stream.channels)) {
    case FIR_ROUTING_PER_CHANNEL:
        return count == 1 || count == stream.channels ? stream.channels : 0;
    case FIR_ROUTING_MATRIX:
        return count % stream.channels == 0 && count / stream.channels <= FIR_MAX_CHANNELS
                   ? count / stream.channels
                   : 0;
    case FIR_ROUTING_HESUVI:
        return stream.channels <= MAX_SPEAKERS ? 2 : 0;
    default:
        return 0;
    }
}

unsigned fir_routing_outputs(const FirResponse *response, FirRouting routing,
                             FirStreamLayout stream, GstAudioChannelPosition *output_positions)
{
    unsigned outputs = count_outputs(response, routing, stream);

    if (outputs == 0 || !output_positions)
        return outputs;

    FirRouting used =
        response->links ? FIR_ROUTING_MATRIX : resolve(response, routing, stream.channels);
    /* A matrix that was asked for is as a rule a crossover. With positions, elements downstream
     * would reorder or mix its outputs, and send bass to a tweeter. */
    gboolean is_surround =
        used == FIR_ROUTING_PER_CHANNEL || (!response->links && routing == FIR_ROUTING_AUTO);

    if (response->positioned)
        memcpy(output_positions, response->positions, outputs * sizeof *output_positions);
    else if (stream.positions && outputs == stream.channels && used != FIR_ROUTING_HESUVI)
        memcpy(output_positions, stream.positions, outputs * sizeof *output_positions);
    else
        set_usual_positions(output_positions, outputs, is_surround ? MAX_SPEAKERS : 2);
    return outputs;
}

static void refuse_stream(const FirResponse *response, FirRouting routing, unsigned channels,
                          GError **error)
{
    const char *advice = "put audioconvert in front, or set routing";

    if (response->links)
        advice = "put audioconvert in front";
    else if (resolve(response, routing, channels) == FIR_ROUTING_HESUVI)
        advice = "HeSuVi routing takes up to 8 speakers; put audioconvert in front";
    g_set_error(error, GST_STREAM_ERROR, GST_STREAM_ERROR_FORMAT,
                "its %u %s do not fit a stream of %u channels: %s",
                response->links ? response->inputs : response->channels->len,
                response->links ? "inputs" : "channels", channels, advice);
}

GArray *fir_routing_links(const FirResponse *response, FirRouting routing, FirStreamLayout stream,
                          GError **error)
{
    unsigned outputs = count_outputs(response, routing, stream), count = response->channels->len;

    if (outputs == 0) {
        refuse_stream(response, routing, stream.channels, error);
        return NULL;
    }
    if (response->links)
        return g_array_ref(response->links);

    GArray *links = g_array_new(FALSE, FALSE, sizeof(FirLink));
    FirRouting used = resolve(response, routing, stream.channels);

    if (used == FIR_ROUTING_HESUVI) {
        link_speakers(links, stream, count);
        return links;
    }
    for (unsigned i = 0; i < (used == FIR_ROUTING_MATRIX ? count : outputs); i++) {
        FirLink link = {used == FIR_ROUTING_MATRIX ? i / outputs : i, i % outputs, i % count, 1};

        g_array_append_val(links, link);
    }
    return links;
}
