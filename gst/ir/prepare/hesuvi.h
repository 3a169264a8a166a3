/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* Which channels of a HeSuVi file lead from a speaker to the two ears. */
#pragma once

#include "gst/ir/model/response.h"

#define FIR_HESUVI_CHANNELS 14
#define FIR_HESUVI_HALF_CHANNELS 7 /* of a symmetric head: the right speakers mirror the left */

/* Appends the FirLinks from `input`, a speaker at `position`, to outputs 0 and 1. A speaker that
 * the format has no response for takes the nearest. `ir_channels` is 14 or 7. */
void fir_hesuvi_link(GArray *links, unsigned input, GstAudioChannelPosition position,
                     unsigned ir_channels);
