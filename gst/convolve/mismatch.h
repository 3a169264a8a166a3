/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* Negotiation that fails says only "not negotiated", and perhaps far upstream. These find out
 * whether channel counts are the cause, and word it. They query other pads: hold no lock. */
#pragma once

#include <gst/base/gstbasetransform.h>

#include "gst/ir/ir.h"

/* If `ir` serves no channel count of the `input` caps, or downstream takes none that it makes of
 * them, an error that names the counts on both sides. Else NULL. */
GError *fir_mismatch_find(GstBaseTransform *element, const FirIr *ir, GstCaps *input);

/* A decoder's new pad is linked by comparing both sides' caps, so the element never hears what it
 * has refused. While nothing is linked upstream, this offers the caps of each such pad nearby to
 * the element in a query, which may then explain itself. `pads_done` is called with `data` when
 * the owner of such a pad has added all its pads, unless the element is gone by then. */
void fir_mismatch_probe_unlinked(GstBaseTransform *element,
                                 void (*pads_done)(GstElement *decoder, gpointer data),
                                 gpointer data);

/* Whether the element has no source, and the decoder nowhere to send its data. */
gboolean fir_mismatch_strands(GstBaseTransform *element, GstElement *decoder);
