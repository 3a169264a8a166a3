/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* The `normalize` property. */
#pragma once

#include "gst/ir/ir.h"
#include "gst/ir/model/response.h"

/* The one gain for all of `links`, an array of FirLink. It is 1 for silence. */
gboolean fir_normalize_gain(const FirResponse *response, const GArray *links, FirNormalize mode,
                            double *gain, GError **error);
