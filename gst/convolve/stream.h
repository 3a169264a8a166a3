/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* What each buffer and event of the input means for the filter's history and the frames it holds:
 * the rules of docs/latency.md. Belongs to the streaming thread, and its fields to this header's
 * functions. */
#pragma once

#include "gst/convolve/renderer.h"

typedef struct {
    FirProcessor *processor;
    gboolean has_frames; /* a buffer has come since the processor last started from silence */
    gboolean plays_tail; /* the property */
    size_t tail;         /* frames, as the source stream knows it */
    FirRinging *ringing; /* from the caps before, until the processor is built for the new ones */
    GstElement *element;
    FirSrcStream src;
    FirRenderer renderer;
} FirStream;

/* It owns none of these. */
void fir_stream_init(FirStream *self, GstElement *element, GstPad *source_pad,
                     FirPropertyStore *properties, FirStats *stats, FirProcessor *processor);
void fir_stream_clear(FirStream *self);

/* Before new input caps: sends all that is held, without a tail, and keeps what still rings. */
void fir_stream_end_caps(FirStream *self);

/* After them, once the processor has an instance that is planned for them. */
void fir_stream_begin_caps(FirStream *self, gboolean plays_tail);

/* The source pad has new caps. */
static inline void fir_stream_set_output(FirStream *stream, const FirFormat *format)
{
    fir_renderer_set_format(&stream->renderer, format);
}

/* Whether those have the channels that the processor gives. */
static inline gboolean fir_stream_is_negotiated(const FirStream *stream)
{
    return fir_renderer_is_negotiated(&stream->renderer);
}

/* Whether sound from earlier caps waits for the processor to be built. */
static inline gboolean fir_stream_carries_sound(const FirStream *stream)
{
    return stream->ringing != NULL;
}

/* Takes a buffer of `frames`. The processor must be built, and the stream negotiated. */
GstFlowReturn fir_stream_buffer(FirStream *self, GstBuffer *buffer, size_t frames);

/* Takes a serialized event, other than CAPS and FLUSH_STOP, and sends it on in its turn. If the
 * processor is built, a GAP or EOS needs a negotiated stream. */
gboolean fir_stream_event(FirStream *self, GstEvent *event);

/* Forgets all that is held or rings, and the segment. */
void fir_stream_flush(FirStream *self);
