/* SPDX-License-Identifier: LGPL-2.1-or-later */
#include "gst/ir/ir.h"

#include "gst/ir/load.h"
#include "gst/ir/model/error.h"
#include "gst/ir/prepare/delay.h"
#include "gst/ir/prepare/prepare.h"
#include "gst/ir/prepare/routing.h"

struct FirIr {
    char *name;
    GString *warnings;
    GPtrArray *responses; /* alternatives, by rate */
    FirRouting routing;
    FirNormalize normalize;
};

typedef struct {
    FirFilter filter;
    FirIr *ir; /* the paths may point into it */
    GPtrArray *blocks;
} Fitted;

static char *make_name(const FirIrRequest *request)
{
    if (!request->files || !request->files[0])
        return g_strdup("kernel");

    g_autofree char *joined = g_strjoinv(", ", (char **)request->files);

    return g_filename_display_name(joined);
}

static gboolean apply_settings(const FirIr *ir, gint64 delay, GError **error)
{
    for (guint i = 0; i < ir->responses->len; i++) {
        FirResponse *response = ir->responses->pdata[i];

        if (!fir_routing_check(response, ir->routing, error) ||
            !fir_delay_set(response, delay, error)) {
            g_prefix_error(error, "%s: ", ir->name);
            return FALSE;
        }
    }
    return TRUE;
}

FirIr *fir_ir_load(const FirIrRequest *request, GError **error)
{
    FirIr *ir = g_atomic_rc_box_new0(FirIr);
    g_auto(FirLoad) load = {0};

    fir_load_init(&load, request->format, request->rate);
    ir->name = make_name(request);
    ir->warnings = g_string_new(NULL);
    ir->routing = request->routing;
    ir->normalize = request->normalize;
    ir->responses = request->files && request->files[0]
                        ? fir_load_files(&load, request->files, error)
                        : fir_load_kernel(&load, request->kernel, request->kernel_length, error);
    g_string_append(ir->warnings, load.warnings->str);
    if (ir->responses && apply_settings(ir, request->delay, error))
        return ir;
    fir_ir_unref(ir);
    return NULL;
}

FirIr *fir_ir_ref(FirIr *ir)
{
    return g_atomic_rc_box_acquire(ir);
}

static void clear_ir(gpointer data)
{
    FirIr *ir = data;

    g_free(ir->name);
    g_string_free(ir->warnings, TRUE);
    if (ir->responses)
        g_ptr_array_unref(ir->responses);
}

void fir_ir_unref(FirIr *ir)
{
    g_atomic_rc_box_release_full(ir, clear_ir);
}

const char *fir_ir_name(const FirIr *ir)
{
    return ir->name;
}

const char *fir_ir_warning(const FirIr *ir)
{
    return ir->warnings->len ? ir->warnings->str : NULL;
}

/* The response at the stream's rate, else the nearest above, else the highest. */
static const FirResponse *choose(const FirIr *ir, int rate)
{
    const FirResponse *best = ir->responses->pdata[0];

    for (guint i = 1; i < ir->responses->len; i++) {
        const FirResponse *other = ir->responses->pdata[i];

        if (best->rate < rate ? other->rate > best->rate
                              : other->rate >= rate && other->rate < best->rate)
            best = other;
    }
    return best;
}

unsigned fir_ir_outputs(const FirIr *ir, int rate, unsigned channels,
                        const GstAudioChannelPosition *positions,
                        GstAudioChannelPosition *output_positions)
{
    FirStreamLayout stream = {channels, positions};
    unsigned outputs = 0;

    if (rate)
        return fir_routing_outputs(choose(ir, rate), ir->routing, stream, output_positions);
    for (guint i = 0; outputs == 0 && i < ir->responses->len; i++)
        outputs =
            fir_routing_outputs(ir->responses->pdata[i], ir->routing, stream, output_positions);
    return outputs;
}

FirFilter *fir_ir_prepare(FirIr *ir, int rate, unsigned channels,
                          const GstAudioChannelPosition *positions, GError **error)
{
    const FirResponse *response = choose(ir, rate);
    FirStreamLayout stream = {channels, positions};
    g_autoptr(GArray) links = fir_routing_links(response, ir->routing, stream, error);
    Fitted *fitted = g_atomic_rc_box_new0(Fitted);
    FirFilter *filter = &fitted->filter;

    fitted->ir = fir_ir_ref(ir);
    fitted->blocks = g_ptr_array_new_with_free_func(g_free);
    filter->inputs = channels;
    filter->outputs = fir_routing_outputs(response, ir->routing, stream, filter->output_positions);
    if (links && fir_prepare(response, links, ir->normalize, rate, filter, fitted->blocks, error))
        return filter;
    g_prefix_error(error, "%s: ", ir->name);
    fir_filter_unref(filter);
    return NULL;
}

FirFilter *fir_filter_ref(FirFilter *filter)
{
    return g_atomic_rc_box_acquire(filter);
}

static void clear_fitted(gpointer data)
{
    Fitted *fitted = data;

    g_ptr_array_unref(fitted->blocks);
    fir_ir_unref(fitted->ir);
}

void fir_filter_unref(FirFilter *filter)
{
    g_atomic_rc_box_release_full(filter, clear_fitted);
}
