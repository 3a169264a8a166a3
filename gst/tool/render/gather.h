/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* An element that joins a decoder's small interleaved buffers into large ones of floats, on one
 * timeline from zero with no end. A hand-over between threads then costs next to nothing, and no
 * segment cuts the filter's tail. A change of rate or channels is an error. */
#pragma once

#include <gst/gst.h>

#define FIR_TYPE_GATHER fir_gather_get_type()
G_DECLARE_FINAL_TYPE(FirGather, fir_gather, FIR, GATHER, GstElement)

/* The frames passed on so far. Call it from the streaming thread, or once that has ended. */
guint64 fir_gather_frames(const FirGather *gather);
