/* SPDX-License-Identifier: LGPL-2.1-or-later */
#include "gst/convolve/stream.h"

static gboolean is_running(const FirOutlet *outlet)
{
    return outlet->chain.instance && outlet->chain.instance->built;
}

static size_t held_frames(const FirOutlet *outlet)
{
    return fir_timeline_held(&outlet->timeline);
}

/* Sends the held frames that no later input can change. Those within the ir-delay wait for it,
 * which keeps a gapless join exact. */
static GstFlowReturn release_settled(FirOutlet *outlet)
{
    size_t held = held_frames(outlet);
    size_t unsettled = held ? fir_processor_delay(&outlet->chain) : 0;

    return held > unsettled ? fir_outlet_release(outlet, held - unsettled) : GST_FLOW_OK;
}

static void restart(FirOutlet *outlet)
{
    fir_processor_reset(&outlet->chain);
    fir_gains_restart(&outlet->gains);
    outlet->has_input = FALSE;
}

GstFlowReturn fir_stream_drain(FirOutlet *outlet)
{
    GstFlowReturn flow = fir_outlet_release(outlet, held_frames(outlet));

    restart(outlet);
    return flow;
}

void fir_stream_flush(FirOutlet *outlet)
{
    fir_timeline_flush(&outlet->timeline);
    gst_clear_event(&outlet->segment);
    restart(outlet);
}

/* The input does not follow on from here. In reverse it is not even the same sound. */
static GstFlowReturn end_stretch(FirOutlet *outlet)
{
    return outlet->timeline.segment.rate < 0 ? fir_stream_drain(outlet) : release_settled(outlet);
}

static GstFlowReturn enter(FirOutlet *outlet, const FirStamp *stamp, guint64 frames)
{
    FirTimeline *timeline = &outlet->timeline;
    GstFlowReturn flow = fir_timeline_breaks(timeline, stamp) ? end_stretch(outlet) : GST_FLOW_OK;

    fir_timeline_enter(timeline, stamp, frames);
    return flow;
}

/* Once the stop is moved, downstream no longer cuts the input off there, so that is done here. */
static guint64 frames_to_play(const FirOutlet *outlet, const FirStamp *stamp, guint64 frames)
{
    const FirTimeline *timeline = &outlet->timeline;

    return fir_outlet_moves_stop(outlet, &timeline->segment)
               ? fir_timeline_before_stop(timeline, stamp, frames)
               : frames;
}

static GstFlowReturn play(FirOutlet *outlet, GstBuffer *buffer, size_t frames)
{
    if (fir_processor_is_idle(&outlet->chain))
        return fir_outlet_pass(outlet, buffer, frames);
    if (GST_BUFFER_FLAG_IS_SET(buffer, GST_BUFFER_FLAG_GAP) &&
        fir_processor_ringing(&outlet->chain) == 0)
        return fir_outlet_pass_silence(outlet, buffer, frames);
    return fir_outlet_filter(outlet, buffer, frames);
}

GstFlowReturn fir_stream_buffer(FirOutlet *outlet, GstBuffer *buffer, size_t frames)
{
    FirStamp stamp = fir_stamp_of(buffer);
    size_t playing = frames_to_play(outlet, &stamp, frames);
    GstFlowReturn before = enter(outlet, &stamp, playing);
    GstFlowReturn flow = GST_FLOW_OK;

    outlet->has_input |= playing > 0;
    if (playing > 0)
        flow = play(outlet, buffer, playing);
    else if (frames == 0 && held_frames(outlet) == 0 && !gst_buffer_get_audio_meta(buffer))
        flow = gst_pad_push(outlet->pad, buffer);
    else
        gst_buffer_unref(buffer);
    return before != GST_FLOW_OK ? before : flow;
}

static gboolean send_in_turn(FirOutlet *outlet, GstEvent *event)
{
    fir_timeline_hold_event(&outlet->timeline, event);
    return fir_outlet_send_events(outlet);
}

static gboolean ring_through(FirOutlet *outlet, GstEvent *gap)
{
    FirStamp stamp;
    guint64 frames = fir_timeline_gap(&outlet->timeline, gap, &stamp);
    GstClockTime duration;

    gst_event_parse_gap(gap, NULL, &duration);
    if (!GST_CLOCK_TIME_IS_VALID(duration) && held_frames(outlet) > 0) {
        /* No input may come for long, and a sink may need the event to preroll. */
        fir_outlet_release(outlet, held_frames(outlet));
        fir_processor_rewind(&outlet->chain);
    }
    frames = frames_to_play(outlet, &stamp, frames);
    if (frames == 0)
        return send_in_turn(outlet, gap);

    GstFlowReturn flow = enter(outlet, &stamp, frames);
    guint64 ringing = fir_processor_ringing(&outlet->chain);

    ringing = MIN(ringing, frames);
    if (ringing > 0 && fir_outlet_filter(outlet, NULL, ringing) != GST_FLOW_OK)
        flow = GST_FLOW_ERROR;
    /* What the timeline holds beyond the chain is the rest of the gap. */
    return fir_outlet_pass_gap(outlet, gap,
                               held_frames(outlet) - fir_processor_held(&outlet->chain)) &&
           flow == GST_FLOW_OK;
}

static void play_out(FirOutlet *outlet)
{
    FirTimeline *timeline = &outlet->timeline;
    size_t tail = 0;

    if (outlet->tail && outlet->has_input && fir_segment_has_tail(&timeline->segment))
        tail = fir_processor_tail(&outlet->chain);
    if (tail > 0)
        fir_outlet_make_room_for_tail(outlet);
    fir_timeline_enter(timeline, NULL, tail);

    GstFlowReturn flow = fir_stream_drain(outlet);

    /* No buffer's return value will tell upstream of these. */
    if (flow == GST_FLOW_NOT_NEGOTIATED)
        GST_ELEMENT_FLOW_ERROR(outlet->element, flow);
}

static void begin_segment(FirOutlet *outlet, GstEvent *event)
{
    const GstSegment *segment;

    gst_event_parse_segment(event, &segment);
    if (segment->rate < 0)
        fir_stream_drain(outlet);
    else
        end_stretch(outlet);
    fir_timeline_set_segment(&outlet->timeline, segment);
}

gboolean fir_stream_event(FirOutlet *outlet, GstEvent *event)
{
    switch (GST_EVENT_TYPE(event)) {
    case GST_EVENT_GAP:
        if (is_running(outlet))
            return ring_through(outlet, event);
        break;
    case GST_EVENT_EOS:
        play_out(outlet);
        break;
    case GST_EVENT_SEGMENT:
        begin_segment(outlet, event);
        break;
    case GST_EVENT_SEGMENT_DONE:
    case GST_EVENT_STREAM_START:
    case GST_EVENT_STREAM_GROUP_DONE:
        end_stretch(outlet);
        break;
    default:
        break;
    }
    return send_in_turn(outlet, event);
}
