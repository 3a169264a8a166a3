/* SPDX-License-Identifier: LGPL-2.1-or-later */
#include "gst/convolve/stream.h"

#include "gst/common/hot.h"
#include "gst/common/messages.h"
#include "gst/convolve/debug.h"

void fir_stream_init(FirStream *self, GstElement *element, GstPad *source_pad,
                     FirPropertyStore *properties, FirStats *stats, FirProcessor *processor)
{
    *self = (FirStream){.processor = processor, .element = element};
    fir_src_stream_init(&self->src, source_pad);
    fir_renderer_init(&self->renderer, element, properties, stats, processor, &self->src);
}

void fir_stream_clear(FirStream *self)
{
    g_clear_pointer(&self->ringing, fir_ringing_free);
    fir_src_stream_clear(&self->src);
}

static size_t held_frames(const FirStream *self)
{
    return fir_timeline_held(&self->src.timeline);
}

static void restart(FirStream *self)
{
    fir_renderer_restart(&self->renderer);
    self->has_frames = FALSE;
}

/* Sends all that is held, without a tail, and starts again from silence. */
static GstFlowReturn drain(FirStream *self)
{
    GstFlowReturn flow = fir_renderer_release(&self->renderer, held_frames(self));

    g_clear_pointer(&self->ringing, fir_ringing_free);
    restart(self);
    return flow;
}

void fir_stream_flush(FirStream *self)
{
    fir_src_stream_flush(&self->src);
    g_clear_pointer(&self->ringing, fir_ringing_free);
    restart(self);
}

static void warn_of_lost_ringing(const FirStream *self)
{
    fir_post_warning(self->element,
                     g_error_new(GST_RESOURCE_ERROR, GST_RESOURCE_ERROR_NO_SPACE_LEFT,
                                 "Not enough memory to carry the filter's tail into the new caps"));
}

void fir_stream_end_caps(FirStream *self)
{
    fir_renderer_release(&self->renderer, held_frames(self));
    if (fir_processor_is_built(self->processor) && !self->ringing &&
        self->src.timeline.segment.rate > 0 &&
        !fir_processor_ring_out(self->processor, &self->ringing))
        warn_of_lost_ringing(self);
}

static void set_tail(FirStream *self, size_t frames)
{
    self->tail = frames;
    fir_src_stream_set_tail(&self->src, fir_frames_to_time(frames, self->src.timeline.rate));
}

static size_t wanted_tail(const FirStream *self)
{
    return self->plays_tail ? fir_processor_tail(self->processor) : 0;
}

void fir_stream_begin_caps(FirStream *self, gboolean plays_tail)
{
    fir_timeline_set_rate(&self->src.timeline,
                          fir_processor_info(self->processor)->setup.format.info.rate);
    /* Gains that are moving move on, where the sound does. */
    if (!self->ringing)
        restart(self);
    self->has_frames = FALSE;
    self->plays_tail = plays_tail;
    set_tail(self, wanted_tail(self));
}

/* Takes up what the switcher has done to the processor since the last input. */
static void follow_processor(FirStream *self)
{
    if (self->ringing && fir_processor_is_built(self->processor)) {
        GST_DEBUG_OBJECT(self->element, "%zu frames ring on from the caps before",
                         self->ringing->frames);
        if (!fir_processor_ring_on(self->processor, self->ringing))
            warn_of_lost_ringing(self);
        self->has_frames = self->ringing->frames > 0;
        g_clear_pointer(&self->ringing, fir_ringing_free);
    }

    size_t tail = wanted_tail(self);

    if (tail == self->tail)
        return;
    set_tail(self, tail);
    /* Later on the segment is sent again only once, before the tail. */
    if (!self->src.started)
        fir_src_stream_make_room_for_tail(&self->src);
}

/* The input does not follow on from here. In reverse it is not even the same sound. Otherwise the
 * frames within the ir-delay wait for the next input, which keeps a gapless join exact. */
static GstFlowReturn end_stretch(FirStream *self)
{
    if (self->src.timeline.segment.rate < 0)
        return drain(self);

    size_t held = held_frames(self);
    size_t unsettled = held ? fir_processor_delay(self->processor) : 0;

    return held > unsettled ? fir_renderer_release(&self->renderer, held - unsettled) : GST_FLOW_OK;
}

static GstFlowReturn enter(FirStream *self, const FirStamp *stamp, guint64 frames)
{
    GstFlowReturn flow = GST_FLOW_OK;

    if (fir_timeline_breaks(&self->src.timeline, stamp)) {
        GST_DEBUG_OBJECT(self->element, "discontinuity at %" GST_TIME_FORMAT,
                         GST_TIME_ARGS(stamp->pts));
        flow = end_stretch(self);
    }
    fir_timeline_enter(&self->src.timeline, stamp, frames);
    return flow;
}

static G_GNUC_NO_INLINE GstFlowReturn take_buffer(FirStream *self, GstBuffer *buffer, size_t frames)
{
    follow_processor(self);

    FirStamp stamp = fir_stamp_of(buffer);
    size_t playing = fir_src_stream_clip(&self->src, &stamp, frames);
    GstFlowReturn before = enter(self, &stamp, playing);
    GstFlowReturn flow = GST_FLOW_OK;

    self->has_frames |= playing > 0;
    if (playing > 0)
        flow = fir_renderer_play(&self->renderer, buffer, playing);
    else if (frames == 0 && held_frames(self) == 0 && !gst_buffer_get_audio_meta(buffer))
        flow = gst_pad_push(self->src.pad, buffer);
    else
        gst_buffer_unref(buffer);
    return before != GST_FLOW_OK ? before : flow;
}

FIR_HOT GstFlowReturn fir_stream_buffer(FirStream *self, GstBuffer *buffer, size_t frames)
{
    GstFlowReturn flow;

    if (fir_renderer_play_steady(&self->renderer, buffer, frames, &flow))
        return flow;
    return take_buffer(self, buffer, frames);
}

static gboolean ring_through(FirStream *self, GstEvent *gap)
{
    FirStamp stamp;
    guint64 frames = fir_timeline_gap(&self->src.timeline, gap, &stamp);
    GstClockTime duration;
    gboolean accepted;

    gst_event_parse_gap(gap, NULL, &duration);
    if (!GST_CLOCK_TIME_IS_VALID(duration) && held_frames(self) > 0) {
        /* No input may come for long. */
        fir_renderer_release(&self->renderer, held_frames(self));
        fir_processor_rewind(self->processor);
    }
    frames = fir_src_stream_clip(&self->src, &stamp, frames);
    if (frames == 0) {
        accepted = fir_src_stream_event(&self->src, gap);
    } else {
        accepted = enter(self, &stamp, frames) == GST_FLOW_OK;
        accepted &= fir_renderer_play_gap(&self->renderer, gap, frames);
    }
    /* Upstream counts on a gap to preroll the sink. */
    fir_src_stream_preroll(&self->src);
    return accepted;
}

static void drain_tail(FirStream *self)
{
    if (self->has_frames && fir_segment_has_tail(&self->src.timeline.segment)) {
        GST_DEBUG_OBJECT(self->element, "playing a tail of %zu frames", self->tail);
        fir_src_stream_enter_tail(&self->src, self->tail);
    }

    GstFlowReturn flow = drain(self);

    /* No buffer's return value will tell upstream of this. */
    if (flow == GST_FLOW_NOT_NEGOTIATED)
        GST_ELEMENT_FLOW_ERROR(self->element, flow);
}

static void end_segment(FirStream *self, GstEvent *next)
{
    const GstSegment *segment;

    gst_event_parse_segment(next, &segment);
    if (segment->rate < 0)
        drain(self);
    else
        end_stretch(self);
}

gboolean fir_stream_event(FirStream *self, GstEvent *event)
{
    follow_processor(self);
    switch (GST_EVENT_TYPE(event)) {
    case GST_EVENT_GAP:
        if (fir_processor_is_built(self->processor))
            return ring_through(self, event);
        break;
    case GST_EVENT_EOS:
        drain_tail(self);
        break;
    case GST_EVENT_SEGMENT:
        end_segment(self, event);
        break;
    case GST_EVENT_SEGMENT_DONE:
    case GST_EVENT_STREAM_START:
    case GST_EVENT_STREAM_GROUP_DONE:
        end_stretch(self);
        break;
    default:
        break;
    }
    return fir_src_stream_event(&self->src, event);
}
