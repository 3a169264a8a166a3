/* SPDX-License-Identifier: LGPL-2.1-or-later */
#include "gst/convolve/outlet.h"

#include <stdatomic.h>

#include "gst/common/messages.h"

/* The most frames in a buffer that no input buffer gives a size: a tail, say. */
#define OWN_BUFFER_FRAMES 4096

typedef struct {
    GstBuffer *buffer; /* NULL if there is none, or once it has become the output */
    FirMapping audio;  /* mapped while `buffer` is there */
    gboolean silent;
    gboolean reusable;
    size_t frames;
    size_t taken;
    size_t hold;
} Input;

static GstClockTime tail_time(const FirOutlet *outlet)
{
    const FirInstance *instance = outlet->chain.instance;

    if (!outlet->tail || !instance)
        return 0;
    return fir_frames_to_time(fir_processor_tail(&outlet->chain), instance->setup.format.info.rate);
}

gboolean fir_outlet_moves_stop(const FirOutlet *outlet, const GstSegment *segment)
{
    return GST_CLOCK_TIME_IS_VALID(segment->stop) && fir_segment_has_tail(segment) &&
           tail_time(outlet) > 0;
}

static gboolean send_segment(FirOutlet *outlet)
{
    outlet->tail_room = tail_time(outlet);
    return gst_pad_push_event(outlet->pad,
                              fir_segment_event_with_tail(outlet->segment, outlet->tail_room));
}

static const GstSegment *current_segment(const FirOutlet *outlet)
{
    const GstSegment *segment = NULL;

    if (outlet->segment)
        gst_event_parse_segment(outlet->segment, &segment);
    return segment && segment->format == GST_FORMAT_TIME ? segment : NULL;
}

void fir_outlet_make_room_for_tail(FirOutlet *outlet)
{
    const GstSegment *segment = current_segment(outlet);

    if (segment && fir_outlet_moves_stop(outlet, segment) && tail_time(outlet) > outlet->tail_room)
        send_segment(outlet);
}

gboolean fir_outlet_send_events(FirOutlet *outlet)
{
    gboolean accepted = TRUE;
    GstEvent *event;

    while ((event = fir_timeline_due_event(&outlet->timeline))) {
        if (GST_EVENT_TYPE(event) == GST_EVENT_SEGMENT) {
            gst_event_take(&outlet->segment, event);
            accepted &= send_segment(outlet);
        } else {
            accepted &= gst_pad_push_event(outlet->pad, event);
        }
    }
    return accepted;
}

/* How many of `frames` may leave in one piece, once the events before them have. */
static guint64 next_run(FirOutlet *outlet, guint64 frames)
{
    fir_outlet_send_events(outlet);

    guint64 run = fir_timeline_run(&outlet->timeline);

    return MIN(run, frames);
}

static GstFlowReturn send_buffer(FirOutlet *outlet, GstBuffer *buffer, size_t frames)
{
    FirStamp stamp = fir_timeline_leave(&outlet->timeline, frames);

    fir_stamp_apply(&stamp, buffer, frames);
    return gst_pad_push(outlet->pad, buffer);
}

/* Downstream wants no more, so the rest is not worked out. The events still go. */
static void abandon(FirOutlet *outlet)
{
    while (fir_timeline_held(&outlet->timeline) > 0)
        fir_timeline_leave(&outlet->timeline, next_run(outlet, G_MAXUINT64));
    outlet->timeline.next.discont = TRUE;
    fir_processor_reset(&outlet->chain);
}

static void take_input(FirOutlet *outlet, Input *input)
{
    size_t non_finite = 0;

    input->taken += fir_processor_write(&outlet->chain, input->silent ? NULL : &input->audio,
                                        input->taken, input->frames - input->taken, &non_finite);
    if (non_finite)
        atomic_fetch_add(&outlet->non_finite, non_finite);
}

static void count_clipped(FirOutlet *outlet, size_t samples)
{
    if (samples == 0 || atomic_fetch_add(&outlet->clipped, samples) > 0)
        return;
    fir_post_warning(outlet->element,
                     g_error_new(GST_STREAM_ERROR, GST_STREAM_ERROR_FAILED,
                                 "The output is too loud for %s and clips: set normalize=peak or "
                                 "normalize=energy, or lower wet",
                                 GST_AUDIO_INFO_NAME(&outlet->format.info)));
}

/* Mixes what was convolved last, which starts `first` frames into the next buffer. */
static void mix(FirOutlet *outlet, size_t first, size_t frames)
{
    const GstSegment *controlled = gst_object_has_active_control_bindings(outlet->gains.owner)
                                       ? current_segment(outlet)
                                       : NULL;

    for (size_t done = 0, count; done < frames; done += count) {
        GstClockTime time = GST_CLOCK_TIME_NONE;

        if (controlled)
            time = gst_segment_to_stream_time(controlled, GST_FORMAT_TIME,
                                              fir_timeline_time(&outlet->timeline, first + done));
        count = fir_gains_aim(&outlet->gains, &outlet->chain, time, frames - done);
        fir_processor_mix(&outlet->chain, done, count);
    }
}

/* Input and output take turns by the chunk, to stay in the cache. Input is always ahead, so the two
 * may be the same memory. */
static void fill(FirOutlet *outlet, Input *input, const FirMapping *output, size_t frames)
{
    FirProcessor *chain = &outlet->chain;

    for (size_t at = 0, count; at < frames; at += count) {
        count = frames - at;
        if (input) {
            while (fir_processor_held(chain) <= input->hold)
                take_input(outlet, input);
            count = MIN(count, fir_processor_held(chain) - input->hold);
        }
        count = fir_processor_convolve(chain, count);
        mix(outlet, at, count);
        count_clipped(
            outlet, fir_format_write(&outlet->format, output, at, count, chain->instance->planes));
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

/* Maps a new buffer. `origin` is the input buffer that it stands for, or NULL. */
static GstBuffer *new_output(FirOutlet *outlet, GstBuffer *origin, size_t frames, FirMapping *audio)
{
    GstBuffer *buffer = fir_format_new_buffer(&outlet->format, frames);

    if (origin) {
        gst_buffer_copy_into(buffer, origin, GST_BUFFER_COPY_FLAGS, 0, G_MAXSIZE);
        gst_buffer_foreach_meta(origin, copy_plain_meta, buffer);
    }
    if (!fir_mapping_open(audio, &outlet->format.info, buffer, GST_MAP_WRITE))
        g_assert_not_reached();
    return buffer;
}

static GstFlowReturn open_input(FirOutlet *outlet, GstBuffer *buffer, size_t frames, Input *input)
{
    const FirFormat *format = &outlet->chain.instance->setup.format;

    input->buffer = buffer;
    input->silent = !buffer || GST_BUFFER_FLAG_IS_SET(buffer, GST_BUFFER_FLAG_GAP);
    input->reusable = FALSE;
    input->frames = frames;
    input->taken = 0;
    input->hold = fir_processor_hold(&outlet->chain);
    if (!buffer)
        return GST_FLOW_OK;

    input->reusable = format->info.channels == outlet->format.info.channels &&
                      fir_mapping_open_in_place(&input->audio, &format->info, buffer);
    if (!input->reusable && !fir_mapping_open(&input->audio, &format->info, buffer, GST_MAP_READ)) {
        gst_buffer_unref(buffer);
        abandon(outlet);
        fir_post_error(outlet->element, g_error_new(GST_RESOURCE_ERROR, GST_RESOURCE_ERROR_READ,
                                                    "The memory of a buffer cannot be read"));
        return GST_FLOW_ERROR;
    }
    input->reusable &=
        input->audio.frames == frames && fir_format_is_aligned(format, &input->audio);
    return GST_FLOW_OK;
}

static void close_input(Input *input)
{
    if (!input->buffer)
        return;
    fir_mapping_close(&input->audio);
    gst_buffer_unref(input->buffer);
}

/* Sends `due` frames: out of the chain, or else as silence. `input` may be NULL. */
static GstFlowReturn send_frames(FirOutlet *outlet, Input *input, size_t due, gboolean silence)
{
    GstBuffer *origin = input && due == input->frames ? input->buffer : NULL;
    size_t most = input && input->buffer ? input->frames + OWN_BUFFER_FRAMES : OWN_BUFFER_FRAMES;
    GstFlowReturn flow = GST_FLOW_OK;

    while (due > 0 && flow == GST_FLOW_OK) {
        size_t frames = next_run(outlet, MIN(due, most));
        FirMapping own;
        FirMapping *audio = origin && frames == due && input->reusable ? &input->audio : &own;
        GstBuffer *buffer = audio == &own ? new_output(outlet, origin, frames, &own)
                                          : g_steal_pointer(&input->buffer);

        if (silence)
            fir_format_write_silence(&outlet->format, audio);
        else
            fill(outlet, input, audio, frames);
        fir_mapping_close(audio);
        if (!silence)
            GST_BUFFER_FLAG_UNSET(buffer, GST_BUFFER_FLAG_GAP);
        else
            GST_BUFFER_FLAG_SET(buffer, GST_BUFFER_FLAG_GAP);
        flow = send_buffer(outlet, buffer, frames);
        origin = NULL;
        due -= frames;
    }
    if (due > 0)
        abandon(outlet);
    fir_outlet_send_events(outlet);
    return flow;
}

GstFlowReturn fir_outlet_filter(FirOutlet *outlet, GstBuffer *buffer, size_t frames)
{
    Input input;
    GstFlowReturn flow = open_input(outlet, buffer, frames, &input);
    size_t held = fir_processor_held(&outlet->chain) + frames;

    if (flow != GST_FLOW_OK)
        return flow;
    if (held > input.hold)
        flow = send_frames(outlet, &input, held - input.hold, FALSE);
    while (held <= input.hold && input.taken < frames)
        take_input(outlet, &input);
    close_input(&input);
    return flow;
}

GstFlowReturn fir_outlet_release(FirOutlet *outlet, size_t frames)
{
    return send_frames(outlet, NULL, frames, FALSE);
}

static void bypass(FirOutlet *outlet)
{
    fir_processor_bypass(&outlet->chain);
    fir_gains_restart(&outlet->gains);
}

GstFlowReturn fir_outlet_pass(FirOutlet *outlet, GstBuffer *buffer, size_t frames)
{
    bypass(outlet);
    fir_timeline_leave(&outlet->timeline, next_run(outlet, frames));
    return gst_pad_push(outlet->pad, buffer);
}

GstFlowReturn fir_outlet_pass_silence(FirOutlet *outlet, GstBuffer *buffer, size_t frames)
{
    Input input;
    GstFlowReturn flow = open_input(outlet, buffer, frames, &input);

    if (flow != GST_FLOW_OK)
        return flow;
    bypass(outlet);
    flow = send_frames(outlet, &input, frames, TRUE);
    close_input(&input);
    return flow;
}

gboolean fir_outlet_pass_gap(FirOutlet *outlet, GstEvent *gap, guint64 frames)
{
    gboolean accepted = TRUE;
    GstGapFlags flags;

    gst_event_parse_gap_flags(gap, &flags);
    if (frames > 0)
        bypass(outlet);
    for (guint64 count; frames > 0; frames -= count) {
        count = next_run(outlet, frames);

        FirStamp stamp = fir_timeline_leave(&outlet->timeline, count);

        /* A gap has no flag for it, so a DISCONT waits for the next buffer. */
        outlet->timeline.next.discont = stamp.discont;
        if (!GST_CLOCK_TIME_IS_VALID(stamp.pts))
            continue;

        GstEvent *piece = gst_event_new_gap(stamp.pts, stamp.duration);

        gst_event_set_seqnum(piece, gst_event_get_seqnum(gap));
        if (flags)
            gst_event_set_gap_flags(piece, flags);
        accepted &= gst_pad_push_event(outlet->pad, piece);
    }
    gst_event_unref(gap);
    return fir_outlet_send_events(outlet) && accepted;
}
