/* SPDX-License-Identifier: LGPL-2.1-or-later */
#include "gst/common/timeline.h"

#include "gst/common/hot.h"

/* Containers round timestamps to milliseconds, and capture devices do worse. */
#define JITTER (20 * GST_MSECOND)

/* Keeps the counts from overflowing whatever a GAP event claims. */
#define MAX_GAP_FRAMES (G_GUINT64_CONSTANT(1) << 48)

/* An event, or else a new stamp, in front of the frame at `position`. */
typedef struct {
    guint64 position;
    GstEvent *event;
    FirStamp stamp;
} Mark;

static const FirStamp unstamped = {GST_CLOCK_TIME_NONE, GST_CLOCK_TIME_NONE, GST_BUFFER_OFFSET_NONE,
                                   FALSE};

static void forget_frames(FirTimeline *timeline)
{
    const FirAnchor unknown = {0, GST_CLOCK_TIME_NONE};

    gst_segment_init(&timeline->segment, GST_FORMAT_UNDEFINED);
    timeline->entered = timeline->left = 0;
    timeline->input = timeline->newest = timeline->output = unknown;
    timeline->expected = timeline->newest_end = GST_CLOCK_TIME_NONE;
    timeline->fresh = TRUE;
    timeline->next = unstamped;
    timeline->next.offset = 0;
}

void fir_timeline_init(FirTimeline *timeline)
{
    timeline->rate = 0;
    timeline->mark_count = 0;
    timeline->marks = gst_queue_array_new_for_struct(sizeof(Mark), 16);
    forget_frames(timeline);
}

static void push_mark(FirTimeline *timeline, Mark mark)
{
    gst_queue_array_push_tail_struct(timeline->marks, &mark);
    timeline->mark_count++;
}

static const Mark *first_mark(const FirTimeline *timeline)
{
    return timeline->mark_count ? gst_queue_array_peek_head_struct(timeline->marks) : NULL;
}

static Mark pop_mark(FirTimeline *timeline)
{
    timeline->mark_count--;
    return *(Mark *)gst_queue_array_pop_head_struct(timeline->marks);
}

void fir_timeline_clear(FirTimeline *timeline)
{
    while (timeline->mark_count > 0) {
        Mark mark = pop_mark(timeline);

        gst_clear_event(&mark.event);
    }
    g_clear_pointer(&timeline->marks, gst_queue_array_free);
}

static gboolean survives_flush(GstEvent *event)
{
    GstEventType type = GST_EVENT_TYPE(event);

    return GST_EVENT_IS_STICKY(event) && type != GST_EVENT_SEGMENT && type != GST_EVENT_EOS &&
           type != GST_EVENT_STREAM_GROUP_DONE;
}

void fir_timeline_flush(FirTimeline *timeline)
{
    forget_frames(timeline);
    for (guint count = timeline->mark_count; count > 0; count--) {
        GstEvent *event = pop_mark(timeline).event;

        if (event && survives_flush(event))
            fir_timeline_hold_event(timeline, event);
        else
            gst_clear_event(&event);
    }
}

static inline GstClockTime time_at(const FirTimeline *timeline, const FirAnchor *anchor,
                                   guint64 position)
{
    if (!GST_CLOCK_TIME_IS_VALID(anchor->pts))
        return GST_CLOCK_TIME_NONE;

    guint64 frames = position - anchor->position;

    /* For the first days the product fits 64 bits, which spares a call. */
    if (frames <= G_MAXUINT64 / GST_SECOND)
        return anchor->pts + frames * GST_SECOND / (guint)timeline->rate;
    return anchor->pts + gst_util_uint64_scale_int(frames, GST_SECOND, timeline->rate);
}

static guint64 frames_in(const FirTimeline *timeline, GstClockTime duration)
{
    return gst_util_uint64_scale_int_round(duration, timeline->rate, GST_SECOND);
}

static GstClockTime distance(GstClockTime a, GstClockTime b)
{
    return a > b ? a - b : b - a;
}

static gboolean same_frame(const FirTimeline *timeline, GstClockTime a, GstClockTime b)
{
    GstClockTime apart = distance(a, b);

    return apart < GST_SECOND && apart * timeline->rate < GST_SECOND / 2;
}

static void take_stamp(FirTimeline *timeline, const FirStamp *stamp)
{
    timeline->output = (FirAnchor){timeline->left, stamp->pts};
    timeline->next.pts = stamp->pts;
    timeline->next.discont |= stamp->discont;
    if (stamp->offset != GST_BUFFER_OFFSET_NONE)
        timeline->next.offset = stamp->offset;
}

/* Gives the next frame to enter a new stamp. */
static void restamp(FirTimeline *timeline, const FirStamp *stamp)
{
    Mark mark = {timeline->entered, NULL, *stamp};

    timeline->input = (FirAnchor){timeline->entered, stamp->pts};
    timeline->expected = stamp->pts;
    if (fir_timeline_held(timeline) == 0 && timeline->mark_count == 0)
        take_stamp(timeline, stamp);
    else
        push_mark(timeline, mark);
}

static void restart_at(FirTimeline *timeline, GstClockTime pts)
{
    FirStamp stamp = unstamped;

    stamp.pts = pts;
    restamp(timeline, &stamp);
    timeline->fresh = TRUE;
}

void fir_timeline_set_rate(FirTimeline *timeline, int rate)
{
    timeline->rate = rate;
    restart_at(timeline, timeline->expected);
}

/* Where the stream carries on in `segment` should no timestamp follow, as none does for a tail. */
static GstClockTime expected_in(const FirTimeline *timeline, const GstSegment *segment)
{
    if (!GST_CLOCK_TIME_IS_VALID(timeline->expected) || segment->format != GST_FORMAT_TIME)
        return GST_CLOCK_TIME_NONE;
    if (timeline->segment.format != GST_FORMAT_TIME)
        return segment->start;

    guint64 running =
        gst_segment_to_running_time(&timeline->segment, GST_FORMAT_TIME, timeline->expected);
    guint64 pts = gst_segment_position_from_running_time(segment, GST_FORMAT_TIME, running);

    return GST_CLOCK_TIME_IS_VALID(pts) ? pts : segment->start;
}

void fir_timeline_set_segment(FirTimeline *timeline, const GstSegment *segment)
{
    restart_at(timeline, expected_in(timeline, segment));
    timeline->segment = *segment;
}

gboolean fir_timeline_breaks(const FirTimeline *timeline, const FirStamp *stamp)
{
    if (stamp->discont)
        return TRUE;
    if (!GST_CLOCK_TIME_IS_VALID(stamp->pts) || !GST_CLOCK_TIME_IS_VALID(timeline->expected))
        return FALSE;
    /* In reverse, a step back starts a new chunk however short the buffers are. */
    if (timeline->segment.rate < 0 && stamp->pts < timeline->newest.pts)
        return GST_CLOCK_TIME_IS_VALID(timeline->newest.pts);
    return distance(stamp->pts, timeline->expected) > JITTER;
}

guint64 fir_timeline_before_stop(const FirTimeline *timeline, const FirStamp *stamp, guint64 frames)
{
    GstClockTime pts = GST_CLOCK_TIME_IS_VALID(stamp->pts) ? stamp->pts : timeline->expected;
    GstClockTime stop = timeline->segment.stop;

    if (timeline->segment.format != GST_FORMAT_TIME || !GST_CLOCK_TIME_IS_VALID(stop) ||
        !GST_CLOCK_TIME_IS_VALID(pts))
        return frames;

    guint64 room = pts < stop ? frames_in(timeline, stop - pts) : 0;

    return MIN(frames, room);
}

guint64 fir_timeline_gap(const FirTimeline *timeline, GstEvent *gap, FirStamp *stamp)
{
    GstClockTime duration;
    GstClockTime expected = timeline->expected;

    *stamp = unstamped;
    gst_event_parse_gap(gap, &stamp->pts, &duration);
    if (duration >= GST_CLOCK_TIME_NONE - stamp->pts)
        return 0;

    GstClockTime end = stamp->pts + duration;

    if (GST_CLOCK_TIME_IS_VALID(expected) && !timeline->fresh &&
        (stamp->pts < expected || same_frame(timeline, stamp->pts, expected)))
        stamp->pts = expected;
    if (end <= stamp->pts)
        return 0;

    guint64 frames = frames_in(timeline, end - stamp->pts);

    stamp->duration = end - stamp->pts;
    return MIN(frames, MAX_GAP_FRAMES);
}

/* Jitter moves the timestamps, as it did the input's, but leaves the offsets counting. */
static void follow(FirTimeline *timeline, const FirStamp *stamp)
{
    gboolean timed = GST_CLOCK_TIME_IS_VALID(stamp->pts);

    if (timeline->fresh || stamp->discont ||
        (timed && !same_frame(timeline, stamp->pts, timeline->expected))) {
        FirStamp taken = *stamp;

        if (!timed)
            taken.pts = timeline->expected;
        if (!timeline->fresh && !fir_timeline_breaks(timeline, stamp))
            taken.offset = GST_BUFFER_OFFSET_NONE;
        restamp(timeline, &taken);
    }
}

static inline void count_in(FirTimeline *timeline, const FirStamp *stamp, guint64 frames)
{
    timeline->fresh = FALSE;
    timeline->newest = (FirAnchor){timeline->entered, stamp->pts};
    timeline->entered += frames;
    timeline->expected = time_at(timeline, &timeline->input, timeline->entered);
    timeline->newest_end = stamp->pts + stamp->duration;
    if (!GST_CLOCK_TIME_IS_VALID(stamp->duration) ||
        !same_frame(timeline, timeline->newest_end, timeline->expected))
        timeline->newest_end = timeline->expected;
}

void fir_timeline_enter(FirTimeline *timeline, const FirStamp *stamp, guint64 frames)
{
    if (stamp)
        follow(timeline, stamp);
    if (frames > 0)
        count_in(timeline, stamp ? stamp : &unstamped, frames);
}

void fir_timeline_hold_event(FirTimeline *timeline, GstEvent *event)
{
    push_mark(timeline, (Mark){timeline->entered, event, unstamped});
}

GstEvent *fir_timeline_due_event(FirTimeline *timeline)
{
    while (first_mark(timeline) && first_mark(timeline)->position <= timeline->left) {
        Mark mark = pop_mark(timeline);

        if (mark.event)
            return mark.event;
        take_stamp(timeline, &mark.stamp);
    }
    return NULL;
}

guint64 fir_timeline_run(const FirTimeline *timeline)
{
    const Mark *mark = first_mark(timeline);

    return (mark ? mark->position : timeline->entered) - timeline->left;
}

GstClockTime fir_timeline_time(const FirTimeline *timeline, guint64 ahead)
{
    return time_at(timeline, &timeline->output, timeline->left + ahead);
}

static inline FirStamp count_out(FirTimeline *timeline, guint64 frames, GstClockTime pts,
                                 GstClockTime end)
{
    FirStamp stamp = {pts, end - MIN(pts, end), timeline->next.offset, timeline->next.discont};

    timeline->left += frames;
    timeline->next = (FirStamp){end, GST_CLOCK_TIME_NONE, stamp.offset + frames, FALSE};
    return stamp;
}

FirStamp fir_timeline_leave(FirTimeline *timeline, guint64 frames)
{
    g_assert(frames <= fir_timeline_held(timeline));
    /* A buffer that leaves as it came keeps its times to the nanosecond. */
    if (timeline->left == timeline->newest.position && frames == fir_timeline_held(timeline) &&
        GST_CLOCK_TIME_IS_VALID(timeline->newest.pts))
        return count_out(timeline, frames, timeline->newest.pts, timeline->newest_end);

    GstClockTime end = fir_timeline_time(timeline, frames);
    FirStamp stamp = count_out(timeline, frames, timeline->next.pts, end);

    if (!GST_CLOCK_TIME_IS_VALID(end))
        stamp.duration = gst_util_uint64_scale_int(frames, GST_SECOND, timeline->rate);
    return stamp;
}

FIR_HOT gboolean fir_timeline_pass(FirTimeline *timeline, FirStamp *stamp, guint64 frames)
{
    GstClockTime stop = timeline->segment.stop;

    if (fir_timeline_held(timeline) > 0 || timeline->mark_count > 0 || timeline->fresh ||
        stamp->discont || timeline->segment.rate < 0 || !GST_CLOCK_TIME_IS_VALID(stamp->pts) ||
        !same_frame(timeline, stamp->pts, timeline->expected))
        return FALSE;
    if (GST_CLOCK_TIME_IS_VALID(stop) &&
        time_at(timeline, &timeline->input, timeline->entered + frames + 1) > stop)
        return FALSE;
    count_in(timeline, stamp, frames);
    *stamp = count_out(timeline, frames, stamp->pts, timeline->newest_end);
    return TRUE;
}

FIR_HOT void fir_stamp_apply(const FirStamp *stamp, GstBuffer *buffer, guint64 frames)
{
    if (GST_BUFFER_PTS(buffer) != stamp->pts)
        GST_BUFFER_DTS(buffer) = GST_CLOCK_TIME_NONE;
    GST_BUFFER_PTS(buffer) = stamp->pts;
    GST_BUFFER_DURATION(buffer) = stamp->duration;
    GST_BUFFER_OFFSET(buffer) = stamp->offset;
    GST_BUFFER_OFFSET_END(buffer) = stamp->offset + frames;
    if (stamp->discont)
        GST_BUFFER_FLAG_SET(buffer, GST_BUFFER_FLAG_DISCONT);
    else
        GST_BUFFER_FLAG_UNSET(buffer, GST_BUFFER_FLAG_DISCONT);
}

void fir_query_add_latency(GstQuery *query, GstClockTime latency)
{
    GstClockTime least, most;
    gboolean live;

    gst_query_parse_latency(query, &live, &least, &most);
    gst_query_set_latency(query, live, least + latency,
                          GST_CLOCK_TIME_IS_VALID(most) ? most + latency : most);
}

gboolean fir_segment_has_tail(const GstSegment *segment)
{
    return segment->rate > 0 && !(segment->flags & GST_SEGMENT_FLAG_SEGMENT);
}

GstEvent *fir_segment_event_with_tail(GstEvent *event, GstClockTime tail)
{
    GstSegment segment;

    gst_event_copy_segment(event, &segment);
    if (tail == 0 || segment.format != GST_FORMAT_TIME || !fir_segment_has_tail(&segment) ||
        segment.stop >= GST_CLOCK_TIME_NONE - tail)
        return gst_event_ref(event);

    segment.stop += tail;

    GstEvent *moved = gst_event_new_segment(&segment);

    gst_event_set_seqnum(moved, gst_event_get_seqnum(event));
    gst_event_set_running_time_offset(moved, gst_event_get_running_time_offset(event));
    return moved;
}
