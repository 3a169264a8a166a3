/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* From a shaped response and its routing to the paths that a convolver takes. */
#pragma once

#include "gst/ir/model/response.h"
#include "gst/ir/prepare/filter.h"

typedef struct {
    const FirResponse *response;
    const GArray *links; /* FirLink */
    int rate;            /* the stream's */
    gint64 delay;        /* frames at the response's rate, or FIR_IR_DELAY_FIND */
    FirNormalize normalize;
    GstClockTime pre_delay;
} FirPreparation;

/* Fails if `delay` lies past the last tap. */
gboolean fir_check_delay(const FirResponse *response, gint64 delay, GError **error);

/* Normalises, finds the delay, resamples and pre-delays, and sets the filter's fields from `paths`
 * on. Paths point into the response where its taps serve as they are; all other memory is added to
 * `blocks`, which frees it with g_free(). */
gboolean fir_prepare(const FirPreparation *preparation, FirFilter *filter, GPtrArray *blocks,
                     GError **error);
