/* SPDX-License-Identifier: LGPL-2.1-or-later */
#include "gst/common/src-stream.h"

#include "gst/common/hot.h"

void fir_src_stream_init(FirSrcStream *stream, GstPad *pad)
{
    *stream = (FirSrcStream){.pad = pad};
    fir_timeline_init(&stream->timeline);
}

void fir_src_stream_clear(FirSrcStream *stream)
{
    fir_timeline_clear(&stream->timeline);
    gst_clear_event(&stream->segment);
}

void fir_src_stream_flush(FirSrcStream *stream)
{
    fir_timeline_flush(&stream->timeline);
    gst_clear_event(&stream->segment);
    stream->discont = stream->started = FALSE;
}

const GstSegment *fir_src_stream_segment(const FirSrcStream *stream)
{
    const GstSegment *segment = NULL;

    if (stream->segment)
        gst_event_parse_segment(stream->segment, &segment);
    return segment && segment->format == GST_FORMAT_TIME ? segment : NULL;
}

static gboolean moves_stop(const FirSrcStream *stream, const GstSegment *segment)
{
    return GST_CLOCK_TIME_IS_VALID(segment->stop) && stream->tail > 0 &&
           fir_segment_has_tail(segment);
}

static gboolean send_segment(FirSrcStream *stream)
{
    stream->tail_room = stream->tail;
    return gst_pad_push_event(stream->pad,
                              fir_segment_event_with_tail(stream->segment, stream->tail));
}

void fir_src_stream_make_room_for_tail(FirSrcStream *stream)
{
    const GstSegment *segment = fir_src_stream_segment(stream);

    if (segment && moves_stop(stream, segment) && stream->tail > stream->tail_room)
        send_segment(stream);
}

void fir_src_stream_enter_tail(FirSrcStream *stream, guint64 frames)
{
    if (frames > 0)
        fir_src_stream_make_room_for_tail(stream);
    fir_timeline_enter(&stream->timeline, NULL, frames);
}

guint64 fir_src_stream_clip(const FirSrcStream *stream, const FirStamp *stamp, guint64 frames)
{
    const FirTimeline *timeline = &stream->timeline;

    return moves_stop(stream, &timeline->segment)
               ? fir_timeline_before_stop(timeline, stamp, frames)
               : frames;
}

gboolean fir_src_stream_send_due(FirSrcStream *stream)
{
    gboolean accepted = TRUE;
    GstEvent *event;

    while ((event = fir_timeline_due_event(&stream->timeline))) {
        if (GST_EVENT_TYPE(event) == GST_EVENT_SEGMENT) {
            gst_event_take(&stream->segment, event);
            accepted &= send_segment(stream);
        } else {
            accepted &= gst_pad_push_event(stream->pad, event);
        }
    }
    return accepted;
}

void fir_src_stream_preroll(FirSrcStream *stream)
{
    if (stream->started || fir_timeline_held(&stream->timeline) == 0)
        return;
    fir_src_stream_send_due(stream);

    const GstSegment *segment = fir_src_stream_segment(stream);
    FirStamp stamp = {.pts = fir_timeline_time(&stream->timeline, 0), .duration = 0};

    if (segment && !GST_CLOCK_TIME_IS_VALID(stamp.pts))
        stamp.pts = segment->start;
    fir_src_stream_push_gap(stream, &stamp, NULL);
}

gboolean fir_src_stream_event(FirSrcStream *stream, GstEvent *event)
{
    const GstSegment *segment;

    g_assert(GST_EVENT_IS_SERIALIZED(event));
    switch (GST_EVENT_TYPE(event)) {
    case GST_EVENT_SEGMENT_DONE:
    case GST_EVENT_STREAM_GROUP_DONE:
        fir_src_stream_send_due(stream);
        fir_src_stream_preroll(stream);
        return gst_pad_push_event(stream->pad, event);
    case GST_EVENT_SEGMENT:
        gst_event_parse_segment(event, &segment);
        fir_timeline_set_segment(&stream->timeline, segment);
        break;
    default:
        break;
    }
    fir_timeline_hold_event(&stream->timeline, event);
    return fir_src_stream_send_due(stream);
}

guint64 fir_src_stream_next_run(FirSrcStream *stream, guint64 frames)
{
    fir_src_stream_send_due(stream);

    guint64 run = fir_timeline_run(&stream->timeline);

    return MIN(run, frames);
}

FirStamp fir_src_stream_leave(FirSrcStream *stream, guint64 frames)
{
    FirStamp stamp = fir_timeline_leave(&stream->timeline, frames);

    stream->discont |= stamp.discont;
    return stamp;
}

static inline GstFlowReturn push(FirSrcStream *stream, GstBuffer *buffer)
{
    GstFlowReturn flow = gst_pad_push(stream->pad, buffer);

    stream->started = TRUE;
    stream->discont = flow != GST_FLOW_OK;
    return flow;
}

FIR_HOT GstFlowReturn fir_src_stream_push(FirSrcStream *stream, GstBuffer *buffer,
                                          const FirStamp *stamp, guint64 frames)
{
    FirStamp flagged = *stamp;

    flagged.discont = stream->discont;
    fir_stamp_apply(&flagged, buffer, frames);
    return push(stream, buffer);
}

GstFlowReturn fir_src_stream_pass(FirSrcStream *stream, GstBuffer *buffer, guint64 frames)
{
    fir_src_stream_leave(stream, fir_src_stream_next_run(stream, frames));
    g_assert(fir_timeline_held(&stream->timeline) == 0);
    if (stream->discont && !GST_BUFFER_IS_DISCONT(buffer)) {
        buffer = gst_buffer_make_writable(buffer);
        GST_BUFFER_FLAG_SET(buffer, GST_BUFFER_FLAG_DISCONT);
    }
    return push(stream, buffer);
}

gboolean fir_src_stream_push_gap(FirSrcStream *stream, const FirStamp *stamp, GstEvent *origin)
{
    if (!GST_CLOCK_TIME_IS_VALID(stamp->pts))
        return TRUE;

    GstEvent *gap = gst_event_new_gap(stamp->pts, stamp->duration);
    GstGapFlags flags = 0;

    if (origin) {
        gst_event_set_seqnum(gap, gst_event_get_seqnum(origin));
        gst_event_parse_gap_flags(origin, &flags);
    }
    if (flags)
        gst_event_set_gap_flags(gap, flags);
    stream->started = TRUE;
    return gst_pad_push_event(stream->pad, gap);
}

void fir_src_stream_drop_held(FirSrcStream *stream)
{
    guint64 run;

    while ((run = fir_src_stream_next_run(stream, G_MAXUINT64)) > 0)
        fir_src_stream_leave(stream, run);
}
