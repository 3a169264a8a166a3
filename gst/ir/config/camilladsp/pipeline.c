/* SPDX-License-Identifier: LGPL-2.1-or-later */
#include "gst/ir/config/camilladsp/pipeline.h"

#include <string.h>

#include "gst/ir/model/error.h"

/* The graph's outputs are the channels after the steps so far. */
typedef struct {
    FirCamillaReading *reading;
    FirYaml *yaml;
    FirGraph *graph;
    GHashTable *filters; /* the operations of each that has been read, by its node */
} Pipeline;

/* 0 if the device is missing, or leaves the count to a WAV header or to a template's token. */
static unsigned count_device_channels(FirYaml *yaml, const char *side)
{
    const FirYamlNode *device =
        fir_yaml_find(yaml, fir_yaml_find(yaml, yaml->root, "devices"), side);
    const FirYamlNode *channels = fir_yaml_find(yaml, device, "channels");

    if (!channels || *fir_yaml_text(yaml, channels) == '$')
        return 0;
    return fir_yaml_whole(yaml, channels, 1, FIR_MAX_CHANNELS);
}

/* Sets a flag for each of `count` channels that a Filter step names. FALSE if it is for all. */
static gboolean read_selection(FirYaml *yaml, const FirYamlNode *step, unsigned count,
                               gboolean *selected)
{
    const FirYamlNode *single = fir_yaml_find(yaml, step, "channel");
    const FirYamlNode *list = fir_yaml_find(yaml, step, "channels"), *item;

    if (single)
        selected[fir_yaml_whole(yaml, single, 0, count - 1)] = TRUE;
    for (guint i = 0; (item = fir_yaml_item(yaml, list, i)); i++)
        selected[fir_yaml_whole(yaml, item, 0, count - 1)] = TRUE;
    return single || list;
}

static gboolean is_bypassed(FirYaml *yaml, const FirYamlNode *step)
{
    return fir_yaml_flag(yaml, fir_yaml_find(yaml, step, "bypassed"));
}

static unsigned count_mixer_channels(FirYaml *yaml, const FirYamlNode *mixer, const char *side)
{
    return fir_yaml_whole(yaml, fir_yaml_need(yaml, fir_yaml_need(yaml, mixer, "channels"), side),
                          1, FIR_MAX_CHANNELS);
}

unsigned fir_camilla_count_inputs(FirYaml *yaml)
{
    const FirYamlNode *steps = fir_yaml_find(yaml, yaml->root, "pipeline"), *step;
    const FirYamlNode *mixers = fir_yaml_find(yaml, yaml->root, "mixers");
    gboolean selected[FIR_MAX_CHANNELS] = {0};
    unsigned count = count_device_channels(yaml, "capture");

    for (guint i = 0; !count && (step = fir_yaml_item(yaml, steps, i)); i++) {
        const char *name = fir_yaml_text(yaml, fir_yaml_find(yaml, step, "name"));

        if (is_bypassed(yaml, step))
            continue;
        if (fir_yaml_find(yaml, mixers, name))
            count = count_mixer_channels(yaml, fir_yaml_find(yaml, mixers, name), "in");
        read_selection(yaml, step, FIR_MAX_CHANNELS, selected);
    }
    if (!count)
        count = count_device_channels(yaml, "playback");
    for (unsigned i = FIR_MAX_CHANNELS; !count; i--)
        if (selected[i - 1] || i == 2)
            count = i;
    return count;
}

/* The entry of a section at the top, such as "filters", that `name` refers to. */
static const FirYamlNode *look_up(Pipeline *pipeline, const char *section, const FirYamlNode *name)
{
    FirYaml *yaml = pipeline->yaml;
    g_autofree char *key = fir_camilla_expand(pipeline->reading, name);
    const FirYamlNode *entry = fir_yaml_find(yaml, fir_yaml_find(yaml, yaml->root, section), key);

    if (!entry)
        fir_yaml_take_error(yaml, name,
                            g_error_new(GST_RESOURCE_ERROR, GST_RESOURCE_ERROR_NOT_FOUND,
                                        "\"%s\" is not among the %s",
                                        fir_excerpt(key, strlen(key)).text, section));
    return entry;
}

static void count_filters(Pipeline *pipeline, const FirYamlNode *node, guint count)
{
    GError *error = NULL;

    while (count-- > 0 && !error)
        fir_config_count_filter(pipeline->reading->config, &error);
    fir_yaml_take_error(pipeline->yaml, node, error);
}

static const GArray *find_operations(Pipeline *pipeline, const FirYamlNode *name)
{
    const FirYamlNode *filter = look_up(pipeline, "filters", name);
    GArray *operations = g_hash_table_lookup(pipeline->filters, filter);

    if (operations) {
        count_filters(pipeline, name, MAX(operations->len, 1));
        return operations;
    }
    operations = g_array_new(FALSE, FALSE, sizeof(FirOperation));
    g_hash_table_insert(pipeline->filters, (gpointer)filter, operations);
    fir_camilla_read_filter(pipeline->reading, filter, operations);
    return operations;
}

static void run_filters(Pipeline *pipeline, const FirYamlNode *step)
{
    FirGraph *graph = pipeline->graph;
    gboolean selected[FIR_MAX_CHANNELS] = {0};
    const gboolean is_for_all = !read_selection(pipeline->yaml, step, graph->outputs, selected);
    const FirYamlNode *names = fir_yaml_find(pipeline->yaml, step, "names"), *name;

    for (guint n = 0; (name = fir_yaml_item(pipeline->yaml, names, n)); n++) {
        const GArray *operations = find_operations(pipeline, name);

        for (unsigned c = 0; c < graph->outputs; c++)
            for (guint i = 0; (is_for_all || selected[c]) && i < operations->len; i++)
                graph->output_signals[c] = fir_graph_apply(
                    graph, graph->output_signals[c], &g_array_index(operations, FirOperation, i));
    }
}

/* Adds one row of a mixer's mapping to the sum for its destination. */
static void mix_row(Pipeline *pipeline, const FirYamlNode *row, FirSignal *sums, unsigned outputs)
{
    FirYaml *yaml = pipeline->yaml;
    FirGraph *graph = pipeline->graph;
    FirSignal *sum = &sums[fir_yaml_whole(yaml, fir_yaml_need(yaml, row, "dest"), 0, outputs - 1)];
    const gboolean is_muted = fir_yaml_flag(yaml, fir_yaml_find(yaml, row, "mute"));
    const FirYamlNode *sources = fir_yaml_find(yaml, row, "sources"), *source;
    g_autoptr(GArray) edges = fir_edges_new();

    fir_edges_add(edges, *sum, 1);
    for (guint i = 0; (source = fir_yaml_item(yaml, sources, i)); i++) {
        const guint channel =
            fir_yaml_whole(yaml, fir_yaml_need(yaml, source, "channel"), 0, graph->outputs - 1);
        const double gain = fir_camilla_read_gain(yaml, source);

        fir_edges_add(edges, graph->output_signals[channel], is_muted ? 0 : gain);
        fir_yaml_check_keys(yaml, source);
        count_filters(pipeline, source, 1);
    }
    fir_yaml_check_keys(yaml, row);
    *sum = fir_graph_mix(graph, edges, (FirPlace){NULL, fir_yaml_line(row)});
}

static void run_mixer(Pipeline *pipeline, const FirYamlNode *step)
{
    FirYaml *yaml = pipeline->yaml;
    FirGraph *graph = pipeline->graph;
    const FirYamlNode *mixer = look_up(pipeline, "mixers", fir_yaml_need(yaml, step, "name"));
    const FirYamlNode *rows = fir_yaml_need(yaml, mixer, "mapping"), *row;
    const unsigned inputs = count_mixer_channels(yaml, mixer, "in");
    const unsigned outputs = count_mixer_channels(yaml, mixer, "out");
    FirSignal sums[FIR_MAX_CHANNELS] = {FIR_SILENCE};

    if (inputs != graph->outputs)
        fir_yaml_fail(yaml, step, "the mixer takes %u channels, but the pipeline has %u here",
                      inputs, graph->outputs);
    for (guint i = 0; (row = fir_yaml_item(yaml, rows, i)); i++)
        mix_row(pipeline, row, sums, outputs);
    graph->outputs = outputs;
    memcpy(graph->output_signals, sums, sizeof sums);
}

/* Every processor, such as a compressor or a noise gate, is beyond a convolver. */
static void fail_processor(Pipeline *pipeline, const FirYamlNode *step)
{
    FirYaml *yaml = pipeline->yaml;
    const FirYamlNode *processor =
        look_up(pipeline, "processors", fir_yaml_need(yaml, step, "name"));

    fir_camilla_fail_unsupported(yaml, fir_yaml_need(yaml, processor, "type"), "processor type");
}

static void run_step(Pipeline *pipeline, const FirYamlNode *step)
{
    FirYaml *yaml = pipeline->yaml;
    const FirYamlNode *type = fir_yaml_need(yaml, step, "type");
    const char *name = fir_yaml_text(yaml, type);

    count_filters(pipeline, step, 1);
    if (is_bypassed(yaml, step))
        return;
    if (g_str_equal(name, "Filter"))
        run_filters(pipeline, step);
    else if (g_str_equal(name, "Mixer"))
        run_mixer(pipeline, step);
    else if (g_str_equal(name, "Processor"))
        fail_processor(pipeline, step);
    else
        fir_camilla_fail_unsupported(yaml, type, "step type");
    fir_yaml_find(yaml, step, "description");
    fir_yaml_check_keys(yaml, step);
}

/* A misspelt "pipeline" would otherwise play the audio unfiltered. */
static void check_sections(FirYaml *yaml, const FirYamlNode *steps)
{
    static const char *const sections[] = {"title", "description", "filters", "mixers",
                                           "processors"};

    if (steps)
        return;
    if (!fir_yaml_find(yaml, yaml->root, "devices"))
        fir_yaml_fail(yaml, NULL,
                      "this is a part of a CamillaDSP configuration: it has no pipeline");
    for (size_t i = 0; i < G_N_ELEMENTS(sections); i++)
        fir_yaml_find(yaml, yaml->root, sections[i]);
    fir_yaml_check_keys(yaml, yaml->root);
}

FirGraph *fir_camilla_read_pipeline(FirCamillaReading *reading)
{
    FirYaml *yaml = reading->yaml;
    g_autoptr(GHashTable) filters =
        g_hash_table_new_full(NULL, NULL, NULL, (GDestroyNotify)g_array_unref);
    Pipeline pipeline = {reading, yaml, fir_graph_new(reading->channels), filters};
    FirGraph *graph = pipeline.graph;
    const FirYamlNode *steps = fir_yaml_find(yaml, yaml->root, "pipeline"), *step;
    const unsigned played = count_device_channels(yaml, "playback");

    check_sections(yaml, steps);
    graph->outputs = graph->inputs;
    for (unsigned i = 0; i < graph->inputs; i++)
        graph->output_signals[i] = FIR_INPUT_SIGNAL(i);
    for (guint i = 0; (step = fir_yaml_item(yaml, steps, i)); i++)
        run_step(&pipeline, step);
    if (played && played != graph->outputs)
        fir_yaml_fail(yaml, steps, "the pipeline ends with %u channels, but playback has %u",
                      graph->outputs, played);
    return graph;
}
