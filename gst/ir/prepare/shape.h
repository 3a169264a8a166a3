/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* Applies ir-start, ir-duration and phase to the channels of a response. */
#pragma once

#include "gst/ir/model/response.h"
#include "gst/ir/prepare/filter.h"

/* Returns a reference: to `response` if nothing changes, and else to one that has only a rate,
 * channels, a length and pre-ringing. Its taps may lie in `response`, unless the phase is minimum.
 * `stream_rate` counts where the response has no rate of its own. */
FirResponse *fir_shape(FirResponse *response, const FirIrShaping *shaping, int stream_rate,
                       GError **error);

/* An array of a FirPath for each channel, for the functions of dsp/design. Free with g_free(). */
FirPath *fir_channels_as_paths(const FirResponse *response);
