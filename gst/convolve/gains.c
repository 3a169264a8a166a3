/* SPDX-License-Identifier: LGPL-2.1-or-later */
#include "gst/convolve/gains.h"

#define RAMPS_PER_SECOND 100

size_t fir_gains_aim(FirGains *gains, FirProcessor *chain, GstClockTime stream_time, size_t frames)
{
    size_t ramp = MAX(chain->instance->setup.format.info.rate / RAMPS_PER_SECOND, 1);

    if (GST_CLOCK_TIME_IS_VALID(stream_time)) {
        if (gains->until_sync == 0) {
            gst_object_sync_values(gains->owner, stream_time);
            gains->until_sync = ramp;
        }
        frames = MIN(frames, gains->until_sync);
        gains->until_sync -= frames;
    }
    fir_processor_set_gains(chain, gains->settings->dry, gains->settings->wet,
                            gains->heard ? ramp : 0);
    gains->heard = TRUE;
    return frames;
}
