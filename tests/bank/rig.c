/* SPDX-License-Identifier: LGPL-2.1-or-later */
#include "tests/bank/rig.h"

#include <math.h>

GstPad *bank_request(GstElement *bank, Channel channel)
{
    GstPad *pad = gst_element_request_pad_simple(bank, "src_%u");

    fail_unless(pad);
    g_object_set(pad, "frequency", channel.frequency, "decimation", channel.decimation, "iq",
                 channel.iq, "shift", channel.shift, "ir-delay", channel.delay, NULL);
    if (channel.taps.frames)
        set_kernel((GstElement *)pad, channel.taps);
    gst_object_unref(pad);
    return pad;
}

Rig *bank_rig_new(const char *properties, Channel first)
{
    GstElement *bank = gst_element_factory_make("firbank", NULL);
    g_auto(GStrv) words = g_strsplit(properties, " ", -1);

    fail_unless(bank);
    bank_request(bank, first);
    for (char **word = words; *word; word++) {
        g_auto(GStrv) halves = g_strsplit(*word, "=", 2);
        g_autoptr(GObject) target = NULL;
        GParamSpec *spec;

        fail_unless(gst_child_proxy_lookup(GST_CHILD_PROXY(bank), halves[0], &target, &spec));
        gst_util_set_object_arg(target, spec->name, halves[1]);
    }
    return rig_new_for(bank, "src_0");
}

GstPad *bank_pad(const Rig *rig, unsigned number)
{
    GstPad *pad = gst_element_get_static_pad(rig->element, keep(g_strdup_printf("src_%u", number)));

    gst_object_unref(pad);
    return pad;
}

void bank_settle(Rig *rig)
{
    g_autoptr(GstQuery) drain = gst_query_new_drain();

    gst_pad_peer_query(rig->harness->srcpad, drain);
}

GstHarness *tap_new(GstPad *pad)
{
    return gst_harness_new_with_element(GST_PAD_PARENT(pad), NULL, GST_PAD_NAME(pad));
}

Sound tap_take(GstHarness *tap, unsigned channels, GstClockTime *start)
{
    g_autoptr(GstBuffer) all = gst_harness_take_all_data_as_buffer(tap);
    Sound sound = silence(gst_buffer_get_size(all) / sizeof(float) / channels, channels);
    GstMapInfo map;

    fail_unless(sound.frames > 0 && gst_buffer_map(all, &map, GST_MAP_READ));
    for (size_t i = 0; i < sound.frames * channels; i++)
        sound.samples[i] = ((const float *)map.data)[i];
    gst_buffer_unmap(all, &map);
    if (start)
        *start = GST_BUFFER_PTS(all);
    return sound;
}

static double complex turn(double frequency, size_t frame)
{
    return cexp(2 * M_PI * I * frequency * (double)frame / RATE);
}

static double complex input_at(Sound x, gboolean iq, size_t frame, unsigned signal)
{
    return iq ? *sample_at(x, frame, 2 * signal) + I * *sample_at(x, frame, 2 * signal + 1)
              : *sample_at(x, frame, signal);
}

double complex channel_frame(Sound x, gboolean iq, Channel channel, size_t frame, unsigned signal)
{
    const size_t newest = frame + (size_t)channel.delay;
    const double complex back = turn(channel.frequency, 1);
    double complex mixer = turn(-channel.frequency, newest), sum = 0;

    for (size_t k = 0; k < channel.taps.frames && k <= newest; k++, mixer *= back) {
        if (newest - k < x.frames)
            sum += channel.taps.samples[k] * input_at(x, iq, newest - k, signal) * mixer;
    }
    return sum * turn(channel.shift, frame);
}

Sound channel_of(Sound x, gboolean iq, Channel channel)
{
    const unsigned signals = iq ? x.channels / 2 : x.channels, width = channel.iq ? 2 : 1;
    const size_t reached = x.frames + channel.taps.frames - 1 - (size_t)channel.delay;
    Sound y = silence((reached - 1) / channel.decimation + 1, signals * width);

    for (size_t m = 0; m < y.frames; m++) {
        for (unsigned signal = 0; signal < signals; signal++) {
            const double complex value =
                channel_frame(x, iq, channel, m * channel.decimation, signal);

            *sample_at(y, m, signal * width) = creal(value);
            if (channel.iq)
                *sample_at(y, m, signal * width + 1) = cimag(value);
        }
    }
    return y;
}

Sound iq_tone(size_t frames, double frequency)
{
    Sound sound = silence(frames, 2);

    for (size_t n = 0; n < frames; n++) {
        *sample_at(sound, n, 0) = creal(turn(frequency, n));
        *sample_at(sound, n, 1) = cimag(turn(frequency, n));
    }
    return sound;
}
