/* SPDX-License-Identifier: LGPL-2.1-or-later */
#include "tests/support/rig.h"

#include <math.h>

static void clear_item(gpointer data)
{
    Item *item = data;

    gst_clear_buffer(&item->buffer);
    gst_clear_event(&item->event);
}

static GstPadProbeReturn log_item(G_GNUC_UNUSED GstPad *pad, GstPadProbeInfo *probe, gpointer data)
{
    Rig *rig = data;
    Item item = {.frames_before = rig->frames_out};

    if (GST_IS_BUFFER(probe->data)) {
        const GstAudioMeta *meta = gst_buffer_get_audio_meta(probe->data);

        item.buffer = gst_buffer_ref(probe->data);
        item.frames = meta ? meta->samples : gst_buffer_get_size(item.buffer) / rig->output.bpf;
        rig->frames_out += item.frames;
    } else {
        item.event = gst_event_ref(probe->data);
    }
    if (item.event && GST_EVENT_TYPE(item.event) == GST_EVENT_CAPS) {
        GstCaps *caps;

        gst_event_parse_caps(item.event, &caps);
        fail_unless(gst_audio_info_from_caps(&rig->output, caps));
    }
    item.info = rig->output;
    g_array_append_val(rig->items, item);
    return GST_PAD_PROBE_OK;
}

Rig *rig_new_for(GstElement *element, const char *source_pad)
{
    Rig *rig = g_new0(Rig, 1);

    rig->element = gst_object_ref_sink(element);
    rig->bus = gst_bus_new();
    rig->messages = g_ptr_array_new_with_free_func((GDestroyNotify)gst_message_unref);
    rig->items = g_array_new(FALSE, FALSE, sizeof(Item));
    g_array_set_clear_func(rig->items, clear_item);
    gst_element_set_bus(element, rig->bus);
    rig->harness = gst_harness_new_with_element(element, "sink", source_pad);
    gst_harness_set_drop_buffers(rig->harness, TRUE);
    gst_pad_add_probe(rig->harness->sinkpad,
                      GST_PAD_PROBE_TYPE_BUFFER | GST_PAD_PROBE_TYPE_EVENT_DOWNSTREAM, log_item,
                      rig, NULL);
    return rig;
}

Rig *rig_new(const char *properties, ...)
{
    g_autoptr(GError) error = NULL;
    va_list arguments;

    va_start(arguments, properties);
    g_autofree char *text = g_strdup_vprintf(properties, arguments);
    va_end(arguments);

    GstElement *element = gst_parse_launch(keep(g_strconcat("firconvolve ", text, NULL)), &error);

    fail_unless(!error, "%s", error ? error->message : "");
    return rig_new_for(element, "src");
}

void rig_free(Rig *rig)
{
    gst_harness_teardown(rig->harness);
    gst_element_set_bus(rig->element, NULL);
    gst_bus_set_flushing(rig->bus, TRUE);
    gst_object_unref(rig->bus);
    g_ptr_array_unref(rig->messages);
    g_array_unref(rig->items);
    gst_object_unref(rig->element);
    g_free(rig);
}

void set_kernel(gpointer object, Sound taps)
{
    g_auto(GValue) kernel = G_VALUE_INIT;

    g_value_init(&kernel, GST_TYPE_ARRAY);
    for (size_t i = 0; i < taps.frames; i++) {
        GValue tap = G_VALUE_INIT;

        g_value_set_double(g_value_init(&tap, G_TYPE_DOUBLE), taps.samples[i]);
        gst_value_array_append_and_take_value(&kernel, &tap);
    }
    g_object_set_property(object, "kernel", &kernel);
}

GstAudioInfo audio_info(GstAudioFormat format, int rate, unsigned channels)
{
    GstAudioChannelPosition positions[64];
    GstAudioInfo info;

    for (unsigned c = 0; c < channels; c++)
        positions[c] = GST_AUDIO_CHANNEL_POSITION_NONE;
    if (channels <= 8)
        gst_audio_channel_positions_from_mask(
            (int)channels, gst_audio_channel_get_fallback_mask((int)channels), positions);
    gst_audio_info_set_format(&info, format, rate, (int)channels, positions);
    return info;
}

void rig_set_info(Rig *rig, GstAudioInfo info)
{
    GstCaps *caps = gst_audio_info_to_caps(&info);

    if (rig->info.rate) {
        rig->at = gst_util_uint64_scale_int_round(rig->at, info.rate, rig->info.rate);
        rig_send(rig, gst_event_new_caps(caps));
        gst_caps_unref(caps);
    } else {
        gst_harness_set_src_caps(rig->harness, caps);
    }
    rig->info = info;
}

Rig *rig_begin(Rig *rig, unsigned channels)
{
    rig_set_info(rig, audio_info(GST_AUDIO_FORMAT_F32, RATE, channels));
    return rig;
}

void rig_send(Rig *rig, GstEvent *event)
{
    const char *name = GST_EVENT_TYPE_NAME(event);

    fail_unless(gst_harness_push_event(rig->harness, event), "%s was refused", name);
}

GstSegment segment_from(GstClockTime start)
{
    GstSegment segment;

    gst_segment_init(&segment, GST_FORMAT_TIME);
    segment.start = segment.time = segment.position = start;
    return segment;
}

void rig_segment(Rig *rig, GstSegment segment)
{
    rig_send(rig, gst_event_new_segment(&segment));
    rig->at = gst_util_uint64_scale_int_round(segment.start, rig->info.rate, GST_SECOND);
}

void rig_flush(Rig *rig)
{
    rig_send(rig, gst_event_new_flush_start());
    rig_send(rig, gst_event_new_flush_stop(TRUE));
    g_array_set_size(rig->items, 0);
    rig->frames_in = rig->frames_out = 0;
}

static guint8 *stored_at(const GstAudioBuffer *audio, size_t frame, unsigned channel)
{
    size_t size = GST_AUDIO_BUFFER_SAMPLE_STRIDE(audio);

    if (audio->n_planes > 1)
        return (guint8 *)audio->planes[channel] + frame * size;
    return (guint8 *)audio->planes[0] + (frame * audio->info.channels + channel) * size;
}

/* Both are for little-endian machines. */
static void store(const GstAudioFormatInfo *format, guint8 *to, double value)
{
    float single = (float)value;
    gint64 integer =
        GST_AUDIO_FORMAT_INFO_IS_FLOAT(format) ? 0 : llround(ldexp(value, format->depth - 1));

    if (format->format == GST_AUDIO_FORMAT_F64)
        memcpy(to, &value, sizeof value);
    else if (format->format == GST_AUDIO_FORMAT_F32)
        memcpy(to, &single, sizeof single);
    else
        memcpy(to, &integer, format->width / 8);
}

static double fetch(const GstAudioFormatInfo *format, const guint8 *stored)
{
    union {
        double wide;
        float single;
        gint32 integer;
    } value = {0};

    if (!GST_AUDIO_FORMAT_INFO_IS_FLOAT(format)) {
        memcpy((guint8 *)&value + 4 - format->width / 8, stored, format->width / 8);
        return ldexp(value.integer, format->width - format->depth - 31);
    }
    memcpy(&value, stored, format->width / 8);
    return format->width == 64 ? value.wide : value.single;
}

GstBuffer *rig_buffer(Rig *rig, Sound sound)
{
    GstBuffer *buffer = gst_buffer_new_allocate(NULL, sound.frames * rig->info.bpf, NULL);
    GstAudioBuffer audio;

    if (rig->info.layout == GST_AUDIO_LAYOUT_NON_INTERLEAVED)
        gst_buffer_add_audio_meta(buffer, &rig->info, sound.frames, NULL);
    if (!gst_audio_buffer_map(&audio, &rig->info, buffer, GST_MAP_WRITE))
        fail("the buffer cannot be mapped");
    for (size_t i = 0; i < sound.frames; i++) {
        for (unsigned c = 0; c < sound.channels; c++)
            store(rig->info.finfo, stored_at(&audio, i, c), *sample_at(sound, i, c));
    }
    gst_audio_buffer_unmap(&audio);
    if (!rig->unstamped) {
        buffer->pts = time_of(rig->at, rig->info.rate);
        buffer->duration = time_of(rig->at + sound.frames, rig->info.rate) - buffer->pts;
        buffer->offset = rig->at;
        buffer->offset_end = rig->at + sound.frames;
    }
    GST_BUFFER_FLAG_SET(buffer, rig->flags);
    rig->flags &= ~GST_BUFFER_FLAG_DISCONT;
    rig->at += sound.frames;
    rig->frames_in += sound.frames;
    return buffer;
}

void rig_push(Rig *rig, Sound sound, size_t size)
{
    static const size_t usual[] = {1, 7, 64, 441, 480, 1024, 1152, 1920, 5000};

    for (size_t at = 0, frames; at < sound.frames; at += frames) {
        frames = size ? size : usual[random_between(0, G_N_ELEMENTS(usual) - 1)];
        frames = MIN(frames, sound.frames - at);

        GstFlowReturn flow =
            gst_harness_push(rig->harness, rig_buffer(rig, part(sound, at, frames)));

        if (flow != GST_FLOW_OK)
            fail("%s: %s", gst_flow_get_name(flow), rig_complaints(rig, GST_MESSAGE_ANY));
        if (rig->frames_in > rig->frames_out)
            rig->most_held = MAX(rig->most_held, rig->frames_in - rig->frames_out);
    }
}

size_t rig_play_until(Rig *rig, Sound x, GstMessageType type, guint count)
{
    enum {
        BUFFER = 480,
        PATIENCE = 20 * G_USEC_PER_SEC
    };
    size_t before = rig->frames_out;

    /* The pauses grow, so that the input lasts on a slow machine too. */
    for (gulong pause = 100; rig_count(rig, type) < count; pause += pause / 8) {
        pause = MIN(pause, PATIENCE / ((x.frames - rig->frames_in) / BUFFER + 1));
        g_usleep(pause);
        before = rig->frames_out;
        rig_push(rig, part(x, rig->frames_in, BUFFER), BUFFER);
    }
    return before;
}

void rig_gap(Rig *rig, size_t frames)
{
    GstClockTime start = time_of(rig->at, rig->info.rate);

    rig->at += frames;
    rig_send(rig, gst_event_new_gap(start, time_of(rig->at, rig->info.rate) - start));
}

static void add_item(Sound sum, size_t first, const Item *item)
{
    GstAudioBuffer audio;

    if (item->frames == 0)
        return;
    if (!gst_audio_buffer_map(&audio, &item->info, item->buffer, GST_MAP_READ))
        fail("the buffer cannot be mapped");
    for (size_t i = 0; i < item->frames && first + i < sum.frames; i++) {
        for (unsigned c = 0; c < sum.channels; c++)
            *sample_at(sum, first + i, c) += fetch(item->info.finfo, stored_at(&audio, i, c));
    }
    gst_audio_buffer_unmap(&audio);
}

Sound item_sound(const Item *item)
{
    Sound sound = silence(item->frames, item->info.channels);

    add_item(sound, 0, item);
    return sound;
}

Sound rig_sound(const Rig *rig)
{
    size_t first = 0;

    FOR_ITEMS(item, rig) {
        if (item->info.rate != rig->output.rate || item->info.channels != rig->output.channels)
            first = item->frames_before + item->frames;
    }

    Sound sound = silence(rig->frames_out - first, rig->output.channels);

    FOR_ITEMS(item, rig) {
        if (item->frames_before >= first)
            add_item(sound, item->frames_before - first, item);
    }
    return sound;
}

Sound rig_sound_by_time(const Rig *rig, size_t frames)
{
    Sound sound = silence(frames, rig->output.channels);

    FOR_ITEMS(item, rig) {
        if (item->buffer)
            add_item(
                sound,
                gst_util_uint64_scale_int_round(item->buffer->pts, item->info.rate, GST_SECOND),
                item);
    }
    return sound;
}

Sound rig_end(Rig *rig)
{
    rig_send(rig, gst_event_new_eos());
    return rig_sound(rig);
}

Sound rig_run(Rig *rig, Sound input, size_t size)
{
    rig_push(rig_begin(rig, input.channels), input, size);

    Sound output = rig_end(rig);

    rig_free(rig);
    return output;
}

const Item *rig_last_event(const Rig *rig, GstEventType type)
{
    const Item *last = NULL;

    FOR_ITEMS(item, rig) {
        if (item->event && GST_EVENT_TYPE(item->event) == type)
            last = item;
    }
    return last;
}

size_t rig_latency(Rig *rig)
{
    const GstClockTime upstream = 10 * GST_MSECOND;

    gst_harness_set_upstream_latency(rig->harness, upstream);
    return gst_util_uint64_scale_int_round(gst_harness_query_latency(rig->harness) - upstream,
                                           rig->info.rate, GST_SECOND);
}

guint rig_count(Rig *rig, GstMessageType types)
{
    guint count = 0;

    for (GstMessage *message; (message = gst_bus_pop(rig->bus));)
        g_ptr_array_add(rig->messages, message);
    for (guint i = 0; i < rig->messages->len; i++)
        count += (GST_MESSAGE_TYPE(rig->messages->pdata[i]) & types) != 0;
    return count;
}

const char *rig_complaints(Rig *rig, GstMessageType types)
{
    GString *text = g_string_new("");

    rig_count(rig, types);
    for (guint i = 0; i < rig->messages->len; i++) {
        GstMessage *message = rig->messages->pdata[i];
        g_autoptr(GError) error = NULL;

        if ((message->type & types) == GST_MESSAGE_ERROR)
            gst_message_parse_error(message, &error, NULL);
        else if ((message->type & types) == GST_MESSAGE_WARNING)
            gst_message_parse_warning(message, &error, NULL);
        if (error)
            g_string_append_printf(text, "%s\n", error->message);
    }
    return keep(g_string_free(text, FALSE));
}

double rig_stat(Rig *rig, const char *field)
{
    g_autoptr(GstStructure) stats = NULL;
    GValue number = G_VALUE_INIT;

    g_object_get(rig->element, "stats", &stats, NULL);
    fail_unless(gst_structure_has_field(stats, field), "stats has no %s", field);
    fail_unless(g_value_transform(gst_structure_get_value(stats, field),
                                  g_value_init(&number, G_TYPE_DOUBLE)));
    return g_value_get_double(&number);
}

static GstPadProbeReturn report_block(G_GNUC_UNUSED GstPad *pad,
                                      G_GNUC_UNUSED GstPadProbeInfo *probe, gpointer blocked)
{
    g_async_queue_push(blocked, blocked);
    return GST_PAD_PROBE_OK;
}

void block_buffers(GstPad *pad, GAsyncQueue *blocked)
{
    gst_pad_add_probe(pad, GST_PAD_PROBE_TYPE_BLOCK | GST_PAD_PROBE_TYPE_BUFFER, report_block,
                      blocked, NULL);
}
