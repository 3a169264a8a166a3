/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* All that leaves one source pad of an element that buffers frames: buffers, gaps and serialized
 * events in their order, the segment with room for the filter's tail, and DISCONT.
 *
 *     fir_timeline_enter() on `timeline`, fir_src_stream_event()       as the input arrives
 *     fir_src_stream_next_run(), fir_src_stream_leave(), then
 *     fir_src_stream_push() or fir_src_stream_push_gap()               for each piece of output
 *
 * Frames are input frames, unless a function says otherwise. It belongs to the streaming thread,
 * which must hold no lock, since nearly every call may push. */
#pragma once

#include "gst/common/timeline.h"

typedef struct {
    GstPad *pad;      /* not referenced */
    gboolean discont; /* the next buffer gets the flag; the owner may set it */
    gboolean started; /* a buffer or a gap has left since the last flush */
    /* The owner sets its rate and enters frames. The rest of it is for reading. */
    FirTimeline timeline;

    GstEvent *segment;      /* the latest that left, as it came */
    GstClockTime tail;      /* how long the output may run on after the input */
    GstClockTime tail_room; /* by how much the stop of `segment` was moved */
} FirSrcStream;

void fir_src_stream_init(FirSrcStream *stream, GstPad *pad);
void fir_src_stream_clear(FirSrcStream *stream);

/* Forgets the frames, the segment and the events that a flush removes. Sends nothing. */
void fir_src_stream_flush(FirSrcStream *stream);

/* Takes a serialized event other than CAPS and FLUSH_STOP, and sends it once the frames before it
 * have left. A SEGMENT also starts a segment on the timeline. SEGMENT_DONE and STREAM_GROUP_DONE
 * overtake buffered frames, since the input that those wait for may be waiting for these events.
 * False if downstream refused an event. */
gboolean fir_src_stream_event(FirSrcStream *stream, GstEvent *event);

/* Sends the events that wait for no frame. False if downstream refused one. */
gboolean fir_src_stream_send_due(FirSrcStream *stream);

/* If all frames so far are still buffered, sends an empty GAP, on which a sink prerolls. */
void fir_src_stream_preroll(FirSrcStream *stream);

/* Segments that leave from now on have their stop moved out by `tail`. */
static inline void fir_src_stream_set_tail(FirSrcStream *stream, GstClockTime tail)
{
    stream->tail = tail;
}

/* Sends the segment again if its stop would cut off a tail that has grown since it left. */
void fir_src_stream_make_room_for_tail(FirSrcStream *stream);

/* Enters a tail of `frames` after the last input, and makes room for it. */
void fir_src_stream_enter_tail(FirSrcStream *stream, guint64 frames);

/* How many of `frames` at `stamp` to play. Downstream cannot cut the input off at a stop that has
 * been moved, so the owner must. */
guint64 fir_src_stream_clip(const FirSrcStream *stream, const FirStamp *stamp, guint64 frames);

/* The TIME segment of the frames that leave next, or NULL. Valid until an event is sent. */
const GstSegment *fir_src_stream_segment(const FirSrcStream *stream);

/* Sends the due events, and returns how many of `frames` may then leave in one piece. */
guint64 fir_src_stream_next_run(FirSrcStream *stream, guint64 frames);

/* Takes `frames` of the run off the timeline. A DISCONT among them waits for the next buffer. */
FirStamp fir_src_stream_leave(FirSrcStream *stream, guint64 frames);

/* Enters and leaves in one step, as fir_timeline_pass() does and on its terms. */
static inline gboolean fir_src_stream_enter_and_leave(FirSrcStream *stream, FirStamp *stamp,
                                                      guint64 frames)
{
    if (!fir_timeline_pass(&stream->timeline, stamp, frames))
        return FALSE;
    stream->discont |= stamp->discont;
    return TRUE;
}

/* Stamps and pushes a writable buffer of `frames` output frames, which it takes. If the push fails
 * the next buffer is a DISCONT, since whoever gets that one has missed this one. */
GstFlowReturn fir_src_stream_push(FirSrcStream *stream, GstBuffer *buffer, const FirStamp *stamp,
                                  guint64 frames);

/* Pushes a buffer as it came, in place of `frames` that are all that is buffered. */
GstFlowReturn fir_src_stream_pass(FirSrcStream *stream, GstBuffer *buffer, guint64 frames);

/* Pushes a GAP for `stamp`, if that has a time, with the flags and the sequence number of `origin`,
 * which may be NULL. False if downstream refused it. */
gboolean fir_src_stream_push_gap(FirSrcStream *stream, const FirStamp *stamp, GstEvent *origin);

/* Drops the buffered frames and sends the events among them. */
void fir_src_stream_drop_held(FirSrcStream *stream);
