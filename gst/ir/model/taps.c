/* SPDX-License-Identifier: LGPL-2.1-or-later */
#include "gst/ir/model/taps.h"

#include <math.h>
#include <string.h>

#include "dsp/core/alloc.h"
#include "dsp/core/memory-cap.h"
#include "gst/ir/model/error.h"

static void *allocate(const FirTaps *taps, size_t tap_size, GError **error)
{
    g_assert((guint64)taps->channels * taps->length <= FIR_MAX_TOTAL_TAPS);

    size_t bytes = taps->channels * taps->length * tap_size;
    void *memory = fir_alloc_allowed(bytes) ? g_try_malloc0(bytes) : NULL;

    if (memory)
        fir_ask_for_huge_pages(memory, bytes);
    else
        fir_set_memory_error(error, bytes);
    return memory;
}

gboolean fir_taps_allocate(FirTaps *taps, GError **error)
{
    taps->values = allocate(taps, sizeof(double), error);
    return taps->values != NULL;
}

gboolean fir_taps_allocate_floats(FirTaps *taps, GError **error)
{
    taps->floats = allocate(taps, sizeof(float), error);
    return taps->floats != NULL;
}

void fir_taps_clear(FirTaps *taps)
{
    g_clear_pointer(&taps->values, g_free);
    g_clear_pointer(&taps->floats, g_free);
}

void fir_taps_store(const FirTaps *taps, size_t first, const double *frames, size_t count)
{
    size_t channels = taps->channels;

    g_assert(first + count <= taps->length);
    for (size_t channel = 0; channel < channels; channel++) {
        size_t start = channel * taps->length + first;

        if (taps->floats)
            for (size_t i = 0; i < count; i++)
                taps->floats[start + i] = (float)frames[i * channels + channel];
        else
            for (size_t i = 0; i < count; i++)
                taps->values[start + i] = frames[i * channels + channel];
    }
}

void fir_taps_shorten(FirTaps *taps, size_t length)
{
    char *bytes = taps->floats ? (char *)taps->floats : (char *)taps->values;
    size_t size = taps->floats ? sizeof(float) : sizeof(double);

    g_assert(length <= taps->length);
    for (size_t channel = 1; length < taps->length && channel < taps->channels; channel++)
        memmove(bytes + channel * length * size, bytes + channel * taps->length * size,
                length * size);
    taps->length = length;
}

gboolean fir_taps_check(const FirTaps *taps, GError **error)
{
    for (size_t i = 0; i < taps->channels * taps->length; i++) {
        double tap = taps->floats ? taps->floats[i] : taps->values[i];

        if (!fir_tap_is_valid(tap))
            return fir_set_error(error, "tap %zu of channel %zu is %s", i % taps->length + 1,
                                 i / taps->length + 1,
                                 isfinite(tap) ? "above 2^31" : "not a finite number");
    }
    return TRUE;
}
