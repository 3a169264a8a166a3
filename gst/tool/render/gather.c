/* SPDX-License-Identifier: LGPL-2.1-or-later */
#include "gst/tool/render/gather.h"

#include <gst/audio/audio.h>
#include <string.h>

#define BLOCK_FRAMES 65536
#define MAX_BLOCK_BYTES (2 << 20)
#define STEP 1024 /* samples converted at once; a fixed count, so that -O2 vectorises the loops */

#define CAPS(formats) GST_STATIC_CAPS(GST_AUDIO_CAPS_MAKE(formats) ", layout=interleaved")

struct _FirGather {
    GstElement parent;
    GstPad *src;
    gboolean started;
    const GstAudioFormatInfo *format; /* of the input; NULL until the first caps */
    GstAudioInfo info;                /* of the output */
    float *block;                     /* being filled, or NULL; has STEP samples to spare */
    size_t block_size;                /* samples */
    size_t filled;                    /* samples */
    guint64 frames;
    union {
        gint32 integers[STEP];
        double doubles[STEP];
    } unpacked;
};

G_DEFINE_TYPE(FirGather, fir_gather, GST_TYPE_ELEMENT)

static GstStaticPadTemplate sink_template =
    GST_STATIC_PAD_TEMPLATE("sink", GST_PAD_SINK, GST_PAD_ALWAYS, CAPS(GST_AUDIO_FORMATS_ALL));
static GstStaticPadTemplate src_template =
    GST_STATIC_PAD_TEMPLATE("src", GST_PAD_SRC, GST_PAD_ALWAYS, CAPS(GST_AUDIO_NE(F32)));

static GstFlowReturn push_block(FirGather *self)
{
    GstBuffer *block =
        gst_buffer_new_wrapped(g_steal_pointer(&self->block), self->filled * sizeof(float));

    GST_BUFFER_PTS(block) = GST_FRAMES_TO_CLOCK_TIME(self->frames, self->info.rate);
    self->frames += self->filled / self->info.channels;
    self->filled = 0;
    return gst_pad_push(self->src, block);
}

static void scale_integers(float *restrict floats, const gint32 *restrict integers)
{
    for (int i = 0; i < STEP; i++)
        floats[i] = (float)integers[i] * 0x1p-31F;
}

static void narrow_doubles(float *restrict floats, const double *restrict doubles)
{
    for (int i = 0; i < STEP; i++)
        floats[i] = (float)doubles[i];
}

/* Appends `count` samples, at most STEP. audioconvert would take integers through doubles, at
 * several times the cost. */
static void append(FirGather *self, guint8 *samples, size_t count)
{
    const GstAudioFormatInfo *format = self->format;
    float *floats = self->block + self->filled;

    self->filled += count;
    if (format->format == GST_AUDIO_FORMAT_F32) {
        memcpy(floats, samples, count * sizeof *floats);
        return;
    }
    format->unpack_func(format, GST_AUDIO_PACK_FLAG_TRUNCATE_RANGE, &self->unpacked, samples,
                        (int)count);
    if (format->unpack_format == GST_AUDIO_FORMAT_F64)
        narrow_doubles(floats, self->unpacked.doubles);
    else
        scale_integers(floats, self->unpacked.integers);
}

static GstFlowReturn chain(G_GNUC_UNUSED GstPad *pad, GstObject *parent, GstBuffer *given)
{
    FirGather *self = FIR_GATHER(parent);
    g_autoptr(GstBuffer) buffer = given;
    GstFlowReturn flow = GST_FLOW_OK;
    GstMapInfo map;

    if (!self->format)
        return GST_FLOW_NOT_NEGOTIATED;
    if (!gst_buffer_map(buffer, &map, GST_MAP_READ))
        return GST_FLOW_ERROR;

    size_t width = self->format->width / 8, total = map.size / width;

    for (size_t taken = 0; flow == GST_FLOW_OK && taken < total;) {
        size_t count = MIN(MIN(total - taken, self->block_size - self->filled), STEP);

        if (!self->block)
            self->block = g_new(float, self->block_size + STEP);
        append(self, map.data + taken * width, count);
        taken += count;
        if (self->filled == self->block_size)
            flow = push_block(self);
    }
    gst_buffer_unmap(buffer, &map);
    return flow;
}

static gboolean set_caps(FirGather *self, const GstCaps *given)
{
    g_autoptr(GstCaps) caps = gst_caps_copy(given);
    GstAudioInfo input, info;
    GstSegment segment;

    gst_caps_set_simple(caps, "format", G_TYPE_STRING, GST_AUDIO_NE(F32), NULL);
    if (!gst_audio_info_from_caps(&input, given) || !gst_audio_info_from_caps(&info, caps))
        return FALSE;
    self->format = input.finfo;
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
    self->block_size = (size_t)MIN(BLOCK_FRAMES, MAX_BLOCK_BYTES / info.bpf) * info.channels;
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
    g_free(FIR_GATHER(object)->block);
    G_OBJECT_CLASS(fir_gather_parent_class)->finalize(object);
}

static void fir_gather_init(FirGather *self)
{
    GstPad *sink = gst_pad_new_from_static_template(&sink_template, "sink");

    self->src = gst_pad_new_from_static_template(&src_template, "src");
    gst_pad_set_chain_function(sink, chain);
    gst_pad_set_event_function(sink, sink_event);
    GST_PAD_SET_ACCEPT_TEMPLATE(sink);
    gst_element_add_pad(GST_ELEMENT(self), sink);
    gst_element_add_pad(GST_ELEMENT(self), self->src);
}

static void fir_gather_class_init(FirGatherClass *class)
{
    G_OBJECT_CLASS(class)->finalize = finalize;
    gst_element_class_add_static_pad_template(GST_ELEMENT_CLASS(class), &sink_template);
    gst_element_class_add_static_pad_template(GST_ELEMENT_CLASS(class), &src_template);
}
