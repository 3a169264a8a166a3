/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* The source pad's side of the stream: frames leave the chain as buffers or gaps, stamped by the
 * timeline and with the events that stood among them. Belongs to the streaming thread.
 *
 * Input enters the timeline first and the chain here, so between calls both hold as many frames. */
#pragma once

#include "gst/common/timeline.h"
#include "gst/convolve/gains.h"

typedef struct {
    GstElement *element;
    GstPad *pad;
    FirFormat format; /* of the output */
    FirProcessor chain;
    FirTimeline timeline;
    FirGains gains;
    gboolean tail;      /* the property */
    gboolean has_input; /* since the chain last started from silence */

    GstEvent *segment;      /* the latest that left, as it came */
    GstClockTime tail_room; /* by how much its stop was moved */

    /* Samples since the start, for any thread to read. */
    _Atomic guint64 clipped;
    _Atomic guint64 non_finite;
} FirOutlet;

/* Sends the events that wait for no frame. False if one was refused. */
gboolean fir_outlet_send_events(FirOutlet *outlet);

/* Whether the stop of `segment` is moved when it is sent on. */
gboolean fir_outlet_moves_stop(const FirOutlet *outlet, const GstSegment *segment);

/* Sends the segment again if the filter has changed, and its tail would now be cut. */
void fir_outlet_make_room_for_tail(FirOutlet *outlet);

/* Puts `frames` through the chain and sends all but its hold. They are the first of `buffer`, which
 * it takes, or silence if that is NULL or a GAP. */
GstFlowReturn fir_outlet_filter(FirOutlet *outlet, GstBuffer *buffer, size_t frames);

/* Sends `frames` with no more input: those held, then the tail. See fir_processor_convolve(). */
GstFlowReturn fir_outlet_release(FirOutlet *outlet, size_t frames);

/* These go past the chain, which is idle or no longer rings. Each takes its buffer or event. */
GstFlowReturn fir_outlet_pass(FirOutlet *outlet, GstBuffer *buffer, size_t frames);
GstFlowReturn fir_outlet_pass_silence(FirOutlet *outlet, GstBuffer *buffer, size_t frames);
gboolean fir_outlet_pass_gap(FirOutlet *outlet, GstEvent *gap, guint64 frames);
