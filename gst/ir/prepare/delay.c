/* SPDX-License-Identifier: LGPL-2.1-or-later */
#include "gst/ir/prepare/delay.h"

#include <math.h>

#include "gst/ir/model/error.h"

/* Of the largest tap: symmetry survives rounding and dither to 16 bits. */
#define SYMMETRY_TOLERANCE 1e-4

/* Over `length` taps, of which those past the channel's end are zero. */
static gboolean is_mirrored(const FirIrChannel *channel, size_t length, double sign,
                            double tolerance)
{
    for (size_t i = 0; i < channel->length; i++) {
        size_t opposite = length - 1 - i;
        double mirrored = opposite < channel->length ? channel->taps[opposite] : 0;

        if (fabs(channel->taps[i] - sign * mirrored) > tolerance)
            return FALSE;
    }
    return TRUE;
}

static size_t find_delay(const FirResponse *response)
{
    gboolean linear_phase = TRUE;
    size_t largest = 0;
    double overall_peak = 0;

    for (unsigned i = 0; i < response->channels->len; i++) {
        const FirIrChannel *channel = fir_response_channel(response, i);
        size_t at = fir_taps_largest(channel->taps, channel->length);
        double peak = fabs(channel->taps[at]), tolerance = SYMMETRY_TOLERANCE * peak;

        if (peak > overall_peak) {
            overall_peak = peak;
            largest = at;
        }
        linear_phase = linear_phase && (is_mirrored(channel, response->length, 1, tolerance) ||
                                        is_mirrored(channel, response->length, -1, tolerance));
    }
    return linear_phase ? (response->length - 1) / 2 : largest;
}

gboolean fir_delay_set(FirResponse *response, gint64 delay, GError **error)
{
    if (delay == FIR_IR_DELAY_FIND)
        response->delay = find_delay(response);
    else if (delay >= 0 && (guint64)delay < response->length)
        response->delay = delay;
    else
        return fir_set_error(error,
                             "ir-delay is %" G_GINT64_FORMAT ", but the last tap is number %zu",
                             delay, response->length - 1);
    return TRUE;
}
