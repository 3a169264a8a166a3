/* SPDX-License-Identifier: LGPL-2.1-or-later */
#include "gst/ir/prepare/routing.h"

#include <string.h>

#include "gst/ir/model/error.h"
#include "gst/ir/prepare/hesuvi.h"

#define TRUE_STEREO_CHANNELS 4

const char *fir_routing_name(FirRouting routing)
{
    static const char *const names[] = {"auto", "per-channel", "matrix", "hesuvi", "true-stereo"};

    return names[routing];
}

FirRouting fir_routing_resolve(const FirResponse *response, FirRouting routing, unsigned channels)
{
    unsigned count = response->channels->len;

    if (fir_response_has_routing(response))
        return FIR_ROUTING_MATRIX;
    if (routing != FIR_ROUTING_AUTO)
        return routing;
    if (count == FIR_HESUVI_CHANNELS)
        return FIR_ROUTING_HESUVI;
    if (count == 1 || count == channels)
        return FIR_ROUTING_PER_CHANNEL;
    if (channels == 1 || count == 2 * channels)
        return FIR_ROUTING_MATRIX;
    return count == FIR_HESUVI_HALF_CHANNELS ? FIR_ROUTING_HESUVI : FIR_ROUTING_AUTO;
}

static unsigned count_outputs(const FirResponse *response, FirRouting routing, unsigned channels)
{
    unsigned count = response->channels->len;

    if (response->links)
        return channels == response->inputs ? response->outputs : 0;
    switch (fir_routing_resolve(response, routing, channels)) {
    case FIR_ROUTING_PER_CHANNEL:
        return count == 1 || count == channels ? channels : 0;
    case FIR_ROUTING_MATRIX:
        return count % channels == 0 && count / channels <= FIR_MAX_CHANNELS ? count / channels : 0;
    case FIR_ROUTING_HESUVI:
        return channels <= FIR_IR_MAX_SPEAKERS ? 2 : 0;
    case FIR_ROUTING_TRUE_STEREO:
        return channels == 2 ? 2 : 0;
    default:
        return 0;
    }
}

gboolean fir_routing_check(const FirResponse *response, FirRouting routing, GError **error)
{
    unsigned count = response->channels->len;

    if (fir_response_has_routing(response))
        return TRUE;
    if (routing == FIR_ROUTING_HESUVI && count != FIR_HESUVI_CHANNELS &&
        count != FIR_HESUVI_HALF_CHANNELS)
        return fir_set_error(error, "routing=hesuvi needs 14 or 7 channels, but this has %u",
                             count);
    if (routing == FIR_ROUTING_TRUE_STEREO && count != TRUE_STEREO_CHANNELS)
        return fir_set_error(
            error, "routing=true-stereo needs 4 channels (LL, LR, RL, RR), but this has %u", count);
    for (unsigned channels = 1; channels <= FIR_MAX_CHANNELS; channels++) {
        if (count_outputs(response, routing, channels))
            return TRUE;
    }
    return fir_set_error(error,
                         "with this routing, its %u channels fit no stream of up to %d inputs and "
                         "outputs",
                         count, FIR_MAX_CHANNELS);
}

static void place_outputs(const FirResponse *response, FirRouting routing,
                          const FirIrStream *stream, unsigned outputs,
                          GstAudioChannelPosition *positions)
{
    FirRouting used = fir_routing_resolve(response, routing, stream->channels);
    /* A matrix that was asked for is as a rule a crossover. With positions, elements downstream
     * would reorder or mix its outputs, and send bass to a tweeter. */
    gboolean is_crossover =
        used == FIR_ROUTING_MATRIX && outputs > 2 && (response->links || routing == used);

    if (response->positioned)
        memcpy(positions, response->positions, outputs * sizeof *positions);
    else if (stream->positions && outputs == stream->channels && used != FIR_ROUTING_HESUVI)
        memcpy(positions, stream->positions, outputs * sizeof *positions);
    else if (!is_crossover)
        fir_speaker_positions(&(FirIrStream){.channels = outputs}, positions);
    else
        for (unsigned i = 0; i < outputs; i++)
            positions[i] = GST_AUDIO_CHANNEL_POSITION_NONE;
}

unsigned fir_routing_outputs(const FirResponse *response, FirRouting routing,
                             const FirIrStream *stream, GstAudioChannelPosition *output_positions)
{
    if (stream->channels == 0 || stream->channels > FIR_MAX_CHANNELS)
        return 0;
    if (response->generator)
        return response->generator->outputs(response->data, stream, output_positions);

    unsigned outputs = count_outputs(response, routing, stream->channels);

    if (outputs > 0 && output_positions)
        place_outputs(response, routing, stream, outputs, output_positions);
    return outputs;
}

unsigned fir_routing_preferred_inputs(const FirResponse *response, FirRouting routing)
{
    /* Four channels are nearly always true stereo, and hardly ever one filter for each of quad. */
    return !fir_response_has_routing(response) && routing == FIR_ROUTING_AUTO &&
                   response->channels->len == TRUE_STEREO_CHANNELS
               ? 2
               : 0;
}

unsigned fir_routing_inputs(const FirResponse *response, FirRouting routing)
{
    unsigned count = response->channels->len, inputs = FIR_MAX_CHANNELS;

    if (fir_response_has_routing(response))
        return response->inputs;
    if (count == 1)
        return 1;
    if (fir_routing_preferred_inputs(response, routing))
        return fir_routing_preferred_inputs(response, routing);
    if (routing == FIR_ROUTING_MATRIX && count <= FIR_MAX_CHANNELS)
        return count > 2 && count % 2 == 0 ? 2 : 1;
    while (inputs > 1 && !count_outputs(response, routing, inputs))
        inputs--;
    return inputs;
}

static const char *remedy(const FirResponse *response, FirRouting routing, unsigned channels)
{
    switch (fir_routing_resolve(response, routing, channels)) {
    case FIR_ROUTING_HESUVI:
        return "HeSuVi routing takes up to 8 speakers; put audioconvert in front";
    case FIR_ROUTING_TRUE_STEREO:
        return "true stereo takes 2; put audioconvert in front";
    default:
        return fir_response_has_routing(response) ? "put audioconvert in front"
                                                  : "put audioconvert in front, or set routing";
    }
}

void fir_routing_set_error(const FirResponse *response, FirRouting routing, unsigned channels,
                           GError **error)
{
    const gboolean own = fir_response_has_routing(response);
    const unsigned count = own ? response->inputs : response->channels->len;

    if (count == 0)
        g_set_error(error, GST_STREAM_ERROR, GST_STREAM_ERROR_FORMAT,
                    "it cannot serve a stream of %u channels in this layout: %s", channels,
                    remedy(response, routing, channels));
    else
        g_set_error(error, GST_STREAM_ERROR, GST_STREAM_ERROR_FORMAT,
                    "its %u %s do not fit a stream of %u channels: %s", count,
                    own ? "inputs" : "channels", channels, remedy(response, routing, channels));
}

GArray *fir_routing_links(const FirResponse *response, FirRouting routing,
                          const FirIrStream *stream)
{
    const unsigned outputs = count_outputs(response, routing, stream->channels);
    const unsigned count = response->channels->len;
    const FirRouting used = fir_routing_resolve(response, routing, stream->channels);

    g_assert(!response->generator && outputs > 0);
    if (response->links)
        return g_array_ref(response->links);

    GArray *links = g_array_new(FALSE, FALSE, sizeof(FirLink));

    if (used == FIR_ROUTING_HESUVI) {
        GstAudioChannelPosition speakers[FIR_MAX_CHANNELS];

        fir_speaker_positions(stream, speakers);
        for (unsigned i = 0; i < stream->channels; i++)
            fir_hesuvi_link(links, i, speakers[i], count);
    } else if (used == FIR_ROUTING_PER_CHANNEL) {
        for (unsigned i = 0; i < outputs; i++)
            g_array_append_vals(links, &(FirLink){i, i, i % count, 1}, 1);
    } else {
        for (unsigned i = 0; i < count; i++)
            g_array_append_vals(links, &(FirLink){i / outputs, i % outputs, i, 1}, 1);
    }
    return links;
}

const char *fir_routing_doubt(const FirResponse *response, FirRouting routing, unsigned channels)
{
    if (fir_response_has_routing(response) || routing != FIR_ROUTING_AUTO || channels != 1)
        return NULL;
    if (response->channels->len == TRUE_STEREO_CHANNELS)
        return "its 4 channels turn this mono stream into 4 outputs; if they are LL, LR, RL and "
               "RR, "
               "set routing=true-stereo, and otherwise routing=matrix";
    if (response->channels->len == FIR_HESUVI_HALF_CHANNELS)
        return "its 7 channels turn this mono stream into 7 outputs; if it is for headphones, set "
               "routing=hesuvi, and otherwise routing=matrix";
    return NULL;
}
