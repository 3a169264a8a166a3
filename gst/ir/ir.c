/* SPDX-License-Identifier: LGPL-2.1-or-later */
#include "gst/ir/ir.h"

#include <math.h>

#include "dsp/design/peak-gain.h"
#include "gst/ir/config/config.h"
#include "gst/ir/load.h"
#include "gst/ir/model/log.h"
#include "gst/ir/prepare/prepare.h"
#include "gst/ir/prepare/routing.h"
#include "gst/ir/prepare/shape-cache.h"

/* No equaliser or room boosts by more; fixed-point taps that were never scaled do. */
#define GREAT_BOOST_DB 40.0

typedef enum {
    WARNING_STREAM = 1 << 0,
    WARNING_ROUTING = 1 << 1,
    WARNING_BOOST = 1 << 2,
} WarningKind;

/* One load, shared by all of its shapings. */
typedef struct {
    char *name;
    char *warnings;
    gboolean cut_short;
    GArray *files;
    GPtrArray *responses; /* alternatives, by rate */
    FirRouting routing;
    gint64 delay;
    FirShapeCache *cache;
    guint told; /* WarningKind; atomic */
} Loaded;

struct FirIr {
    Loaded *loaded;
    FirIrShaping shaping;
};

typedef struct {
    FirFilter filter;
    FirIr *ir;
    /* The paths may point into any of these three. */
    FirResponse *response;
    FirResponse *shaped;
    GPtrArray *blocks;
    GString *stream_warnings;
    const char *routing_doubt;
} Prepared;

static char *make_name(const FirIrRequest *request)
{
    if (!request->files || !request->files[0])
        return g_strdup("kernel");

    g_autofree char *joined = g_strjoinv(", ", (char **)request->files);

    return g_filename_display_name(joined);
}

static gboolean read_responses(Loaded *loaded, const FirIrRequest *request, GError **error)
{
    g_auto(FirLoad) load = {0};

    fir_load_init(&load, request->format, request->rate);
    load.allow_floats = request->allow_floats;
    loaded->responses =
        request->files && request->files[0]
            ? fir_load_files(&load, request->files, error)
            : fir_load_kernel(&load, request->kernel, request->kernel_length, error);
    loaded->warnings = load.warnings->len ? g_strdup(load.warnings->str) : NULL;
    loaded->cut_short = load.cut_short;
    loaded->files = g_array_ref(load.sources);
    if (request->files_tried)
        *request->files_tried = g_array_ref(load.sources);
    return loaded->responses != NULL;
}

/* Refuses now what no stream could mend. */
static gboolean check_settings(const Loaded *loaded, GError **error)
{
    for (guint i = 0; i < loaded->responses->len; i++) {
        const FirResponse *response = loaded->responses->pdata[i];

        if (!fir_routing_check(response, loaded->routing, error) ||
            (!response->generator && !fir_check_delay(response, loaded->delay, error))) {
            g_prefix_error(error, "%s: ", loaded->name);
            return FALSE;
        }
    }
    return TRUE;
}

static void clear_loaded(gpointer data)
{
    Loaded *loaded = data;

    g_free(loaded->name);
    g_free(loaded->warnings);
    g_array_unref(loaded->files);
    g_clear_pointer(&loaded->responses, g_ptr_array_unref);
    fir_shape_cache_free(loaded->cache);
}

/* Takes the reference. */
static FirIr *new_ir(Loaded *loaded, const FirIrShaping *shaping)
{
    FirIr *ir = g_atomic_rc_box_new(FirIr);

    *ir = (FirIr){loaded, *shaping};
    return ir;
}

FirIr *fir_ir_load(const FirIrRequest *request, GError **error)
{
    Loaded *loaded = g_atomic_rc_box_new0(Loaded);
    FirIr *ir = new_ir(loaded, &request->shaping);

    loaded->name = make_name(request);
    loaded->routing = request->routing;
    loaded->delay = request->delay;
    loaded->cache = fir_shape_cache_new();
    if (!read_responses(loaded, request, error) || !check_settings(loaded, error))
        g_clear_pointer(&ir, fir_ir_unref);
    return ir;
}

FirIr *fir_ir_reshape(const FirIr *ir, const FirIrShaping *shaping)
{
    return new_ir(g_atomic_rc_box_acquire(ir->loaded), shaping);
}

FirIr *fir_ir_ref(FirIr *ir)
{
    return g_atomic_rc_box_acquire(ir);
}

static void clear_ir(gpointer data)
{
    g_atomic_rc_box_release_full(((FirIr *)data)->loaded, clear_loaded);
}

void fir_ir_unref(FirIr *ir)
{
    g_atomic_rc_box_release_full(ir, clear_ir);
}

const char *fir_ir_name(const FirIr *ir)
{
    return ir->loaded->name;
}

const char *fir_ir_warning(const FirIr *ir)
{
    return ir->loaded->warnings;
}

gboolean fir_ir_is_cut_short(const FirIr *ir)
{
    return ir->loaded->cut_short;
}

const GArray *fir_ir_files(const FirIr *ir)
{
    return ir->loaded->files;
}

/* The response at the stream's rate, else the nearest above, else the highest, which
 * also serves a rate of 0. */
static FirResponse *choose(const FirIr *ir, int rate)
{
    const GPtrArray *responses = ir->loaded->responses;
    FirResponse *best = responses->pdata[0];

    rate = rate ? rate : G_MAXINT;
    for (guint i = 1; i < responses->len; i++) {
        FirResponse *other = responses->pdata[i];

        if (fir_rate_is_better(other->rate, best->rate, rate))
            best = other;
    }
    return best;
}

FirIrInfo fir_ir_describe(const FirIr *ir, int rate)
{
    const FirResponse *response = choose(ir, rate);

    return (FirIrInfo){
        .format = response->format,
        .rate = response->rate,
        .is_designed = response->generator != NULL,
        .channels = response->channels->len,
        .inputs = fir_routing_inputs(response, ir->loaded->routing),
    };
}

unsigned fir_ir_outputs(const FirIr *ir, int rate, unsigned channels,
                        const GstAudioChannelPosition *positions,
                        GstAudioChannelPosition *output_positions)
{
    const Loaded *loaded = ir->loaded;
    const FirIrStream stream = {rate, channels, positions, ir->shaping.head_yaw};
    unsigned outputs = 0;

    if (rate)
        return fir_routing_outputs(choose(ir, rate), loaded->routing, &stream, output_positions);
    for (guint i = 0; outputs == 0 && i < loaded->responses->len; i++)
        outputs = fir_routing_outputs(loaded->responses->pdata[i], loaded->routing, &stream,
                                      output_positions);
    return outputs;
}

gboolean fir_ir_check_stream(const FirIr *ir, int rate, unsigned channels,
                             const GstAudioChannelPosition *positions, GError **error)
{
    if (fir_ir_outputs(ir, rate, channels, positions, NULL))
        return TRUE;
    fir_routing_set_error(choose(ir, rate), ir->loaded->routing, channels, error);
    g_prefix_error(error, "%s: ", fir_ir_name(ir));
    return FALSE;
}

unsigned fir_ir_preferred_inputs(const FirIr *ir, int rate)
{
    return fir_routing_preferred_inputs(choose(ir, rate), ir->loaded->routing);
}

/* ir-delay counts frames at the file's rate, and a generator may have left that for the stream's.
 */
static gint64 delay_at_rate_of(const FirResponse *response, const FirResponse *chosen, gint64 delay)
{
    if (delay <= 0 || !chosen->rate || !response->rate)
        return delay;
    return MIN(gst_util_uint64_scale_int_round(delay, response->rate, chosen->rate), G_MAXINT64);
}

static gboolean prepare(Prepared *prepared, const FirIrStream *stream, GError **error)
{
    const Loaded *loaded = prepared->ir->loaded;
    const FirIrShaping *shaping = &prepared->ir->shaping;
    FirResponse *chosen = choose(prepared->ir, stream->rate);
    FirFilter *filter = &prepared->filter;

    filter->inputs = stream->channels;
    filter->outputs =
        fir_routing_outputs(chosen, loaded->routing, stream, filter->output_positions);
    filter->routing = fir_routing_resolve(chosen, loaded->routing, stream->channels);
    prepared->routing_doubt = fir_routing_doubt(chosen, loaded->routing, stream->channels);
    prepared->response = fir_response_for_stream(chosen, stream, prepared->stream_warnings, error);
    if (!prepared->response)
        return FALSE;
    prepared->shaped =
        fir_shape_cached(loaded->cache, prepared->response, shaping, stream->rate, error);
    if (!prepared->shaped)
        return FALSE;

    g_autoptr(GArray) links = fir_routing_links(prepared->response, loaded->routing, stream);
    const FirPreparation preparation = {
        .response = prepared->shaped,
        .links = links,
        .rate = stream->rate,
        .delay = delay_at_rate_of(prepared->response, chosen, loaded->delay),
        .normalize = shaping->normalize,
        .pre_delay = shaping->pre_delay,
    };

    return fir_prepare(&preparation, filter, prepared->blocks, error);
}

static void log_filter(const Prepared *prepared, int rate)
{
    const FirFilter *filter = &prepared->filter;

    GST_INFO("%s: %s routing from %u to %u channels, %zu taps at %d Hz from %zu at %d Hz, a delay "
             "of %zu of which %zu are zeros, a gain of %.2f dB",
             fir_ir_name(prepared->ir), fir_routing_name(filter->routing), filter->inputs,
             filter->outputs, filter->length, rate, prepared->response->length,
             prepared->response->rate ? prepared->response->rate : rate, filter->delay,
             filter->leading_zeros, filter->gain_db);
    for (size_t i = 0; i < filter->path_count; i++)
        GST_DEBUG("path from input %u to output %u: %zu taps", filter->paths[i].input,
                  filter->paths[i].output, filter->paths[i].length);
}

FirFilter *fir_ir_prepare(FirIr *ir, int rate, unsigned channels,
                          const GstAudioChannelPosition *positions, GError **error)
{
    const FirIrStream stream = {rate, channels, positions, ir->shaping.head_yaw};

    g_assert(rate > 0);
    if (!fir_ir_check_stream(ir, rate, channels, positions, error))
        return NULL;

    Prepared *prepared = g_atomic_rc_box_new0(Prepared);

    prepared->ir = fir_ir_ref(ir);
    prepared->blocks = g_ptr_array_new_with_free_func(g_free);
    prepared->stream_warnings = g_string_new(NULL);
    if (prepare(prepared, &stream, error)) {
        log_filter(prepared, rate);
        return &prepared->filter;
    }
    g_prefix_error(error, "%s: ", fir_ir_name(ir));
    fir_filter_unref(&prepared->filter);
    return NULL;
}

FirFilter *fir_filter_ref(FirFilter *filter)
{
    return g_atomic_rc_box_acquire(filter);
}

static void clear_prepared(gpointer data)
{
    Prepared *prepared = data;

    g_string_free(prepared->stream_warnings, TRUE);
    g_ptr_array_unref(prepared->blocks);
    g_clear_pointer(&prepared->shaped, fir_response_unref);
    g_clear_pointer(&prepared->response, fir_response_unref);
    fir_ir_unref(prepared->ir);
}

void fir_filter_unref(FirFilter *filter)
{
    g_atomic_rc_box_release_full(filter, clear_prepared);
}

/* 0 unless it is great. Without the memory to measure it, the filter plays with no warning. */
static double great_boost_db(const FirFilter *filter)
{
    const double limit = pow(10, GREAT_BOOST_DB / 20);
    double gain = 0;

    /* The margin is for rounding: a gain of exactly 100 is not above the limit. */
    if (fir_peak_gain_is_below(filter->paths, filter->path_count, limit) ||
        !fir_peak_gain(filter->paths, filter->path_count, &gain) || gain < 1.0001 * limit)
        return 0;
    return 20 * log10(gain);
}

static gboolean is_first(Loaded *loaded, WarningKind kind)
{
    return !(g_atomic_int_or(&loaded->told, kind) & kind);
}

char *fir_filter_take_warnings(const FirFilter *filter)
{
    const Prepared *prepared = (const Prepared *)filter;
    Loaded *loaded = prepared->ir->loaded;
    GString *text = g_string_new(NULL);
    double boost = 0;

    if (prepared->stream_warnings->len && is_first(loaded, WARNING_STREAM))
        g_string_append(text, prepared->stream_warnings->str);
    if (prepared->routing_doubt && is_first(loaded, WARNING_ROUTING))
        g_string_append_printf(text, "%s%s: %s", text->len ? "; " : "", loaded->name,
                               prepared->routing_doubt);
    if (prepared->ir->shaping.normalize == FIR_NORMALIZE_NONE &&
        !(g_atomic_int_get(&loaded->told) & WARNING_BOOST))
        boost = great_boost_db(filter);
    if (boost > 0 && is_first(loaded, WARNING_BOOST))
        g_string_append_printf(text,
                               "%s%s: it boosts some frequency by %.1f dB, which can damage "
                               "speakers and ears; set normalize to scale it",
                               text->len ? "; " : "", loaded->name, boost);
    return g_string_free(text, text->len == 0);
}
