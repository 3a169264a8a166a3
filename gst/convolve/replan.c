/* SPDX-License-Identifier: LGPL-2.1-or-later */
#include "gst/convolve/replan.h"

#define LAST_WINDOW 4096

FirSizeVerdict fir_size_watch_judge(FirSizeWatch *watch)
{
    g_assert(watch->count > 0);

    gboolean steady = 2 * watch->lead > watch->count;
    size_t frames = steady ? watch->favourite : watch->frames / watch->count;
    FirCallSize usual = {.frames = frames,
                         .varies = !steady && watch->largest > frames + frames / 4};

    if (!steady && usual.varies == watch->usual.varies && frames < 2 * watch->usual.frames &&
        watch->usual.frames < 2 * frames)
        return FIR_SIZES_WANDER;
    if (fir_call_size_equal(usual, watch->usual))
        return watch->lead == watch->count ? FIR_SIZES_CONSTANT : FIR_SIZES_WANDER;
    watch->usual = usual;
    return FIR_SIZES_CHANGED;
}

void fir_size_watch_next_window(FirSizeWatch *watch, gboolean replanning)
{
    if (replanning)
        watch->window = MIN(2 * watch->count, LAST_WINDOW);
    watch->count = watch->lead = 0;
    watch->frames = watch->largest = 0;
}
