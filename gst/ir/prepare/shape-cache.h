/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* Keeps the latest minimum-phase version of a load's taps. That takes up to seconds to make, and a
 * change of pre-delay, normalize, caps or buffer size needs the same again. Any thread may use it.
 */
#pragma once

#include "gst/ir/model/response.h"
#include "gst/ir/prepare/filter.h"

typedef struct FirShapeCache FirShapeCache;

FirShapeCache *fir_shape_cache_new(void);
void fir_shape_cache_free(FirShapeCache *cache);

/* As fir_shape(). */
FirResponse *fir_shape_cached(FirShapeCache *cache, FirResponse *response,
                              const FirIrShaping *shaping, int stream_rate, GError **error);
