/* SPDX-License-Identifier: LGPL-2.1-or-later */
#include "gst/ir/prepare/prepare.h"

#include <math.h>

#include "gst/ir/model/error.h"
#include "gst/ir/prepare/normalize.h"
#include "gst/ir/prepare/resample.h"

/* Sets all of each path but its taps. `resampling` is NULL where the rate stays. */
static gboolean lay_out(const FirResponse *response, const GArray *links,
                        const FirResampling *resampling, FirPath *paths, GError **error)
{
    FirBudget budget = {0};

    for (guint i = 0; i < links->len; i++) {
        const FirLink *link = &g_array_index(links, FirLink, i);
        guint64 length = fir_response_channel(response, link->channel)->length;

        if (resampling)
            length = fir_resampling_length(resampling, length);
        if (!fir_budget_claim(&budget, 1, length, error))
            return FALSE;
        paths[i] = (FirPath){.input = link->input, .output = link->output, .length = length};
    }
    return TRUE;
}

/* The taps of an earlier path with the same filter, or NULL. */
static const double *find_shared(const GArray *links, const FirPath *paths, guint index)
{
    const FirLink *all = &g_array_index(links, FirLink, 0);

    for (guint i = 0; i < index; i++)
        if (all[i].channel == all[index].channel && all[i].gain == all[index].gain)
            return paths[i].taps;
    return NULL;
}

static gboolean make_taps(const FirIrChannel *channel, double gain, FirResampling *resampling,
                          FirPath *path, GPtrArray *blocks, GError **error)
{
    FirTaps taps = {.channels = 1, .length = path->length};

    if (gain == 1 && !resampling) {
        path->taps = channel->taps;
        return TRUE;
    }
    if (!fir_taps_allocate(&taps, error))
        return FALSE;
    g_ptr_array_add(blocks, taps.values);
    path->taps = taps.values;
    if (resampling)
        return fir_resample(resampling, channel->taps, channel->length, gain, taps.values, error);
    for (size_t i = 0; i < taps.length; i++)
        taps.values[i] = channel->taps[i] * gain;
    return TRUE;
}

gboolean fir_prepare(const FirResponse *response, const GArray *links, FirNormalize normalize,
                     int rate, FirFilter *filter, GPtrArray *blocks, GError **error)
{
    g_auto(FirResampling) plan = {0};
    FirResampling *resampling = response->rate && response->rate != rate ? &plan : NULL;
    FirPath *paths = g_new0(FirPath, links->len);
    double gain;

    g_ptr_array_add(blocks, paths);
    if (resampling && response->rate_is_mixed)
        return fir_set_error(
            error,
            "some of these files are at %d Hz and others state no rate; for a stream "
            "at %d Hz, set ir-rate",
            response->rate, rate);
    if ((resampling && !fir_resampling_plan(&plan, response->rate, rate, response->delay, error)) ||
        !lay_out(response, links, resampling, paths, error)) {
        if (resampling)
            g_prefix_error(error, "resampled from %d to %d Hz: ", response->rate, rate);
        return FALSE;
    }
    if (!fir_normalize_gain(response, links, normalize, &gain, error))
        return FALSE;
    for (guint i = 0; i < links->len; i++) {
        const FirLink *link = &g_array_index(links, FirLink, i);

        paths[i].taps = find_shared(links, paths, i);
        if (!paths[i].taps && !make_taps(fir_response_channel(response, link->channel),
                                         gain * link->gain, resampling, &paths[i], blocks, error))
            return FALSE;
    }
    filter->paths = paths;
    filter->path_count = links->len;
    filter->length = resampling ? fir_resampling_length(&plan, response->length) : response->length;
    filter->delay = resampling ? plan.delay : response->delay;
    filter->gain_db = 20 * log10(gain);
    return TRUE;
}
