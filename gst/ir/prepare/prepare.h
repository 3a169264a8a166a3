/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* From a routed response to the paths that a convolver takes. */
#pragma once

#include "gst/ir/ir.h"
#include "gst/ir/model/response.h"

/* Normalises and resamples `links`, an array of FirLink, and sets the filter's paths, length, delay
 * and gain. Paths point into the response where its taps serve as they are; all other memory is
 * added to `blocks`, which frees it with g_free(). */
gboolean fir_prepare(const FirResponse *response, const GArray *links, FirNormalize normalize,
                     int rate, FirFilter *filter, GPtrArray *blocks, GError **error);
