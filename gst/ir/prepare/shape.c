/* SPDX-License-Identifier: LGPL-2.1-or-later */
#include "gst/ir/prepare/shape.h"

#include "dsp/core/path.h"
#include "dsp/design/minimum-phase.h"
#include "dsp/design/trim.h"
#include "gst/ir/model/error.h"

/* What ir-start=-1 leaves in front of the onset. */
#define ONSET_MARGIN GST_MSECOND

typedef struct {
    size_t first;
    size_t length;
    gboolean fades;
} Window;

FirPath *fir_channels_as_paths(const FirResponse *response)
{
    FirPath *paths = g_new0(FirPath, response->channels->len);

    for (unsigned i = 0; i < response->channels->len; i++) {
        const FirIrChannel *channel = fir_response_channel(response, i);

        paths[i] = fir_channel_as_path(channel);
    }
    return paths;
}

/* A time that was rounded to nanoseconds, either way, still means its own frame. */
static guint64 first_tap(const FirResponse *response, gint64 start, int rate)
{
    if (start == FIR_IR_START_FIND) {
        g_autofree FirPath *channels = fir_channels_as_paths(response);
        size_t onset = fir_find_onset(channels, response->channels->len);

        return onset - MIN(onset, gst_util_uint64_scale_int_round(ONSET_MARGIN, rate, GST_SECOND));
    }
    if (start == 0)
        return 0;

    guint64 frames = gst_util_uint64_scale_int_ceil(start - 1, rate, GST_SECOND);

    return response->pre_ringing + MIN(frames, response->length);
}

static gboolean find_window(const FirResponse *response, const FirIrShaping *shaping, int rate,
                            Window *window, GError **error)
{
    guint64 first = first_tap(response, shaping->start, rate);

    if (first >= response->length)
        return fir_set_error(error,
                             "ir-start is %" G_GINT64_FORMAT
                             " ns, but the last tap is at %" G_GUINT64_FORMAT " ns",
                             shaping->start,
                             gst_util_uint64_scale_int(response->length - 1 - response->pre_ringing,
                                                       GST_SECOND, rate));
    *window = (Window){first, response->length - first, FALSE};
    if (shaping->duration == 0 || shaping->duration == G_MAXUINT64)
        return TRUE;

    guint64 kept = MAX(gst_util_uint64_scale_int(shaping->duration + 1, rate, GST_SECOND), 1);
    size_t ringing = response->pre_ringing - MIN(response->pre_ringing, first);

    if (kept < window->length - ringing)
        *window = (Window){first, ringing + kept, TRUE};
    return TRUE;
}

static double *allocate_taps(size_t length, GError **error)
{
    FirTaps taps = {.channels = 1, .length = length};

    return fir_taps_allocate(&taps, error) ? taps.values : NULL;
}

static gboolean add_channel(FirResponse *shaped, const FirIrChannel *whole, Window window,
                            FirPhase phase, GError **error)
{
    static const double silence;
    FirIrChannel channel = {.taps = &silence, .length = 1};
    g_autofree double *own = NULL;

    if (whole->length > window.first) {
        const FirPath all = fir_channel_as_path(whole);
        const FirPath part = fir_path_part(&all, window.first, window.length);

        channel = (FirIrChannel){part.taps, part.length, part.floats};
    }
    if (window.fades || (channel.floats && phase == FIR_PHASE_MINIMUM)) {
        if (!(own = fir_channel_copy(&channel, error)))
            return FALSE;
        channel = (FirIrChannel){.taps = own, .length = channel.length};
    }
    if (window.fades)
        fir_fade_out(own, channel.length, window.length);
    if (phase == FIR_PHASE_MINIMUM) {
        g_autofree double *minimum = allocate_taps(channel.length, error);

        if (!minimum)
            return FALSE;
        if (!fir_minimum_phase(minimum, channel.taps, channel.length))
            return fir_set_memory_error(error, fir_minimum_phase_bytes(channel.length));
        g_free(own);
        channel.taps = own = g_steal_pointer(&minimum);
    }
    if (own)
        g_ptr_array_add(shaped->blocks, g_steal_pointer(&own));
    g_array_append_val(shaped->channels, channel);
    return TRUE;
}

FirResponse *fir_shape(FirResponse *response, const FirIrShaping *shaping, int stream_rate,
                       GError **error)
{
    Window window = {0};

    if (!find_window(response, shaping, response->rate ? response->rate : stream_rate, &window,
                     error))
        return NULL;
    if (window.length == response->length && shaping->phase == FIR_PHASE_ORIGINAL)
        return fir_response_ref(response);

    g_autoptr(FirResponse) shaped = fir_response_new(response->rate);

    shaped->rate_is_mixed = response->rate_is_mixed;
    shaped->length = window.length;
    if (shaping->phase == FIR_PHASE_ORIGINAL)
        shaped->pre_ringing = response->pre_ringing - MIN(response->pre_ringing, window.first);
    for (unsigned i = 0; i < response->channels->len; i++) {
        if (!add_channel(shaped, fir_response_channel(response, i), window, shaping->phase, error))
            return NULL;
    }
    return g_steal_pointer(&shaped);
}
