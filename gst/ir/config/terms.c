/* SPDX-License-Identifier: LGPL-2.1-or-later */
#include "gst/ir/config/terms.h"

#include <string.h>

#include "gst/ir/model/error.h"

static gboolean blame_line(GError **error, size_t line)
{
    return fir_blame_place(error, (FirPlace){NULL, line});
}

static gboolean adopt_rate(FirTermList *list, const FirTapSource *source, GError **error)
{
    if (!list->rate)
        list->rate = source->info.rate;
    if (!source->info.rate || source->info.rate == list->rate)
        return TRUE;
    fir_set_error(error, "its rate is %d Hz, but the configuration is at %d Hz", source->info.rate,
                  list->rate);
    return fir_blame_file(error, source->path);
}

const FirTapSource *fir_terms_add_file(FirTermList *list, const char *name, size_t line,
                                       GError **error)
{
    FirIrConfig *config = list->config;
    g_autofree char *path = fir_config_locate(config, config->path, list->directory, name, error);
    const FirTapSource *source =
        path ? fir_config_add_file(config, path, (FirTapSourceCoding){0}, error) : NULL;

    if (source && adopt_rate(list, source, error))
        return source;
    blame_line(error, line);
    return NULL;
}

gboolean fir_terms_add(FirTermList *list, FirTerm term, GError **error)
{
    g_assert(term.input < list->inputs && term.output < list->outputs);

    const size_t available = term.source ? term.source->taps.length : 1;

    if (term.offset >= available)
        return fir_set_line_error(error, term.line, "the offset is past the file's %zu frames",
                                  available);
    if (term.length == 0 || term.length > available - term.offset)
        term.length = available - term.offset;
    if (!fir_budget_claim(&(FirBudget){0}, 1, term.delay + term.length, error))
        return blame_line(error, term.line);
    if (list->terms->len == FIR_CONFIG_MAX_FILTERS)
        return fir_set_line_error(error, term.line, "too many responses: the limit is %d",
                                  FIR_CONFIG_MAX_FILTERS);
    g_array_append_val(list->terms, term);
    return TRUE;
}

static FirGraphEdge edge_of(FirGraph *graph, const FirTerm *term)
{
    const FirPlace place = {NULL, term->line};
    FirSignal signal = FIR_INPUT_SIGNAL(term->input);

    if (term->source) {
        const FirTapSpan span = {&term->source->taps, term->channel, term->offset, term->length, 0};

        signal = fir_graph_apply(graph, signal,
                                 &(FirOperation){FIR_OPERATION_TAPS, place, .span = span});
    }
    return (FirGraphEdge){fir_graph_delay(graph, signal, term->delay, place), term->gain};
}

static FirGraph *make_graph(const FirTermList *list)
{
    FirGraph *graph = fir_graph_new(list->inputs);

    graph->outputs = list->outputs;
    for (unsigned output = 0; output < list->outputs; output++) {
        g_autoptr(GArray) edges = fir_edges_new();

        for (guint i = 0; i < list->terms->len; i++) {
            const FirTerm *term = &g_array_index(list->terms, FirTerm, i);

            if (term->output == output)
                g_array_append_vals(edges, (FirGraphEdge[]){edge_of(graph, term)}, 1);
        }
        graph->output_signals[output] = fir_graph_mix(graph, edges, (FirPlace){0});
    }
    return graph;
}

/* Outputs are numbered in the order of a WAV file's speakers, which is not quite GStreamer's. */
static gboolean position_outputs(FirResponse *response, guint32 mask)
{
#define AT(name) GST_AUDIO_CHANNEL_POSITION_##name
    static const GstAudioChannelPosition speakers[] = {
        AT(FRONT_LEFT),
        AT(FRONT_RIGHT),
        AT(FRONT_CENTER),
        AT(LFE1),
        AT(REAR_LEFT),
        AT(REAR_RIGHT),
        AT(FRONT_LEFT_OF_CENTER),
        AT(FRONT_RIGHT_OF_CENTER),
        AT(REAR_CENTER),
        AT(SIDE_LEFT),
        AT(SIDE_RIGHT),
        AT(TOP_CENTER),
        AT(TOP_FRONT_LEFT),
        AT(TOP_FRONT_CENTER),
        AT(TOP_FRONT_RIGHT),
        AT(TOP_REAR_LEFT),
        AT(TOP_REAR_CENTER),
        AT(TOP_REAR_RIGHT),
    };
#undef AT
    GstAudioChannelPosition listed[G_N_ELEMENTS(speakers)];
    int places[G_N_ELEMENTS(speakers)], count = 0;

    for (size_t bit = 0; bit < G_N_ELEMENTS(speakers); bit++)
        if (mask >> bit & 1)
            listed[count++] = speakers[bit];
    if (count != (int)response->outputs)
        return FALSE;
    memcpy(response->positions, listed, count * sizeof *listed);
    gst_audio_channel_positions_to_valid_order(response->positions, count);
    gst_audio_get_channel_reorder_map(count, listed, response->positions, places);
    for (guint i = 0; i < response->links->len; i++) {
        FirLink *link = &g_array_index(response->links, FirLink, i);

        link->output = places[link->output];
    }
    return TRUE;
}

static FirResponse *fold(const FirTermList *list, GError **error)
{
    if (list->terms->len == 0) {
        fir_set_error(error, "no taps: the configuration has no path");
        return NULL;
    }

    g_autoptr(FirGraph) graph = make_graph(list);
    FirResponse *response = fir_config_fold(list->config, graph, list->rate, error);

    if (response && list->speaker_mask && list->outputs > 1) {
        response->positioned = position_outputs(response, list->speaker_mask);
        if (!response->positioned)
            fir_warn(list->config->load->warnings, list->config->path,
                     "the speaker mask does not name one speaker for each output, and is ignored");
    }
    return response;
}

FirResponse *fir_terms_load(FirIrConfig *config,
                            gboolean (*parse)(FirLines *lines, FirTermList *list, GError **error),
                            GError **error)
{
    g_autoptr(GArray) terms = g_array_new(FALSE, FALSE, sizeof(FirTerm));
    FirTermList list = {.config = config, .terms = terms};
    FirInput input;

    if (!fir_input_open(&input, config->load, config->path, error))
        return NULL;

    FirLines lines = fir_lines_begin(&input);
    gboolean parsed = parse(&lines, &list, error);

    parsed = fir_input_finish(&input, fir_lines_end(&lines, parsed, error), error);
    g_free(list.directory);
    return parsed ? fold(&list, error) : NULL;
}
