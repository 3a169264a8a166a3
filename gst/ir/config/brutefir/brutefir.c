/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* BruteFIR's configuration: named inputs, outputs and coefficients, and filters that connect them.
 */
#include <string.h>

#include "gst/ir/config/brutefir/settings.h"
#include "gst/ir/model/error.h"

#define MAX_NAMES 1024 /* of each kind; BruteFIR itself takes 256 */

typedef enum {
    INPUT,
    OUTPUT,
    COEFF,
    FILTER,
    KIND_COUNT,
} Kind;

static const char *const kind_names[] = {"input", "output", "coeff", "filter"};

/* All structures of one kind. They are referred to by name or by index. */
typedef struct {
    GHashTable *indices; /* by name, plus 1 */
    guint count;
    GArray *items; /* FirBrutefirPort, or the FirBrutefirRun of a body */
} Table;

typedef enum {
    UNSEEN,
    OPEN, /* it waits for the filters that feed it */
    DONE,
} FilterState;

typedef struct {
    FirIrConfig *config;
    FirBrutefirSettings settings;
    Table tables[KIND_COUNT];
    FirGraph *graph;
    FilterState states[MAX_NAMES];
    FirSignal filter_signals[MAX_NAMES];
    FirSignal output_signals[MAX_NAMES];
} Network;

static guint add_names(Table *table, FirBrutefirRun names)
{
    guint count = 0;

    for (; fir_brutefir_has_next(&names, count); count++, table->count++) {
        const FirBrutefirToken *name = fir_brutefir_peek(&names);

        if (table->count == MAX_NAMES)
            fir_brutefir_fail(&names, "too many: the limit is %d", MAX_NAMES);
        else if (name && name->kind == FIR_BRUTEFIR_NUMBER)
            fir_brutefir_take_whole(&names, (int)table->count, (int)table->count);
        else if (!g_hash_table_insert(table->indices, (char *)fir_brutefir_take_string(&names),
                                      GUINT_TO_POINTER(table->count + 1)))
            fir_brutefir_fail(&names, "the name is already taken");
    }
    if (count == 0)
        fir_brutefir_fail(&names, "the name is missing");
    return count;
}

static void add_structure(Network *network, FirBrutefirRun names, FirBrutefirRun body)
{
    Kind kind = INPUT;

    while (kind < KIND_COUNT && !g_str_equal(names.key->text, kind_names[kind]))
        kind++;
    if (kind == KIND_COUNT) {
        fir_brutefir_fail(&names, "there is no such structure");
        return;
    }

    Table *table = &network->tables[kind];
    const guint count = add_names(table, names);

    if (kind == INPUT || kind == OUTPUT)
        fir_brutefir_read_ports(&network->settings, body, count, table->items);
    else if (count > 1)
        fir_brutefir_fail(&names, "it can have only one name");
    else
        g_array_append_val(table->items, body);
}

/* Takes a name or an index. After a fault the result is of no use. */
static guint take_reference(const Network *network, FirBrutefirRun *run, Kind kind)
{
    const Table *table = &network->tables[kind];
    const FirBrutefirToken *token = fir_brutefir_peek(run);

    if (token && token->kind == FIR_BRUTEFIR_NUMBER && table->count > 0)
        return (guint)fir_brutefir_take_whole(run, 0, (int)table->count - 1);

    const char *name = fir_brutefir_take_string(run);
    const guint number = GPOINTER_TO_UINT(g_hash_table_lookup(table->indices, name));

    if (!number)
        fir_brutefir_fail(run, "there is no %s \"%s\"", kind_names[kind],
                          fir_excerpt(name, strlen(name)).text);
    return number - 1;
}

/* Takes "name/attenuation in dB/multiplier", of which the last two are optional. */
static gboolean take_connection(const Network *network, FirBrutefirRun *run, guint position,
                                Kind kind, guint *index, double *gain)
{
    if (!fir_brutefir_has_next(run, position))
        return FALSE;
    *index = take_reference(network, run, kind);
    *gain = 1;
    if (fir_brutefir_take_mark(run, '/')) {
        const gboolean has_attenuation = !fir_brutefir_take_mark(run, '/');

        if (has_attenuation)
            *gain = fir_gain_from_db(-fir_brutefir_take_real(run));
        if (!has_attenuation || fir_brutefir_take_mark(run, '/'))
            *gain *= fir_brutefir_take_real(run);
    }
    if (!fir_tap_is_valid(*gain))
        fir_brutefir_fail(run, "the gain is above 2^31");
    return !run->document->error;
}

/* Older versions have shorter keys for a filter's inputs and outputs. */
static FirBrutefirRun find_either(FirBrutefirRun body, const char *key, const char *old_key)
{
    const FirBrutefirRun run = fir_brutefir_find(body, key);

    return run.key ? run : fir_brutefir_find(body, old_key);
}

static FirSignal pass_port(FirGraph *graph, const FirBrutefirPort *port, FirSignal signal)
{
    return port->is_muted ? FIR_SILENCE : fir_graph_delay(graph, signal, port->delay, port->place);
}

static void add_to(FirGraph *graph, FirSignal *sum, FirSignal signal, double gain, FirPlace place)
{
    g_autoptr(GArray) edges = fir_edges_new();

    fir_edges_add(edges, *sum, 1);
    fir_edges_add(edges, signal, gain);
    *sum = fir_graph_mix(graph, edges, place);
}

static FirSignal run_filter(Network *network, guint filter);

static FirSignal gather(Network *network, FirBrutefirRun body, FirPlace place)
{
    FirBrutefirRun inputs = find_either(body, "from_inputs", "inputs");
    FirBrutefirRun filters = fir_brutefir_find(body, "from_filters");
    g_autoptr(GArray) edges = fir_edges_new();
    guint index;
    double gain;

    if (!inputs.key && !filters.key)
        fir_brutefir_fail(&body, "it has neither from_inputs nor from_filters");
    for (guint i = 0; take_connection(network, &inputs, i, INPUT, &index, &gain); i++) {
        const FirBrutefirPort *port =
            &g_array_index(network->tables[INPUT].items, FirBrutefirPort, index);

        fir_edges_add(edges, pass_port(network->graph, port, FIR_INPUT_SIGNAL(port->channel)),
                      gain);
    }
    for (guint i = 0; take_connection(network, &filters, i, FILTER, &index, &gain); i++)
        fir_edges_add(edges, run_filter(network, index), gain);
    return fir_graph_mix(network->graph, edges, place);
}

/* A filter's delay counts blocks, and takes as many off the end of its coefficients. */
static FirSignal convolve(Network *network, FirBrutefirRun body, FirSignal signal, FirPlace place)
{
    const FirBrutefirSettings *settings = &network->settings;
    const int wanted = fir_brutefir_find_whole(body, "delay", G_MININT, 0);
    const int delay = CLAMP(wanted, 0, settings->block_count - 1);
    FirBrutefirRun coeff = fir_brutefir_find(body, "coeff");
    const FirBrutefirToken *token = fir_brutefir_peek(&coeff);

    signal =
        fir_graph_delay(network->graph, signal, settings->block_length * (guint64)delay, place);
    if (wanted > delay)
        fir_brutefir_fail(&body, "its delay must be below the %d blocks of filter_length",
                          settings->block_count);
    if (!token)
        fir_brutefir_fail(&body, "the coeff is missing");
    if (!token || (token->kind == FIR_BRUTEFIR_NUMBER && token->number == -1))
        return signal;

    const guint index = take_reference(network, &coeff, COEFF);

    fir_brutefir_check_end(&coeff);
    if (body.document->error)
        return FIR_SILENCE;
    return fir_brutefir_apply_coeff(
        network->config, settings,
        g_array_index(network->tables[COEFF].items, FirBrutefirRun, index),
        settings->block_count - delay, network->graph, signal);
}

/* Adds a filter to the graph after those that feed it. Its to_filters only repeats their
 * from_filters. */
static FirSignal run_filter(Network *network, guint filter)
{
    const FirBrutefirRun body =
        g_array_index(network->tables[FILTER].items, FirBrutefirRun, filter);
    const FirPlace place = {NULL, body.key->line};
    FirSignal *signal = &network->filter_signals[filter];
    guint index;
    double gain;

    if (network->states[filter] == OPEN)
        fir_brutefir_fail(&body, "it feeds itself");
    if (network->states[filter] != UNSEEN)
        return *signal;

    FirBrutefirRun outputs = find_either(body, "to_outputs", "outputs");

    network->states[filter] = OPEN;
    fir_brutefir_check_keys(body, "from_inputs inputs from_filters to_outputs outputs to_filters "
                                  "process coeff delay crossfade");
    *signal = convolve(network, body, gather(network, body, place), place);
    network->states[filter] = DONE;
    for (guint i = 0; take_connection(network, &outputs, i, OUTPUT, &index, &gain); i++)
        add_to(network->graph, &network->output_signals[index], *signal, gain, place);
    return *signal;
}

static void connect_all(Network *network)
{
    const GArray *outputs = network->tables[OUTPUT].items;
    FirGraph *graph = fir_graph_new(fir_brutefir_count_channels(network->tables[INPUT].items));

    network->graph = graph;
    graph->outputs = fir_brutefir_count_channels(outputs);
    for (guint i = 0; i < network->tables[FILTER].count; i++)
        run_filter(network, i);
    for (guint i = 0; i < outputs->len; i++) {
        const FirBrutefirPort *port = &g_array_index(outputs, FirBrutefirPort, i);

        add_to(graph, &graph->output_signals[port->channel],
               pass_port(graph, port, network->output_signals[i]), 1, port->place);
    }
}

static void read_network(Network *network, FirBrutefirRun all)
{
    network->settings = fir_brutefir_read_settings(all);
    for (FirBrutefirRun names, body; fir_brutefir_take_item(&all, &names, &body);)
        if (body.key)
            add_structure(network, names, body);
    for (Kind kind = INPUT; kind < KIND_COUNT; kind++)
        if (kind != COEFF && network->tables[kind].count == 0)
            fir_brutefir_fail(&all, "this BruteFIR configuration has no %s", kind_names[kind]);
    if (!all.document->error)
        connect_all(network);
}

FirResponse *fir_brutefir_load(FirIrConfig *config, GError **error)
{
    g_autofree char *text = fir_config_read_text(config, config->path, error);

    if (!text)
        return NULL;

    g_auto(FirBrutefirDocument) document = {0};
    g_autofree Network *network = g_new0(Network, 1);
    FirResponse *response = NULL;

    network->config = config;
    for (Kind kind = INPUT; kind < KIND_COUNT; kind++)
        network->tables[kind] =
            (Table){g_hash_table_new(g_str_hash, g_str_equal), 0,
                    g_array_new(FALSE, FALSE,
                                kind < COEFF ? sizeof(FirBrutefirPort) : sizeof(FirBrutefirRun))};
    read_network(network, fir_brutefir_scan(&document, text));
    if (document.error)
        g_propagate_error(error, g_steal_pointer(&document.error));
    else
        response = fir_config_fold(config, network->graph, network->settings.rate, error);
    for (Kind kind = INPUT; kind < KIND_COUNT; kind++) {
        g_hash_table_unref(network->tables[kind].indices);
        g_array_unref(network->tables[kind].items);
    }
    g_clear_pointer(&network->graph, fir_graph_free);
    return response;
}

/* It takes a setting that only BruteFIR has, ended by its semicolon. A long list of bands for the
 * eq module can come first, so rows of numbers rule it out only before the first brace. */
gboolean fir_brutefir_probe(FirLines *lines)
{
    static const char *const keys[] = {
        "from_inputs:", "to_outputs:", "filter_length:", "device:", "filename:"};
    gboolean has_structure = FALSE, has_key = FALSE;
    guint table_lines = 0;

    for (char *line; table_lines < FIR_CONFIG_TABLE_LINES && (line = fir_lines_next(lines));) {
        line[strcspn(line, "#")] = '\0';
        has_structure |= strchr(line, '{') && !strchr(line, '=') && !fir_config_is_table_line(line);
        for (size_t i = 0; i < G_N_ELEMENTS(keys); i++)
            has_key |= strstr(line, keys[i]) && strpbrk(line, ";{");
        if (has_structure && has_key)
            return TRUE;
        table_lines += (!has_structure || lines->number > 1000) && fir_config_is_table_line(line);
    }
    return FALSE;
}
