/* SPDX-License-Identifier: LGPL-2.1-or-later */
#include "tests/bench/rig.h"

#include <gst/audio/audio.h>

static gboolean take_event(G_GNUC_UNUSED GstPad *pad, G_GNUC_UNUSED GstObject *parent,
                           GstEvent *event)
{
    gst_event_unref(event);
    return TRUE;
}

void bench_rig_init(BenchRig *rig, const char *description, GstPadChainFunction take, void *owner)
{
    GError *error = NULL;
    rig->element = gst_parse_bin_from_description_full(
        description, TRUE, NULL, GST_PARSE_FLAG_NO_SINGLE_ELEMENT_BINS, &error);
    if (error)
        g_error("%s: %s", description, error->message);
    gst_object_ref_sink(rig->element);
    rig->bus = gst_bus_new();
    gst_element_set_bus(rig->element, rig->bus);

    rig->source = gst_object_ref_sink(gst_pad_new("source", GST_PAD_SRC));
    /* Without a template, a pad takes no other caps than its first. */
    static GstStaticPadTemplate anything =
        GST_STATIC_PAD_TEMPLATE("sink", GST_PAD_SINK, GST_PAD_ALWAYS, GST_STATIC_CAPS_ANY);
    rig->sink = gst_object_ref_sink(gst_pad_new_from_static_template(&anything, "sink"));
    gst_pad_set_element_private(rig->sink, owner);
    gst_pad_set_chain_function(rig->sink, take);
    gst_pad_set_event_function(rig->sink, take_event);

    g_autoptr(GstPad) input = gst_element_get_static_pad(rig->element, "sink");
    g_autoptr(GstPad) output = gst_element_get_static_pad(rig->element, "src");
    gst_pad_link_full(rig->source, input, GST_PAD_LINK_CHECK_NOTHING);
    gst_pad_link_full(output, rig->sink, GST_PAD_LINK_CHECK_NOTHING);
    gst_pad_set_active(rig->source, TRUE);
    gst_pad_set_active(rig->sink, TRUE);
}

void bench_rig_clear(BenchRig *rig)
{
    gst_element_set_state(rig->element, GST_STATE_NULL);
    gst_bus_set_flushing(rig->bus, TRUE);
    gst_object_unref(rig->element);
    gst_object_unref(rig->bus);
    gst_object_unref(rig->source);
    gst_object_unref(rig->sink);
}

static void send_segment(BenchRig *rig, guint64 frame)
{
    GstSegment segment;
    gst_segment_init(&segment, GST_FORMAT_TIME);
    segment.start = segment.time = segment.position = bench_time_of(frame);
    gst_pad_push_event(rig->source, gst_event_new_segment(&segment));
}

bool bench_rig_start(BenchRig *rig, unsigned channels)
{
    if (gst_element_set_state(rig->element, GST_STATE_PLAYING) == GST_STATE_CHANGE_FAILURE)
        return false;

    GstAudioInfo info;
    gst_audio_info_set_format(&info, GST_AUDIO_FORMAT_F32, BENCH_RATE, (int)channels, NULL);
    g_autoptr(GstCaps) caps = gst_audio_info_to_caps(&info);
    gst_pad_push_event(rig->source, gst_event_new_stream_start("rig"));
    gst_pad_push_event(rig->source, gst_event_new_caps(caps));
    send_segment(rig, 0);
    return true;
}

void bench_rig_seek(BenchRig *rig, guint64 frame)
{
    gst_pad_push_event(rig->source, gst_event_new_flush_start());
    gst_pad_push_event(rig->source, gst_event_new_flush_stop(TRUE));
    send_segment(rig, frame);
}

char *bench_rig_complaint(BenchRig *rig)
{
    g_autoptr(GstMessage) message =
        gst_bus_pop_filtered(rig->bus, GST_MESSAGE_ERROR | GST_MESSAGE_WARNING);
    g_autoptr(GError) error = NULL;
    if (!message)
        return NULL;
    if (GST_MESSAGE_TYPE(message) == GST_MESSAGE_ERROR)
        gst_message_parse_error(message, &error, NULL);
    else
        gst_message_parse_warning(message, &error, NULL);
    return g_strdup(error->message);
}

bool bench_rig_took_filter(BenchRig *rig)
{
    bool found = false;
    GstMessage *message;
    while ((message = gst_bus_pop_filtered(rig->bus, GST_MESSAGE_ELEMENT))) {
        found |= gst_message_has_name(message, "firconvolve-ir");
        gst_message_unref(message);
    }
    return found;
}

GstBuffer *bench_rig_buffer(const BenchWork *work, guint64 first, size_t frames)
{
    size_t bytes = frames * work->shape.inputs * sizeof(float);
    GstBuffer *buffer = gst_buffer_new_allocate(NULL, bytes, NULL);
    gst_buffer_fill(buffer, 0, work->interleaved + first % BENCH_PERIOD * work->shape.inputs,
                    bytes);
    GST_BUFFER_OFFSET(buffer) = first;
    GST_BUFFER_OFFSET_END(buffer) = first + frames;
    GST_BUFFER_PTS(buffer) = bench_time_of(first);
    GST_BUFFER_DURATION(buffer) = bench_time_of(first + frames) - GST_BUFFER_PTS(buffer);
    if (work->shape.signal == BENCH_GAPS)
        GST_BUFFER_FLAG_SET(buffer, GST_BUFFER_FLAG_GAP);
    return buffer;
}
