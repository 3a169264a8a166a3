/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* Keeps frames and events on their own timestamps while an element holds them back.
 *
 * Frames enter with the stamps of their buffers and leave later, cut differently. The timeline
 * counts them and remembers where the timestamps jumped and where events stood among them:
 *
 *     fir_timeline_enter(), fir_timeline_hold_event()      as the input arrives
 *     fir_timeline_due_event() until NULL, then
 *     fir_timeline_leave() of at most fir_timeline_run()   for each output buffer
 *
 * It knows no pads and no samples, and belongs to the streaming thread. All frames are input
 * frames. */
#pragma once

#include <gst/base/gstqueuearray.h>
#include <gst/gst.h>

typedef struct {
    GstClockTime pts;      /* may be NONE */
    GstClockTime duration; /* may be NONE on entering */
    guint64 offset;        /* may be NONE on entering */
    gboolean discont;
} FirStamp;

/* A frame whose time is known. Later times are counted from it, so rounding never adds up. */
typedef struct {
    guint64 position;
    GstClockTime pts;
} FirAnchor;

typedef struct {
    int rate;
    GstSegment segment; /* the newest to have entered; for callers to read */
    GstQueueArray *marks;
    guint mark_count;

    guint64 entered;
    FirAnchor input;
    FirAnchor newest;        /* the first frame of the newest buffer */
    GstClockTime newest_end; /* as that buffer gave it */
    GstClockTime expected;   /* of the next frame to enter */
    gboolean fresh;          /* no frame has entered in this segment */

    guint64 left;
    FirAnchor output;
    FirStamp next; /* of the next frame to leave */
} FirTimeline;

void fir_timeline_init(FirTimeline *timeline);
void fir_timeline_clear(FirTimeline *timeline);

/* Forgets the frames, the segment and the events that a flush removes. Other sticky events
 * become due. */
void fir_timeline_flush(FirTimeline *timeline);

/* Needed before frames enter. No frame may be held. */
void fir_timeline_set_rate(FirTimeline *timeline, int rate);

/* Starts a new segment at the next frame to enter. The caller holds or sends the event. */
void fir_timeline_set_segment(FirTimeline *timeline, const GstSegment *segment);

/* Whether `stamp` is a DISCONT or a jump, rather than jitter or the expected time. */
gboolean fir_timeline_breaks(const FirTimeline *timeline, const FirStamp *stamp);

/* How many of `frames` that start at `stamp` lie before the segment's stop. */
guint64 fir_timeline_before_stop(const FirTimeline *timeline, const FirStamp *stamp,
                                 guint64 frames);

/* The frames of silence that a GAP event adds, and their stamp. Time that has entered already does
 * not count, and a gap of unknown length has no frames. */
guint64 fir_timeline_gap(const FirTimeline *timeline, GstEvent *gap, FirStamp *stamp);

/* With `stamp` NULL the frames carry on from the last, as a tail does. */
void fir_timeline_enter(FirTimeline *timeline, const FirStamp *stamp, guint64 frames);

/* Takes a serialized event, which becomes due once all frames that have entered have left. */
void fir_timeline_hold_event(FirTimeline *timeline, GstEvent *event);

/* The next event to send before any more frames leave, for the caller to own, or NULL. */
GstEvent *fir_timeline_due_event(FirTimeline *timeline);

/* The most frames that the next buffer may have: those held, up to the next event or jump. */
guint64 fir_timeline_run(const FirTimeline *timeline);

/* The timestamp of the frame `ahead` after the next to leave, within the run. May be NONE. */
GstClockTime fir_timeline_time(const FirTimeline *timeline, guint64 ahead);

FirStamp fir_timeline_leave(FirTimeline *timeline, guint64 frames);

/* The short way for a buffer that follows on from the last while nothing is held, and that ends
 * before the segment's stop: its `frames` enter and leave, and `stamp` becomes what they leave
 * with. False, with nothing changed, for any other. */
gboolean fir_timeline_pass(FirTimeline *timeline, FirStamp *stamp, guint64 frames);

static inline guint64 fir_timeline_held(const FirTimeline *timeline)
{
    return timeline->entered - timeline->left;
}

static inline FirStamp fir_stamp_of(const GstBuffer *buffer)
{
    return (FirStamp){GST_BUFFER_PTS(buffer), GST_BUFFER_DURATION(buffer),
                      GST_BUFFER_OFFSET(buffer), GST_BUFFER_IS_DISCONT(buffer)};
}

/* Sets the times, the offsets and the DISCONT flag of a writable buffer of `frames`. */
void fir_stamp_apply(const FirStamp *stamp, GstBuffer *buffer, guint64 frames);

/* Rounded up, as befits a latency or the room for a tail. */
static inline GstClockTime fir_frames_to_time(guint64 frames, int rate)
{
    return gst_util_uint64_scale_int_ceil(frames, GST_SECOND, rate);
}

/* Adds to both bounds of an answered LATENCY query. */
void fir_query_add_latency(GstQuery *query, GstClockTime latency);

/* False for segment seeks and reverse playback. */
gboolean fir_segment_has_tail(const GstSegment *segment);

/* A SEGMENT event like `event`, with the stop moved out by `tail` if there is a stop and a tail.
 * The caller keeps `event` and owns the result. */
GstEvent *fir_segment_event_with_tail(GstEvent *event, GstClockTime tail);
