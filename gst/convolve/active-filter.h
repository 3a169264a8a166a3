/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* Decides which filter plays: the first, the one after new caps, and each that is set meanwhile.
 * Negotiates its channels, announces it and keeps the latency true. What fails is posted. */
#pragma once

#include "gst/convolve/element.h"

/* Loads the IR that the properties name. */
gboolean fir_active_filter_start(GstFirConvolve *self);
void fir_active_filter_stop(GstFirConvolve *self);

/* Plans the newest filter for a stream of `info`. The chain must hold nothing. */
gboolean fir_active_filter_set_stream(GstFirConvolve *self, const GstAudioInfo *info);

/* Goes before `frames` of input, or 0 for a gap. On success the chain has a built instance, and the
 * source pad has caps for it. */
GstFlowReturn fir_active_filter_prepare(GstFirConvolve *self, size_t frames);

/* Goes after input. */
void fir_active_filter_tidy(GstFirConvolve *self);

/* Replaces *ir, which is NULL, by a reference to the IR that caps are to be answered for, if there
 * is a filter. False if that is not known yet. For any thread. */
gboolean fir_active_filter_get_ir(GstFirConvolve *self, FirIr **ir);
