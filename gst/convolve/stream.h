/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* What each buffer and event of the input means for the filter's history and the frames it holds:
 * the rules of docs/latency.md. Belongs to the streaming thread. */
#pragma once

#include "gst/convolve/outlet.h"

/* Takes a buffer of `frames`. The chain's instance must be built. */
GstFlowReturn fir_stream_buffer(FirOutlet *outlet, GstBuffer *buffer, size_t frames);

/* Takes a serialized event, other than CAPS and FLUSH_STOP, and sends it on in its turn. */
gboolean fir_stream_event(FirOutlet *outlet, GstEvent *event);

/* Sends all that is held, without a tail, and starts again from silence. */
GstFlowReturn fir_stream_drain(FirOutlet *outlet);

/* Forgets all that is held, and the segment. */
void fir_stream_flush(FirOutlet *outlet);
