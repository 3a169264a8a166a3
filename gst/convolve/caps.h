/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* What an impulse response makes of audio caps. `ir` may be NULL, which changes nothing. */
#pragma once

#include "gst/ir/ir.h"

/* The caps on the other pad, the preferred first, given `caps` on the pad of `direction`. */
GstCaps *fir_caps_transform(const FirIr *ir, GstPadDirection direction, GstCaps *caps);

/* The same while the IR is not known: any channel count may become any other. */
GstCaps *fir_caps_with_any_channels(const GstCaps *caps);

/* For input `caps` that transform to none: an error that names their channel count and the IR's, or
 * NULL if they have no count that the element takes. */
GError *fir_caps_explain_refusal(const FirIr *ir, GstCaps *caps);
