/* SPDX-License-Identifier: LGPL-2.1-or-later */
#include "gst/convolve/channel-map.h"

FirChannelLayout fir_channel_layout_new(unsigned channels, const GstAudioChannelPosition *positions)
{
    FirChannelLayout layout = {.channels = channels};

    g_assert(channels > 0 && channels <= FIR_MAX_CHANNELS);
    memcpy(layout.positions, positions, channels * sizeof *positions);
    return layout;
}

static FirChannelMap new_silent(unsigned inputs, unsigned outputs)
{
    return (FirChannelMap){inputs, outputs, g_new0(double, (size_t)inputs *outputs)};
}

FirChannelMap fir_channel_map_by_number(unsigned inputs, unsigned outputs)
{
    if (inputs == outputs)
        return (FirChannelMap){inputs, outputs, NULL};

    FirChannelMap map = new_silent(inputs, outputs);

    for (unsigned output = 0; output < outputs; output++) {
        if (inputs == 1 || output < inputs)
            map.gains[(output % inputs) * outputs + output] = 1;
    }
    return map;
}

/* False if some channel's position is missing in `to`. */
static gboolean match_positions(FirChannelMap *map, const FirChannelLayout *from,
                                const FirChannelLayout *to)
{
    unsigned matched = 0;

    for (unsigned input = 0; input < map->inputs; input++) {
        for (unsigned output = 0; output < map->outputs; output++) {
            if (from->positions[input] == to->positions[output]) {
                map->gains[input * map->outputs + output] = 1;
                matched++;
            }
        }
    }
    return matched == map->inputs;
}

/* GStreamer does not give its matrix out, so this mixes one impulse for each input. */
static void copy_audioconvert(FirChannelMap *map, FirChannelLayout from, FirChannelLayout to)
{
    GstAudioChannelMixer *mixer = gst_audio_channel_mixer_new(
        0, GST_AUDIO_FORMAT_F64, (int)map->inputs, from.positions, (int)map->outputs, to.positions);

    for (unsigned input = 0; input < map->inputs; input++) {
        double impulse[FIR_MAX_CHANNELS] = {0};
        gpointer in = impulse, out = map->gains + input * map->outputs;

        impulse[input] = 1;
        gst_audio_channel_mixer_samples(mixer, &in, &out, 1);
    }
    gst_audio_channel_mixer_free(mixer);
}

FirChannelMap fir_channel_map_by_position(const FirChannelLayout *from, const FirChannelLayout *to)
{
    if (!fir_channel_layout_has_positions(from) || !fir_channel_layout_has_positions(to) ||
        (from->channels == to->channels &&
         !memcmp(from->positions, to->positions, to->channels * sizeof *to->positions)))
        return fir_channel_map_by_number(from->channels, to->channels);

    FirChannelMap map = new_silent(from->channels, to->channels);

    if (!match_positions(&map, from, to))
        copy_audioconvert(&map, *from, *to);
    return map;
}

void fir_channel_map_clear(FirChannelMap *map)
{
    g_clear_pointer(&map->gains, g_free);
}

static void add_f32(const FirChannelMap *map, float *to, const float *from, float gain,
                    size_t frames)
{
    for (size_t i = 0; i < frames; i++)
        to[i * map->outputs] += gain * from[i * map->inputs];
}

static void add_f64(const FirChannelMap *map, double *to, const double *from, double gain,
                    size_t frames)
{
    for (size_t i = 0; i < frames; i++)
        to[i * map->outputs] += gain * from[i * map->inputs];
}

void fir_channel_map_apply(const FirChannelMap *map, FirPrecision precision, void *to,
                           const void *from, size_t frames)
{
    size_t bytes = frames * map->outputs * fir_sample_size(precision);

    if (!map->gains) {
        memcpy(to, from, bytes);
        return;
    }
    memset(to, 0, bytes);
    for (unsigned input = 0; input < map->inputs; input++) {
        for (unsigned output = 0; output < map->outputs; output++) {
            double gain = map->gains[input * map->outputs + output];

            if (gain != 0 && precision == FIR_F32)
                add_f32(map, (float *)to + output, (const float *)from + input, (float)gain,
                        frames);
            else if (gain != 0)
                add_f64(map, (double *)to + output, (const double *)from + input, gain, frames);
        }
    }
}
