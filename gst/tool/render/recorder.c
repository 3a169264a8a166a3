/* SPDX-License-Identifier: LGPL-2.1-or-later */
#include "gst/tool/render/recorder.h"

#include <math.h>

#include "gst/tool/render/tags.h"

/* Full scale, and the rounding that a filter of unit gain may add to it. */
#define OVER 1.00001F
#define LANES 16

struct FirRecorder {
    const char *path;
    FirSoundWriterNew *open;
    FirSoundWriter *writer;
    GstTagList *tags;
    FirRecording recording;
    GError *error;
};

/* A loop of fixed length, which compilers vectorise at -O2. */
static gboolean has_over(const float *samples)
{
    int overs = 0;

    for (int i = 0; i < LANES; i++)
        overs += fabsf(samples[i]) > OVER;
    return overs;
}

static void count_overs(FirRecording *recording, const float *samples, size_t count)
{
    for (size_t start = 0; start < count; start += LANES) {
        if (start + LANES <= count && !has_over(samples + start))
            continue;
        for (size_t i = start; i < MIN(start + LANES, count); i++) {
            if (fabsf(samples[i]) > OVER) {
                recording->overs++;
                recording->peak = MAX(recording->peak, fabsf(samples[i]));
            }
        }
    }
}

static gboolean record(FirRecorder *self, GstBuffer *buffer)
{
    FirRecording *recording = &self->recording;
    GstMapInfo map;

    if (!self->writer) {
        g_autoptr(GstTagList) tags = fir_tags_that_hold(self->tags);

        self->writer = self->open(self->path, &recording->info, tags, &self->error);
        if (!self->writer)
            return FALSE;
    }
    gst_buffer_map(buffer, &map, GST_MAP_READ);

    const float *samples = (const float *)map.data;
    size_t frames = map.size / recording->info.bpf;
    gboolean written = self->writer->write(self->writer, samples, frames, &self->error);

    count_overs(recording, samples, frames * recording->info.channels);
    recording->frames += frames;
    gst_buffer_unmap(buffer, &map);
    return written;
}

static GstPadProbeReturn on_buffer(GstPad *pad, GstPadProbeInfo *probe, gpointer data)
{
    FirRecorder *self = data;
    GstBuffer *buffer = GST_PAD_PROBE_INFO_BUFFER(probe);
    GstElement *sink = GST_PAD_PARENT(pad);

    if (!self->error && gst_buffer_get_size(buffer) > 0 && !record(self, buffer))
        gst_element_post_message(sink, gst_message_new_error(GST_OBJECT(sink), self->error, NULL));
    return GST_PAD_PROBE_OK;
}

static GstPadProbeReturn on_event(G_GNUC_UNUSED GstPad *pad, GstPadProbeInfo *probe, gpointer data)
{
    FirRecorder *self = data;
    GstEvent *event = GST_PAD_PROBE_INFO_EVENT(probe);
    GstTagList *tags;
    GstCaps *caps;

    if (GST_EVENT_TYPE(event) == GST_EVENT_CAPS) {
        gst_event_parse_caps(event, &caps);
        gst_audio_info_from_caps(&self->recording.info, caps);
    } else if (GST_EVENT_TYPE(event) == GST_EVENT_TAG) {
        gst_event_parse_tag(event, &tags);
        gst_tag_list_insert(self->tags, tags, GST_TAG_MERGE_KEEP);
    }
    return GST_PAD_PROBE_OK;
}

FirRecorder *fir_recorder_new(GstElement *sink, const char *path, FirSoundWriterNew *open)
{
    g_autoptr(GstPad) pad = gst_element_get_static_pad(sink, "sink");
    FirRecorder *self = g_new(FirRecorder, 1);

    *self = (FirRecorder){.path = path, .open = open, .tags = gst_tag_list_new_empty()};
    gst_pad_add_probe(pad, GST_PAD_PROBE_TYPE_BUFFER, on_buffer, self, NULL);
    gst_pad_add_probe(pad, GST_PAD_PROBE_TYPE_EVENT_DOWNSTREAM, on_event, self, NULL);
    return self;
}

const GstTagList *fir_recorder_tags(const FirRecorder *recorder)
{
    return recorder->tags;
}

gboolean fir_recorder_finish(FirRecorder *recorder, FirRecording *recording, GError **error)
{
    if (recorder->writer)
        recorder->writer->close(recorder->writer, recorder->error ? NULL : &recorder->error);

    gboolean written = !recorder->error;

    if (!written)
        g_propagate_error(error, recorder->error);
    *recording = recorder->recording;
    gst_tag_list_unref(recorder->tags);
    g_free(recorder);
    return written;
}
