/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* Turns input buffers into output buffers: it maps them, puts the samples through the processor
 * with the gains of their time, and pushes the result. Belongs to the streaming thread, and its
 * fields to this header's functions.
 *
 * Input enters the source stream's timeline first and the processor here, so between calls both
 * hold as many frames. */
#pragma once

#include "gst/common/src-stream.h"
#include "gst/convolve/gains.h"
#include "gst/convolve/stats.h"

typedef struct {
    FirProcessor *processor;
    FirSrcStream *src;
    FirGains gains;
    FirAdvice advice;
    FirStats *stats;
    FirFormat format; /* of the output */
} FirRenderer;

/* It owns none of these. */
void fir_renderer_init(FirRenderer *self, GstElement *element, FirPropertyStore *properties,
                       FirStats *stats, FirProcessor *processor, FirSrcStream *src);

static inline void fir_renderer_set_format(FirRenderer *renderer, const FirFormat *format)
{
    renderer->format = *format;
}

/* Whether the output format has the channels that the processor gives. */
static inline gboolean fir_renderer_is_negotiated(const FirRenderer *renderer)
{
    return renderer->format.channels == fir_processor_info(renderer->processor)->outputs.channels;
}

/* Starts again from silence. The timeline must hold no frames. */
void fir_renderer_restart(FirRenderer *self);

/* The short way for a buffer of `frames` that has not entered the timeline. If the stream is steady
 * and the buffer is floats that can be filtered in place, this takes it, plays it and sets *flow.
 * Otherwise it returns false, with nothing changed. */
gboolean fir_renderer_play_steady(FirRenderer *self, GstBuffer *buffer, size_t frames,
                                  GstFlowReturn *flow);

/* Plays the first `frames` of `buffer`, which it takes, and sends all but the latency. */
GstFlowReturn fir_renderer_play(FirRenderer *self, GstBuffer *buffer, size_t frames);

/* Rings through the `frames` of a GAP event, and sends what is left of them as a gap. Takes the
 * event. False if downstream refused something. */
gboolean fir_renderer_play_gap(FirRenderer *self, GstEvent *gap, guint64 frames);

/* Sends `frames` with no more input: those held, then the tail. See fir_processor_convolve(). */
GstFlowReturn fir_renderer_release(FirRenderer *self, size_t frames);
