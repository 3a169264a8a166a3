/* SPDX-License-Identifier: LGPL-2.1-or-later */
#include "gst/ir/prepare/prepare.h"

#include <float.h>
#include <math.h>

#include "dsp/core/path.h"
#include "dsp/design/measure.h"
#include "dsp/design/peak-gain.h"
#include "dsp/design/trim.h"
#include "gst/ir/model/error.h"
#include "gst/ir/model/resample.h"
#include "gst/ir/prepare/shape.h"

/* Makes a path of each link. */
typedef struct {
    const FirResponse *response;
    const GArray *links;
    FirResampling *resampling; /* NULL where the rate stays */
    guint64 pre_delay;         /* frames */
    double gain;
    GPtrArray *blocks;
} PathMaker;

static const FirLink *link_at(const PathMaker *maker, guint index)
{
    return &g_array_index(maker->links, FirLink, index);
}

static guint64 final_length(const PathMaker *maker, size_t length)
{
    return maker->pre_delay +
           (maker->resampling ? fir_resampling_length(maker->resampling, length) : length);
}

static gboolean check_limits(const PathMaker *maker, GError **error)
{
    FirBudget budget = {0};

    for (guint i = 0; i < maker->links->len; i++) {
        size_t length = fir_response_channel(maker->response, link_at(maker, i)->channel)->length;

        if (!fir_budget_claim(&budget, 1, final_length(maker, length), error))
            return FALSE;
    }
    return fir_budget_claim(&(FirBudget){0}, 1, final_length(maker, maker->response->length),
                            error);
}

/* The first link with the same taps as this one. */
static guint first_alike(const PathMaker *maker, guint index)
{
    const FirLink *link = link_at(maker, index);
    guint first = 0;

    while (first < index && (link_at(maker, first)->channel != link->channel ||
                             link_at(maker, first)->gain != link->gain))
        first++;
    return first;
}

static gboolean make_taps(const PathMaker *maker, const FirLink *link, FirPath *path,
                          GError **error)
{
    const FirIrChannel *channel = fir_response_channel(maker->response, link->channel);
    const double gain = maker->gain * link->gain;
    FirTaps taps = {.channels = 1, .length = final_length(maker, channel->length)};

    *path = fir_channel_as_path(channel);
    if (gain == 1 && !maker->resampling && maker->pre_delay == 0)
        return TRUE;
    if (!fir_taps_allocate(&taps, error))
        return FALSE;
    g_ptr_array_add(maker->blocks, taps.values);
    *path = (FirPath){.taps = taps.values, .length = taps.length};

    double *out = taps.values + maker->pre_delay;

    if (maker->resampling) {
        g_autofree double *copy = channel->floats ? fir_channel_copy(channel, error) : NULL;
        const double *in = channel->floats ? copy : channel->taps;

        return in && fir_resample(maker->resampling, in, channel->length, gain, out, error);
    }
    for (size_t i = 0; i < channel->length; i++)
        out[i] = fir_channel_tap(channel, i) * gain;
    return TRUE;
}

static FirPath *new_paths(size_t count, GPtrArray *blocks)
{
    FirPath *paths = g_new0(FirPath, MAX(count, 1));

    g_ptr_array_add(blocks, paths);
    return paths;
}

static FirPath *make_paths(const PathMaker *maker, GError **error)
{
    FirPath *paths = new_paths(maker->links->len, maker->blocks);

    for (guint i = 0; i < maker->links->len; i++) {
        const FirLink *link = link_at(maker, i);
        guint first = first_alike(maker, i);

        if (first < i)
            paths[i] = paths[first];
        else if (!make_taps(maker, link, &paths[i], error))
            return NULL;
        paths[i].input = link->input;
        paths[i].output = link->output;
    }
    return paths;
}

/* At the response's own rate. A silent filter is left alone. */
static gboolean find_gain(const FirPreparation *preparation, double *gain, GError **error)
{
    *gain = 1;
    if (preparation->normalize == FIR_NORMALIZE_NONE)
        return TRUE;

    g_autoptr(GPtrArray) blocks = g_ptr_array_new_with_free_func(g_free);
    const PathMaker maker = {preparation->response, preparation->links, NULL, 0, 1, blocks};
    const FirPath *paths = make_paths(&maker, error);
    const size_t count = preparation->links->len;
    double level;

    if (!paths)
        return FALSE;
    if (preparation->normalize == FIR_NORMALIZE_ENERGY)
        level = fir_energy_gain(paths, count);
    else if (preparation->normalize == FIR_NORMALIZE_SAFE)
        level = fir_worst_case_gain(paths, count);
    else if (!fir_peak_gain(paths, count, &level))
        return fir_set_memory_error(error, 12 * preparation->response->length * sizeof(float));
    if (level >= DBL_MIN)
        *gain = 1 / level;
    return TRUE;
}

/* Resampling spreads each tap over a sinc, whose magnitudes sum to more than the tap's. The taps of
 * resampled paths are the maker's own. */
static void keep_safe(PathMaker *maker, const FirPath *paths)
{
    const double excess = fir_worst_case_gain(paths, maker->links->len);

    g_assert(maker->resampling);
    if (excess <= 1)
        return;
    maker->gain /= excess;
    for (guint i = 0; i < maker->links->len; i++) {
        double *taps = first_alike(maker, i) == i ? (double *)paths[i].taps : NULL;

        for (size_t tap = 0; taps && tap < paths[i].length; tap++)
            taps[tap] /= excess;
    }
}

gboolean fir_check_delay(const FirResponse *response, gint64 delay, GError **error)
{
    const size_t length = response->length - response->pre_ringing;

    return delay == FIR_IR_DELAY_FIND || (guint64)delay < length ||
           fir_set_error(error, "ir-delay is %" G_GINT64_FORMAT ", but the last tap is number %zu",
                         delay, length - 1);
}

static size_t own_delay(const FirResponse *response, gint64 delay)
{
    if (delay != FIR_IR_DELAY_FIND)
        return response->pre_ringing + delay;

    g_autofree FirPath *channels = fir_channels_as_paths(response);
    size_t found = fir_find_delay(channels, response->channels->len, response->length);

    return MAX(found, response->pre_ringing);
}

static void trim_leading_zeros(FirFilter *filter, GPtrArray *blocks)
{
    FirPath *trimmed = new_paths(filter->path_count, blocks);
    size_t zeros = filter->delay;

    for (const FirPath *path = filter->paths; path < filter->paths + filter->path_count; path++) {
        const FirPath start = fir_path_part(path, 0, zeros);
        size_t count = fir_leading_zeros(&start);

        if (count < path->length)
            zeros = count;
    }
    for (size_t i = 0; i < filter->path_count; i++) {
        /* A path that ends sooner is silent, and keeps its last zero. */
        size_t skipped = MIN(zeros, filter->paths[i].length - 1);

        trimmed[i] = fir_path_part(&filter->paths[i], skipped, G_MAXSIZE);
    }
    filter->leading_zeros = zeros;
    filter->trimmed_paths = trimmed;
}

/* Settles the rate and the length before any memory is taken. */
static gboolean plan(PathMaker *maker, int rate, size_t delay, GError **error)
{
    const FirResponse *response = maker->response;

    if (maker->resampling && response->rate_is_mixed)
        return fir_set_error(
            error,
            "some of these files are at %d Hz and others state no rate; for a stream "
            "at %d Hz, set ir-rate",
            response->rate, rate);
    if ((!maker->resampling ||
         fir_resampling_plan(maker->resampling, response->rate, rate, delay, error)) &&
        check_limits(maker, error))
        return TRUE;
    if (maker->pre_delay)
        g_prefix_error(error, "with pre-delay: ");
    if (maker->resampling)
        g_prefix_error(error, "resampled from %d to %d Hz: ", response->rate, rate);
    return FALSE;
}

gboolean fir_prepare(const FirPreparation *preparation, FirFilter *filter, GPtrArray *blocks,
                     GError **error)
{
    const FirResponse *response = preparation->response;
    const int rate = preparation->rate;
    const guint64 pre_delay =
        gst_util_uint64_scale_int_round(preparation->pre_delay, rate, GST_SECOND);
    g_auto(FirResampling) resampling = {0};
    PathMaker maker = {
        .response = response,
        .links = preparation->links,
        .resampling = response->rate && response->rate != rate ? &resampling : NULL,
        .pre_delay = MIN(pre_delay, FIR_MAX_PATH_TAPS), /* too long still, but it cannot overflow */
        .blocks = blocks,
    };

    if (!fir_check_delay(response, preparation->delay, error))
        return FALSE;

    const size_t delay = own_delay(response, preparation->delay);

    if (!plan(&maker, rate, delay, error) || !find_gain(preparation, &maker.gain, error) ||
        !(filter->paths = make_paths(&maker, error)))
        return FALSE;
    if (maker.resampling && preparation->normalize == FIR_NORMALIZE_SAFE)
        keep_safe(&maker, filter->paths);
    filter->path_count = maker.links->len;
    filter->length = final_length(&maker, response->length);
    filter->delay = maker.resampling ? resampling.delay : delay;
    filter->gain_db = 20 * log10(maker.gain);
    trim_leading_zeros(filter, blocks);
    return TRUE;
}
