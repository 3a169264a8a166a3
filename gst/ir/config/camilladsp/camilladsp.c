/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* The YAML of CamillaDSP, versions 1 to 4. */
#include <string.h>

#include "gst/ir/config/camilladsp/pipeline.h"
#include "gst/ir/config/graph/fold.h"
#include "gst/ir/config/sources.h"

#define USUAL_RATE 48000 /* for the checks that come before any stream is known */

/* The pipeline as it reads at one rate. */
typedef struct {
    int rate;
    FirGraph *graph;
    FirPlace first_frames;
} Variant;

typedef struct {
    char *path;
    GArray *variants; /* at least one; the first is at the devices' rate, if that has its files */
    GPtrArray *sources;
} Configuration;

static void clear_variant(gpointer variant)
{
    fir_graph_free(((Variant *)variant)->graph);
}

static void configuration_free(Configuration *configuration)
{
    g_free(configuration->path);
    g_array_unref(configuration->variants);
    g_ptr_array_unref(configuration->sources);
    g_free(configuration);
}

G_DEFINE_AUTOPTR_CLEANUP_FUNC(Configuration, configuration_free)

static const Variant *choose_variant(const Configuration *configuration, int rate)
{
    const Variant *best = &g_array_index(configuration->variants, Variant, 0);

    for (guint i = 1; rate && i < configuration->variants->len; i++) {
        const Variant *other = &g_array_index(configuration->variants, Variant, i);

        if (fir_rate_is_better(other->rate, best->rate, rate))
            best = other;
    }
    return best;
}

/* Where the count changes to more than two, the outputs are as a rule a crossover's ways. With
 * positions, elements downstream would reorder or mix them. */
static unsigned count_outputs(gconstpointer data, const FirIrStream *stream,
                              GstAudioChannelPosition *positions)
{
    const FirGraph *graph = choose_variant(data, stream->rate)->graph;

    if (stream->channels != graph->inputs)
        return 0;
    if (positions && stream->positions && graph->outputs == graph->inputs)
        memcpy(positions, stream->positions, graph->outputs * sizeof *positions);
    else if (positions && graph->outputs <= 2)
        fir_speaker_positions(&(FirIrStream){.channels = graph->outputs}, positions);
    else
        for (unsigned i = 0; positions && i < graph->outputs; i++)
            positions[i] = GST_AUDIO_CHANNEL_POSITION_NONE;
    return graph->outputs;
}

static FirResponse *generate(gconstpointer data, const FirIrStream *stream, GString *warnings,
                             GError **error)
{
    const Configuration *configuration = data;
    const Variant *variant = choose_variant(configuration, stream->rate);

    if (variant->first_frames.line && variant->rate && variant->rate != stream->rate)
        fir_warn_at(warnings, configuration->path, variant->first_frames,
                    "this filter is given in samples or coefficients for %d Hz, and shifts in a "
                    "stream at %d Hz; put audioresample in front",
                    variant->rate, stream->rate);
    return fir_graph_fold(variant->graph, fir_graph_choose_rate(variant->graph, stream->rate),
                          configuration->path, warnings, error);
}

static gboolean add_variant(Configuration *configuration, FirCamillaReading *reading,
                            GError **error)
{
    reading->config->filter_count = 0;

    g_autoptr(FirGraph) graph = fir_camilla_read_pipeline(reading);
    const int rate = fir_graph_choose_rate(graph, reading->rate ? reading->rate : USUAL_RATE);

    if (reading->yaml->error) {
        g_propagate_error(error, g_steal_pointer(&reading->yaml->error));
        return FALSE;
    }
    if (!fir_graph_check(graph, rate, &(FirBudget){0}, error))
        return FALSE;

    const Variant variant = {reading->rate, g_steal_pointer(&graph), reading->first_frames};

    g_array_append_val(configuration->variants, variant);
    return TRUE;
}

static gboolean is_missing(const GError *error)
{
    return g_error_matches(error, GST_RESOURCE_ERROR, GST_RESOURCE_ERROR_NOT_FOUND);
}

/* No file may be read once a stream is known, so every common rate that $samplerate$ finds its
 * files for is read now. */
static gboolean add_other_rates(Configuration *configuration, const FirCamillaReading *own,
                                GError **error)
{
    static const int rates[] = {8000,  11025,  16000,  22050,  32000,  44100,  48000, 88200,
                                96000, 176400, 192000, 352800, 384000, 705600, 768000};

    for (size_t i = 0; i < G_N_ELEMENTS(rates); i++) {
        FirCamillaReading reading = {own->config, own->yaml, rates[i], .channels = own->channels};
        g_autoptr(GError) fault = NULL;

        if (rates[i] != own->rate && !add_variant(configuration, &reading, &fault) &&
            !is_missing(fault)) {
            g_propagate_error(error, g_steal_pointer(&fault));
            return FALSE;
        }
    }
    return TRUE;
}

static gboolean add_variants(Configuration *configuration, FirIrConfig *config, FirYaml *yaml,
                             GError **error)
{
    const FirYamlNode *rate =
        fir_yaml_find(yaml, fir_yaml_find(yaml, yaml->root, "devices"), "samplerate");
    FirCamillaReading own = {config, yaml, .channels = fir_camilla_count_inputs(yaml)};
    g_autoptr(GError) fault = NULL;

    /* A template for the ALSA plugin has a token here too. */
    if (rate && *fir_yaml_text(yaml, rate) != '$')
        own.rate = (int)fir_yaml_whole(yaml, rate, 1, G_MAXINT);
    if ((add_variant(configuration, &own, &fault) || is_missing(fault)) && own.names_rate &&
        !add_other_rates(configuration, &own, error))
        return FALSE;
    if (configuration->variants->len == 0)
        g_propagate_error(error, g_steal_pointer(&fault));
    return configuration->variants->len > 0;
}

/* libyaml takes only Unicode, and Windows editors may have saved a title in their code page. */
static FirYaml *read_document(FirIrConfig *config, GError **error)
{
    g_autofree char *text = fir_config_read_text(config, config->path, error);

    if (!text)
        return NULL;

    g_autofree char *converted =
        g_utf8_validate(text, -1, NULL)
            ? NULL
            : g_convert(text, -1, "UTF-8", "WINDOWS-1252", NULL, NULL, NULL);

    return fir_yaml_parse(converted ? converted : text, error);
}

FirResponse *fir_camilla_load(FirIrConfig *config, GError **error)
{
    static const FirGenerator generator = {count_outputs, generate,
                                           (GDestroyNotify)configuration_free};
    g_autoptr(FirYaml) yaml = read_document(config, error);
    g_autoptr(Configuration) configuration = g_new0(Configuration, 1);

    configuration->path = g_strdup(config->path);
    configuration->sources = g_ptr_array_ref(config->sources);
    configuration->variants = g_array_new(FALSE, FALSE, sizeof(Variant));
    g_array_set_clear_func(configuration->variants, clear_variant);
    if (!yaml || !add_variants(configuration, config, yaml, error) ||
        !fir_config_read_files(config, error))
        return NULL;

    const Variant first = g_array_index(configuration->variants, Variant, 0);
    FirResponse *response =
        fir_response_new_generated(first.rate, &generator, g_steal_pointer(&configuration));

    response->inputs = first.graph->inputs;
    return response;
}
