/* SPDX-License-Identifier: LGPL-2.1-or-later */
#include "gst/convolve/gains.h"

#include <math.h>

#define RAMPS_PER_SECOND 100

static void apply(FirGains *gains, FirProcessor *processor, size_t ramp)
{
    gains->dry = gains->settings->dry;
    gains->wet = gains->settings->wet;
    gains->output_db = gains->settings->output_gain;

    double output = pow(10, gains->output_db / 20);

    fir_processor_set_gains(processor, gains->dry * output, gains->wet * output,
                            gains->heard ? ramp : 0);
    gains->heard = TRUE;
}

size_t fir_gains_aim(FirGains *gains, FirProcessor *processor, GstClockTime stream_time,
                     size_t frames)
{
    const FirInstanceInfo *filter = fir_processor_info(processor);
    size_t ramp = MAX(filter->setup.format.info.rate / RAMPS_PER_SECOND, 1);

    if (GST_CLOCK_TIME_IS_VALID(stream_time)) {
        if (gains->until_sync == 0) {
            gst_object_sync_values(gains->owner, stream_time);
            gains->until_sync = ramp;
        }
        frames = MIN(frames, gains->until_sync);
        gains->until_sync -= frames;
    }
    if (!fir_gains_are_current(gains))
        apply(gains, processor, ramp);
    fir_advise_on_dry(gains->advice, gains->dry > 0 && filter->outputs_are_ways, filter);
    return frames;
}

void fir_gains_follow_bypass(FirGains *gains, FirProcessor *processor, guint64 frames)
{
    const FirInstanceInfo *filter = fir_processor_info(processor);
    const gboolean wanted = gains->settings->bypass;
    const gboolean bypass = wanted && !filter->outputs_are_ways;

    fir_advise_on_bypass(gains->advice, wanted && !bypass, filter);
    if (!bypass && fir_processor_is_filtering(processor))
        return;

    guint64 fade = gst_util_uint64_scale_int_round(gains->settings->crossfade,
                                                   filter->setup.format.info.rate, GST_SECOND);

    fir_processor_set_bypass(processor, bypass, fade, frames);
}
