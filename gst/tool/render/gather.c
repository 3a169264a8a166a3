/* SPDX-License-Identifier: LGPL-2.1-or-later */
#include "gst/tool/render/gather.h"

#include <gst/audio/audio.h>

#define BLOCK_FRAMES 65536
#define MAX_BLOCK_BYTES (2 << 20)

#define CAPS GST_AUDIO_CAPS_MAKE(GST_AUDIO_NE(F32)) ", layout=interleaved"

struct _FirGather {
    GstElement parent;
    GstPad *src;
    gboolean started;
    GstAudioInfo info; /* its rate is 0 until the first caps */
    GstBuffer *block;  /* being filled, or NULL */
    size_t block_size; /* bytes */
    size_t filled;     /* bytes */
    guint64 frames;
};

G_DEFINE_TYPE(FirGather, fir_gather, GST_TYPE_ELEMENT)

static GstStaticPadTemplate sink_template =
    GST_STATIC_PAD_TEMPLATE("sink", GST_PAD_SINK, GST_PAD_ALWAYS, GST_STATIC_CAPS(CAPS));
static GstStaticPadTemplate src_template =
    GST_STATIC_PAD_TEMPLATE("src", GST_PAD_SRC, GST_PAD_ALWAYS, GST_STATIC_CAPS(CAPS));

static GstFlowReturn push_block(FirGather *self)
{
    GstBuffer *block = g_steal_pointer(&self->block);

    gst_buffer_set_size(block, (gssize)self->filled);
    GST_BUFFER_PTS(block) = GST_FRAMES_TO_CLOCK_TIME(self->frames, self->info.rate);
    self->frames += self->filled / self->info.bpf;
    self->filled = 0;
    return gst_pad_push(self->src, block);
}

static GstFlowReturn chain(G_GNUC_UNUSED GstPad *pad, GstObject *parent, GstBuffer *buffer)
{
    FirGather *self = FIR_GATHER(parent);
    GstFlowReturn flow = self->info.rate ? GST_FLOW_OK : GST_FLOW_NOT_NEGOTIATED;
    GstMapInfo map;

    gst_buffer_map(buffer, &map, GST_MAP_READ);
    for (size_t taken = 0; flow == GST_FLOW_OK && taken < map.size;) {
        if (!self->block)
            self->block = gst_buffer_new_allocate(NULL, self->block_size, NULL);

        size_t size =
            gst_buffer_fill(self->block, self->filled, map.data + taken, map.size - taken);

        taken += size;
        self->filled += size;
        if (self->filled == self->block_size)
            flow = push_block(self);
    }
    gst_buffer_unmap(buffer, &map);
    gst_buffer_unref(buffer);
    return flow;
}

static gboolean set_caps(FirGather *self, GstCaps *caps)
{
    GstAudioInfo info;
    GstSegment segment;

    if (!gst_audio_info_from_caps(&info, caps))
        return FALSE;
    if (self->info.rate) {
        if (gst_audio_info_is_equal(&info, &self->info))
            return TRUE;
        GST_ELEMENT_ERROR(self, STREAM, FORMAT,
                          ("it changes from %d channels at %d Hz to %d at %d Hz, which one sound "
                           "file cannot do",
                           self->info.channels, self->info.rate, info.channels, info.rate),
                          (NULL));
        return FALSE;
    }
    self->info = info;
    self->block_size = (size_t)MIN(BLOCK_FRAMES, MAX_BLOCK_BYTES / info.bpf) * info.bpf;
    gst_segment_init(&segment, GST_FORMAT_TIME);
    return gst_pad_push_event(self->src, gst_event_new_caps(caps)) &&
           gst_pad_push_event(self->src, gst_event_new_segment(&segment));
}

static gboolean sink_event(G_GNUC_UNUSED GstPad *pad, GstObject *parent, GstEvent *given)
{
    FirGather *self = FIR_GATHER(parent);
    g_autoptr(GstEvent) event = given;
    GstCaps *caps;

    switch (GST_EVENT_TYPE(event)) {
    case GST_EVENT_STREAM_START:
        if (self->started)
            return TRUE;
        self->started = TRUE;
        break;
    case GST_EVENT_CAPS:
        gst_event_parse_caps(event, &caps);
        return set_caps(self, caps);
    case GST_EVENT_EOS:
        if (self->block)
            push_block(self);
        break;
    case GST_EVENT_TAG:
        break;
    default:
        return TRUE;
    }
    return gst_pad_push_event(self->src, g_steal_pointer(&event));
}

guint64 fir_gather_frames(const FirGather *gather)
{
    return gather->frames;
}

static void finalize(GObject *object)
{
    gst_clear_buffer(&FIR_GATHER(object)->block);
    G_OBJECT_CLASS(fir_gather_parent_class)->finalize(object);
}

static void fir_gather_init(FirGather *self)
{
    GstPad *sink = gst_pad_new_from_static_template(&sink_template, "sink");

    self->src = gst_pad_new_from_static_template(&src_template, "src");
    gst_pad_set_chain_function(sink, chain);
    gst_pad_set_event_function(sink, sink_event);
    GST_PAD_SET_PROXY_CAPS(sink);
    GST_PAD_SET_PROXY_CAPS(self->src);
    gst_element_add_pad(GST_ELEMENT(self), sink);
    gst_element_add_pad(GST_ELEMENT(self), self->src);
}

static void fir_gather_class_init(FirGatherClass *class)
{
    G_OBJECT_CLASS(class)->finalize = finalize;
    gst_element_class_add_static_pad_template(GST_ELEMENT_CLASS(class), &sink_template);
    gst_element_class_add_static_pad_template(GST_ELEMENT_CLASS(class), &src_template);
}
