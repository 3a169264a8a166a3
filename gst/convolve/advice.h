/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* Warnings about settings that do not do what the user means. Each is posted once for as long as
 * its cause lasts. Belongs to the streaming thread. */
#pragma once

#include "gst/convolve/instance.h"
#include "gst/convolve/property-store.h"

typedef struct {
    gboolean told_dry;
    gboolean told_bypass;
    gboolean told_clipping;
    GstElement *element;
    FirPropertyStore *properties;
} FirAdvice;

/* `in_vain`: the setting is on, and the outputs of `filter` have no positions. */
void fir_advise_on_dry(FirAdvice *advice, gboolean in_vain, const FirInstanceInfo *filter);
void fir_advise_on_bypass(FirAdvice *advice, gboolean in_vain, const FirInstanceInfo *filter);

/* For `frames` of output in which some samples saturate. Mere rounding at full scale is let be. */
void fir_advise_on_clipping(FirAdvice *advice, const FirFormat *format, const void *floats,
                            size_t frames);
