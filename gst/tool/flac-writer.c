/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* The caller's thread pushes straight into flacenc ! filesink, so each call knows its outcome. */
#include <math.h>

#include "gst/tool/console.h"
#include "gst/tool/sound-writer.h"

#define FULL_SCALE 0x1p23F
#define SAMPLE_FORMAT GST_AUDIO_FORMAT_S24_32LE

typedef struct {
    FirSoundWriter writer;
    GstElement *pipeline;
    GstPad *pad; /* the encoder's sink */
    GstAudioInfo info;
    guint64 frames;
} FlacWriter;

/* Fails if `succeeded` is false or an element has posted an error. */
static gboolean check(const FlacWriter *flac, gboolean succeeded, GError **error)
{
    g_autoptr(GstBus) bus = gst_element_get_bus(flac->pipeline);
    g_autoptr(GstMessage) message = gst_bus_pop_filtered(bus, GST_MESSAGE_ERROR);
    g_autoptr(GError) cause = NULL;

    if (!message)
        return succeeded || fir_fail(error, "FLAC cannot hold %d channels at %d Hz; write WAV",
                                     flac->info.channels, flac->info.rate);
    gst_message_parse_error(message, &cause, NULL);
    return fir_fail(error, "cannot be written: %s", cause->message);
}

static gboolean write_frames(FirSoundWriter *writer, const float *samples, size_t frames,
                             GError **error)
{
    FlacWriter *flac = (FlacWriter *)writer;
    size_t count = frames * flac->info.channels;
    gint32 *integers = g_new(gint32, count);

    for (size_t i = 0; i < count; i++) {
        float scaled = CLAMP(samples[i] * FULL_SCALE, -FULL_SCALE, FULL_SCALE - 1);

        integers[i] = GINT32_TO_LE((gint32)lrintf(scaled));
    }

    GstBuffer *buffer = gst_buffer_new_wrapped(integers, count * sizeof *integers);

    GST_BUFFER_PTS(buffer) = GST_FRAMES_TO_CLOCK_TIME(flac->frames, flac->info.rate);
    flac->frames += frames;
    return check(flac, gst_pad_chain(flac->pad, buffer) == GST_FLOW_OK, error);
}

static gboolean close_file(FirSoundWriter *writer, GError **error)
{
    FlacWriter *flac = (FlacWriter *)writer;
    gboolean ended = gst_pad_send_event(flac->pad, gst_event_new_eos());
    gboolean closed = check(flac, ended, error);

    gst_element_set_state(flac->pipeline, GST_STATE_NULL);
    gst_object_unref(flac->pad);
    gst_object_unref(flac->pipeline);
    g_free(flac);
    return closed;
}

/* For a file shorter than one block, flacenc would send a segment before its caps, and GStreamer
 * would print a warning. */
static gboolean negotiate_early(const FlacWriter *flac)
{
    GstAudioEncoder *encoder = GST_AUDIO_ENCODER(GST_PAD_PARENT(flac->pad));
    g_autoptr(GstCaps) caps = gst_caps_fixate(gst_pad_get_pad_template_caps(encoder->srcpad));

    return gst_audio_encoder_set_output_format(encoder, caps) &&
           gst_audio_encoder_negotiate(encoder);
}

/* FLAC has one layout for each channel count. The channels take its positions in their own order,
 * so that none is moved or mixed. */
static gboolean start_stream(FlacWriter *flac)
{
    g_autoptr(GstCaps) wanted = gst_audio_info_to_caps(&flac->info);
    GstSegment segment;

    gst_structure_remove_field(gst_caps_get_structure(wanted, 0), "channel-mask");

    g_autoptr(GstCaps) caps = gst_pad_query_caps(flac->pad, wanted);

    gst_segment_init(&segment, GST_FORMAT_TIME);
    return gst_caps_is_fixed(caps) &&
           gst_pad_send_event(flac->pad, gst_event_new_stream_start("flac")) &&
           gst_pad_send_event(flac->pad, gst_event_new_caps(caps)) && negotiate_early(flac) &&
           gst_pad_send_event(flac->pad, gst_event_new_segment(&segment));
}

FirSoundWriter *fir_flac_writer_new(const char *path, const GstAudioInfo *info,
                                    const GstTagList *tags, GError **error)
{
    GstElement *encoder = gst_element_factory_make("flacenc", NULL);

    if (!encoder) {
        fir_fail(error, "writing FLAC needs GStreamer's flacenc, from gst-plugins-good");
        return NULL;
    }

    GstElement *sink =
        gst_element_factory_make_full("filesink", "location", path, "async", FALSE, NULL);
    FlacWriter *flac = g_new(FlacWriter, 1);

    *flac = (FlacWriter){.writer = {write_frames, close_file},
                         .pipeline = gst_object_ref_sink(gst_pipeline_new(NULL)),
                         .pad = gst_element_get_static_pad(encoder, "sink")};
    gst_audio_info_set_format(&flac->info, SAMPLE_FORMAT, info->rate, info->channels, NULL);
    if (tags)
        gst_tag_setter_merge_tags(GST_TAG_SETTER(encoder), tags, GST_TAG_MERGE_REPLACE_ALL);
    gst_bin_add_many(GST_BIN(flac->pipeline), encoder, sink, NULL);
    gst_element_link(encoder, sink);
    gst_element_set_state(flac->pipeline, GST_STATE_PLAYING);
    if (check(flac, start_stream(flac), error))
        return &flac->writer;
    close_file(&flac->writer, NULL);
    return NULL;
}
