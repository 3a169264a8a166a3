/* SPDX-License-Identifier: LGPL-2.1-or-later */
#include "gst/ir/model/response.h"

#include <string.h>

#include "gst/ir/model/error.h"

double *fir_channel_copy(const FirIrChannel *channel, GError **error)
{
    FirTaps taps = {.channels = 1, .length = channel->length};

    if (!fir_taps_allocate(&taps, error))
        return NULL;
    for (size_t k = 0; k < taps.length; k++)
        taps.values[k] = fir_channel_tap(channel, k);
    return taps.values;
}

void fir_speaker_positions(const FirIrStream *stream, GstAudioChannelPosition *positions)
{
    int count = (int)stream->channels;

    if (stream->positions && stream->positions[0] != GST_AUDIO_CHANNEL_POSITION_NONE)
        memcpy(positions, stream->positions, count * sizeof *positions);
    else if (count == 1)
        positions[0] = GST_AUDIO_CHANNEL_POSITION_MONO;
    else if (count <= FIR_IR_MAX_SPEAKERS)
        gst_audio_channel_positions_from_mask(count, gst_audio_channel_get_fallback_mask(count),
                                              positions);
    else
        for (int i = 0; i < count; i++)
            positions[i] = GST_AUDIO_CHANNEL_POSITION_NONE;
}

FirResponse *fir_response_new(int rate)
{
    FirResponse *response = g_atomic_rc_box_new0(FirResponse);

    response->rate = rate;
    response->channels = g_array_new(FALSE, FALSE, sizeof(FirIrChannel));
    response->blocks = g_ptr_array_new_with_free_func(g_free);
    return response;
}

FirResponse *fir_response_new_generated(int rate, const FirGenerator *generator, gpointer data)
{
    FirResponse *response = fir_response_new(rate);

    response->generator = generator;
    response->data = data;
    return response;
}

FirResponse *fir_response_ref(FirResponse *response)
{
    return g_atomic_rc_box_acquire(response);
}

static void clear_response(gpointer data)
{
    FirResponse *response = data;

    g_free(response->named_path);
    g_array_unref(response->channels);
    g_ptr_array_unref(response->blocks);
    if (response->links)
        g_array_unref(response->links);
    if (response->generator)
        response->generator->free(response->data);
}

void fir_response_unref(FirResponse *response)
{
    g_atomic_rc_box_release_full(response, clear_response);
}

void fir_response_take(FirResponse *response, const FirTaps *taps)
{
    g_assert(!taps->values != !taps->floats);
    for (size_t i = 0; i < taps->channels; i++) {
        FirIrChannel channel = {.length = taps->length};

        if (taps->floats)
            channel.floats = taps->floats + i * taps->length;
        else
            channel.taps = fir_taps_channel(taps, i);
        g_array_append_val(response->channels, channel);
    }
    g_ptr_array_add(response->blocks, taps->floats ? (gpointer)taps->floats : taps->values);
    response->length = MAX(response->length, taps->length);
}

void fir_response_join(FirResponse *response, FirResponse *other)
{
    g_assert(!fir_response_has_routing(response) && !fir_response_has_routing(other));
    g_array_append_vals(response->channels, other->channels->data, other->channels->len);
    g_array_set_size(other->channels, 0);
    while (other->blocks->len > 0)
        g_ptr_array_add(response->blocks, g_ptr_array_steal_index_fast(other->blocks, 0));
    response->length = MAX(response->length, other->length);
    response->rate_is_mixed |= other->rate_is_mixed || response->rate != other->rate;
    response->rate = MAX(response->rate, other->rate);
    if (!response->named_rate) {
        response->named_rate = other->named_rate;
        response->named_path = g_steal_pointer(&other->named_path);
    }
}

FirResponse *fir_response_for_stream(FirResponse *response, const FirIrStream *stream,
                                     GString *warnings, GError **error)
{
    g_assert(stream->rate > 0);
    if (response->named_rate && response->named_rate != stream->rate) {
        g_autofree char *text = g_strdup_printf(
            "its name says %d Hz, but it is played at the stream's %d Hz, which moves its "
            "frequencies; set ir-rate=-1 to follow the name, or ir-rate=%d if the name is no rate",
            response->named_rate, stream->rate, stream->rate);

        fir_warn(warnings, response->named_path, text);
    }
    if (!response->generator)
        return fir_response_ref(response);

    FirResponse *plain = response->generator->generate(response->data, stream, warnings, error);

    if (plain)
        plain->format = response->format;
    return plain;
}
