/* SPDX-License-Identifier: LGPL-2.1-or-later */
#include "gst/convolve/advice.h"

#include "gst/common/messages.h"

/* Of full scale: one step of 16 bits and a little, which is well above a convolver's error. */
#define ROUNDING 4e-5

static gboolean is_news(gboolean *told, gboolean cause)
{
    gboolean news = cause && !*told;

    *told = cause;
    return news;
}

void fir_advise_on_dry(FirAdvice *advice, gboolean in_vain, const FirInstanceInfo *filter)
{
    if (is_news(&advice->told_dry, in_vain))
        fir_post_warning(advice->element,
                         g_error_new(GST_LIBRARY_ERROR, GST_LIBRARY_ERROR_SETTINGS,
                                     "dry sends the unfiltered input to the outputs of %s by "
                                     "number, since they have no positions; for a crossover, where "
                                     "that can harm a tweeter, set dry=0",
                                     fir_ir_name(filter->ir)));
}

void fir_advise_on_bypass(FirAdvice *advice, gboolean in_vain, const FirInstanceInfo *filter)
{
    if (is_news(&advice->told_bypass, in_vain))
        fir_post_warning(advice->element,
                         g_error_new(GST_LIBRARY_ERROR, GST_LIBRARY_ERROR_SETTINGS,
                                     "bypass is ignored and the filter stays: the %u outputs of %s "
                                     "have no positions, and may be the ways of a crossover",
                                     filter->outputs.channels, fir_ir_name(filter->ir)));
}

static const char *remedy(FirNormalize normalize)
{
    switch (normalize) {
    case FIR_NORMALIZE_NONE:
        return "set normalize=peak or normalize=energy, or lower output-gain or wet";
    case FIR_NORMALIZE_PEAK:
    case FIR_NORMALIZE_ENERGY:
        return "set normalize=safe, or lower output-gain or wet";
    default:
        return "lower output-gain, wet or dry";
    }
}

void fir_advise_on_clipping(FirAdvice *advice, const FirFormat *format, const void *floats,
                            size_t frames)
{
    if (advice->told_clipping || fir_format_count_clipped(format, floats, frames, ROUNDING) == 0)
        return;

    FirSettings settings = fir_property_store_snapshot(advice->properties);

    advice->told_clipping = TRUE;
    fir_post_warning(advice->element,
                     g_error_new(GST_STREAM_ERROR, GST_STREAM_ERROR_FAILED,
                                 "The output is too loud for %s and clips: %s",
                                 GST_AUDIO_INFO_NAME(&format->info),
                                 remedy(settings.source.options.shaping.normalize)));
}
