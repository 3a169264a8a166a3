/* SPDX-License-Identifier: LGPL-2.1-or-later */
#include "gst/convolve/renderer.h"

#include "gst/common/hot.h"
#include "gst/common/messages.h"

/* The most frames in a buffer that no input buffer gives a size: a tail, say. */
#define OWN_BUFFER_FRAMES 4096

typedef struct {
    GstBuffer *buffer; /* NULL if there is none, or once it has become the output */
    gboolean silent;
    gboolean reusable;
    gboolean in_time; /* the next frame to leave is its first */
    size_t frames;
    size_t taken;
    size_t latency;   /* as it was when the buffer came */
    FirMapping audio; /* mapped while `buffer` is there */
} Input;

void fir_renderer_init(FirRenderer *self, GstElement *element, FirPropertyStore *properties,
                       FirStats *stats, FirProcessor *processor, FirSrcStream *src)
{
    *self = (FirRenderer){
        .processor = processor,
        .src = src,
        .gains = {GST_OBJECT(element), &properties->settings, .advice = &self->advice},
        .advice = {.element = element, .properties = properties},
        .stats = stats,
    };
}

void fir_renderer_restart(FirRenderer *self)
{
    fir_processor_reset(self->processor);
    fir_gains_restart(&self->gains);
}

/* Downstream wants no more, so the rest is not worked out. The events still go. */
static void abandon(FirRenderer *self)
{
    fir_src_stream_drop_held(self->src);
    self->src->discont = TRUE;
    fir_renderer_restart(self);
}

static void take_input(FirRenderer *self, Input *input)
{
    size_t non_finite = 0;

    input->taken += fir_processor_write(self->processor, input->silent ? NULL : &input->audio,
                                        input->taken, input->frames - input->taken, &non_finite);
    if (non_finite)
        fir_stats_add_non_finite(self->stats, non_finite);
}

/* Mixes what was convolved last, which starts `first` frames into the next buffer. */
static void mix(FirRenderer *self, void *floats, size_t first, size_t frames)
{
    const GstSegment *controlled =
        fir_gains_are_controlled(&self->gains) ? fir_src_stream_segment(self->src) : NULL;

    for (size_t done = 0, count; done < frames; done += count) {
        GstClockTime time = GST_CLOCK_TIME_NONE;

        if (controlled)
            time = gst_segment_to_stream_time(
                controlled, GST_FORMAT_TIME, fir_timeline_time(&self->src->timeline, first + done));
        count = fir_gains_aim(&self->gains, self->processor, time, frames - done);
        fir_processor_mix(self->processor, floats, done, count);
    }
}

static void convert(FirRenderer *self, const FirMapping *output, size_t first, size_t frames,
                    const void *floats)
{
    size_t clipped = fir_format_count_clipped(&self->format, floats, frames, 0);

    fir_format_write(&self->format, output, first, frames, floats);
    if (clipped == 0)
        return;
    fir_stats_add_clipped(self->stats, clipped);
    fir_advise_on_clipping(&self->advice, &self->format, floats, frames);
}

/* Input and output take turns by the chunk, to stay in the cache. Input is always ahead, so the two
 * may be the same memory. */
static void fill(FirRenderer *self, Input *input, const FirMapping *output, size_t frames)
{
    FirProcessor *processor = self->processor;
    const FirFormat *format = &self->format;

    for (size_t at = 0, count; at < frames; at += count) {
        void *floats = format->native ? (guint8 *)output->planes[0] + at * format->frame_size
                                      : fir_processor_scratch(processor);

        count = frames - at;
        if (input) {
            while (fir_processor_held(processor) <= input->latency)
                take_input(self, input);
            count = MIN(count, fir_processor_held(processor) - input->latency);
        }
        count = fir_processor_convolve(processor, floats, count);
        mix(self, floats, at, count);
        if (!format->native)
            convert(self, output, at, count, floats);
    }
}

/* Metas without tags say nothing of the samples or their memory, so they stay true. */
static gboolean copy_plain_meta(GstBuffer *from, GstMeta **meta, gpointer to)
{
    const GstMetaInfo *info = (*meta)->info;
    const char *const *tags = gst_meta_api_type_get_tags(info->api);
    GstMetaTransformCopy whole = {FALSE, 0, G_MAXSIZE};

    if ((!tags || !*tags) && info->transform_func)
        info->transform_func(to, *meta, from, _gst_meta_transform_copy, &whole);
    return TRUE;
}

static gboolean describes_memory(G_GNUC_UNUSED GstBuffer *buffer, GstMeta **meta,
                                 G_GNUC_UNUSED gpointer data)
{
    return (*meta)->info->api == GST_AUDIO_META_API_TYPE;
}

/* Whether `input`'s buffer can carry the next `frames` of output, which are all that it gives. A
 * meta or a flag, such as a capture time, must not end up on other frames than its own. */
static gboolean can_reuse(const Input *input, size_t frames)
{
    const GstBufferFlags of_frames = GST_BUFFER_FLAG_RESYNC | GST_BUFFER_FLAG_CORRUPTED |
                                     GST_BUFFER_FLAG_MARKER | GST_BUFFER_FLAG_DROPPABLE |
                                     GST_BUFFER_FLAG_DECODE_ONLY;

    return input->reusable && frames == input->frames &&
           (input->in_time || (!(GST_BUFFER_FLAGS(input->buffer) & of_frames) &&
                               gst_buffer_foreach_meta(input->buffer, describes_memory, NULL)));
}

/* Maps a new buffer. `origin` is the input buffer of the same frames, or NULL. */
static GstBuffer *new_output(FirRenderer *self, GstBuffer *origin, size_t frames, FirMapping *audio)
{
    GstBuffer *buffer = fir_format_new_buffer(&self->format, frames);

    if (origin) {
        gst_buffer_copy_into(buffer, origin, GST_BUFFER_COPY_FLAGS, 0, G_MAXSIZE);
        gst_buffer_foreach_meta(origin, copy_plain_meta, buffer);
    }
    if (!fir_mapping_open(audio, &self->format, buffer, GST_MAP_WRITE))
        g_error("A new buffer cannot be mapped");
    return buffer;
}

static GstFlowReturn open_input(FirRenderer *self, GstBuffer *buffer, size_t frames, Input *input)
{
    const FirFormat *format = &fir_processor_info(self->processor)->setup.format;

    input->buffer = buffer;
    input->silent = !buffer || GST_BUFFER_FLAG_IS_SET(buffer, GST_BUFFER_FLAG_GAP);
    input->reusable = FALSE;
    input->in_time = fir_processor_held(self->processor) == 0;
    input->frames = frames;
    input->taken = 0;
    input->latency = fir_processor_latency(self->processor);
    if (!buffer)
        return GST_FLOW_OK;

    input->reusable = format->channels == self->format.channels &&
                      fir_mapping_open_in_place(&input->audio, format, buffer);
    if (!input->reusable && !fir_mapping_open(&input->audio, format, buffer, GST_MAP_READ)) {
        gst_buffer_unref(buffer);
        abandon(self);
        fir_post_error(self->advice.element,
                       g_error_new(GST_RESOURCE_ERROR, GST_RESOURCE_ERROR_READ,
                                   "The memory of a buffer cannot be read"));
        return GST_FLOW_ERROR;
    }
    input->reusable &= input->audio.frames == frames;
    return GST_FLOW_OK;
}

static void close_input(Input *input)
{
    if (!input->buffer)
        return;
    fir_mapping_close(&input->audio);
    gst_buffer_unref(input->buffer);
}

/* Sends `due` frames: out of the processor, or else as silence. `input` may be NULL. */
static GstFlowReturn send_frames(FirRenderer *self, Input *input, size_t due, gboolean silence)
{
    gboolean whole = input && input->buffer && due == input->frames;
    size_t most = input && input->buffer ? input->frames + OWN_BUFFER_FRAMES : OWN_BUFFER_FRAMES;
    GstFlowReturn flow = GST_FLOW_OK;

    for (; due > 0 && flow == GST_FLOW_OK; whole = FALSE) {
        size_t frames = fir_src_stream_next_run(self->src, MIN(due, most));
        FirMapping own;
        FirMapping *audio = whole && can_reuse(input, frames) ? &input->audio : &own;
        GstBuffer *origin = whole && input->in_time ? input->buffer : NULL;
        GstBuffer *buffer = audio == &own ? new_output(self, origin, frames, &own)
                                          : g_steal_pointer(&input->buffer);

        if (silence) {
            fir_format_write_silence(&self->format, audio);
            GST_BUFFER_FLAG_SET(buffer, GST_BUFFER_FLAG_GAP);
        } else {
            fill(self, input, audio, frames);
            GST_BUFFER_FLAG_UNSET(buffer, GST_BUFFER_FLAG_GAP);
        }
        fir_mapping_close(audio);

        FirStamp stamp = fir_src_stream_leave(self->src, frames);

        flow = fir_src_stream_push(self->src, buffer, &stamp, frames);
        due -= frames;
    }
    if (due > 0)
        abandon(self);
    fir_src_stream_send_due(self->src);
    return flow;
}

/* The input is the first `frames` of `buffer`, or silence if that is NULL or a GAP. */
static GstFlowReturn filter(FirRenderer *self, GstBuffer *buffer, size_t frames)
{
    Input input;
    GstFlowReturn flow = open_input(self, buffer, frames, &input);
    size_t held = fir_processor_held(self->processor) + frames;

    if (flow != GST_FLOW_OK)
        return flow;
    if (held > input.latency)
        flow = send_frames(self, &input, held - input.latency, FALSE);
    while (held <= input.latency && input.taken < frames)
        take_input(self, &input);
    close_input(&input);
    return flow;
}

GstFlowReturn fir_renderer_release(FirRenderer *self, size_t frames)
{
    return send_frames(self, NULL, frames, FALSE);
}

static void skip(FirRenderer *self, gboolean silent)
{
    fir_processor_skip(self->processor, silent);
    fir_gains_restart(&self->gains);
}

static GstFlowReturn pass_silence(FirRenderer *self, GstBuffer *buffer, size_t frames)
{
    Input input;
    GstFlowReturn flow = open_input(self, buffer, frames, &input);

    if (flow != GST_FLOW_OK)
        return flow;
    skip(self, TRUE);
    flow = send_frames(self, &input, frames, TRUE);
    close_input(&input);
    return flow;
}

GstFlowReturn fir_renderer_play(FirRenderer *self, GstBuffer *buffer, size_t frames)
{
    gboolean silent = GST_BUFFER_FLAG_IS_SET(buffer, GST_BUFFER_FLAG_GAP);

    fir_gains_follow_bypass(&self->gains, self->processor, frames);
    if (fir_processor_is_idle(self->processor)) {
        skip(self, silent);
        return fir_src_stream_pass(self->src, buffer, frames);
    }
    if (silent && fir_processor_ringing(self->processor) == 0)
        return pass_silence(self, buffer, frames);

    GstFlowReturn flow = filter(self, buffer, frames);

    if (self->format.native)
        fir_processor_check_steady(self->processor);
    return flow;
}

FIR_HOT gboolean fir_renderer_play_steady(FirRenderer *self, GstBuffer *buffer, size_t frames,
                                          GstFlowReturn *flow)
{
    FirStamp stamp = fir_stamp_of(buffer);
    FirMapping audio;

    if (!fir_processor_is_steady(self->processor) || !fir_gains_are_steady(&self->gains) ||
        frames == 0 || GST_BUFFER_FLAG_IS_SET(buffer, GST_BUFFER_FLAG_GAP) ||
        !fir_mapping_open_in_place(&audio, &self->format, buffer))
        return FALSE;
    if (!fir_src_stream_enter_and_leave(self->src, &stamp, frames)) {
        fir_mapping_close(&audio);
        return FALSE;
    }

    size_t non_finite = fir_processor_run(self->processor, audio.planes[0], frames);

    fir_mapping_close(&audio);
    if (non_finite)
        fir_stats_add_non_finite(self->stats, non_finite);
    *flow = fir_src_stream_push(self->src, buffer, &stamp, frames);
    return TRUE;
}

gboolean fir_renderer_play_gap(FirRenderer *self, GstEvent *gap, guint64 frames)
{
    fir_gains_follow_bypass(&self->gains, self->processor, frames);

    guint64 ringing = fir_processor_ringing(self->processor);
    gboolean accepted = ringing == 0 || filter(self, NULL, MIN(ringing, frames)) == GST_FLOW_OK;

    /* What the timeline holds beyond the processor is the rest of the gap. */
    frames = fir_timeline_held(&self->src->timeline) - fir_processor_held(self->processor);
    if (frames > 0)
        skip(self, TRUE);
    for (guint64 count; frames > 0; frames -= count) {
        count = fir_src_stream_next_run(self->src, frames);

        FirStamp stamp = fir_src_stream_leave(self->src, count);

        accepted &= fir_src_stream_push_gap(self->src, &stamp, gap);
    }
    gst_event_unref(gap);
    return fir_src_stream_send_due(self->src) && accepted;
}
