/* SPDX-License-Identifier: LGPL-2.1-or-later */
#include "gst/ir/model/taps.h"

#include <math.h>

#include "dsp/core/alloc.h"
#include "dsp/core/memory-cap.h"
#include "gst/ir/model/error.h"

gboolean fir_budget_claim(FirBudget *budget, guint64 paths, guint64 length, GError **error)
{
    if (length > FIR_MAX_PATH_TAPS)
        return fir_set_error(error, "too long: the limit is %zu (2^24) taps a path",
                             FIR_MAX_PATH_TAPS);
    if (paths > FIR_MAX_PATHS || (budget->paths += paths) > FIR_MAX_PATHS)
        return fir_set_error(error, "too many channels: the limit is %d paths", FIR_MAX_PATHS);
    if ((budget->taps += paths * length) > FIR_MAX_TOTAL_TAPS)
        return fir_set_error(error, "too large: the limit is %zu (2^27) taps in all",
                             FIR_MAX_TOTAL_TAPS);
    return TRUE;
}

gboolean fir_taps_allocate(FirTaps *taps, GError **error)
{
    size_t bytes = taps->channels * taps->length * sizeof(double);

    taps->values = fir_alloc_allowed(bytes) ? g_try_malloc0(bytes) : NULL;
    if (!taps->values)
        return fir_set_memory_error(error, bytes);
    fir_ask_for_huge_pages(taps->values, bytes);
    return TRUE;
}

gboolean fir_taps_check(const FirTaps *taps, GError **error)
{
    for (size_t channel = 0; channel < taps->channels; channel++) {
        const double *values = fir_taps_channel(taps, channel);

        for (size_t i = 0; i < taps->length; i++)
            if (!fir_tap_is_valid(values[i]))
                return fir_set_error(error, "tap %zu of channel %zu is %s", i + 1, channel + 1,
                                     isfinite(values[i]) ? "above 2^31" : "not a finite number");
    }
    return TRUE;
}

size_t fir_taps_largest(const double *taps, size_t count)
{
    size_t largest = 0;
    double peak = 0;

    for (size_t i = 0; i < count; i++) {
        if (fabs(taps[i]) > peak) {
            peak = fabs(taps[i]);
            largest = i;
        }
    }
    return largest;
}
