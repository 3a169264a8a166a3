/* SPDX-License-Identifier: LGPL-2.1-or-later */
#include "gst/ir/config/graph/graph.h"

FirGraph *fir_graph_new(unsigned inputs)
{
    g_assert(inputs > 0 && inputs <= FIR_MAX_CHANNELS);

    FirGraph *graph = g_new0(FirGraph, 1);

    graph->inputs = inputs;
    graph->nodes = g_array_new(FALSE, TRUE, sizeof(FirGraphNode));
    graph->edges = fir_edges_new();
    g_array_set_size(graph->nodes, FIR_INPUT_SIGNAL(inputs));
    return graph;
}

void fir_graph_free(FirGraph *graph)
{
    g_array_unref(graph->nodes);
    g_array_unref(graph->edges);
    g_free(graph);
}

static FirSignal add_node(FirGraph *graph, const FirGraphEdge *edges, guint count,
                          const FirOperation *operation)
{
    const FirGraphNode node = {graph->edges->len, count, *operation};

    for (guint i = 0; i < count; i++)
        g_assert(edges[i].signal < graph->nodes->len);
    graph->is_too_large |= graph->nodes->len + graph->edges->len + count >= FIR_GRAPH_MAX_SIZE;
    if (graph->is_too_large || count == 0)
        return FIR_SILENCE;
    g_array_append_vals(graph->edges, edges, count);
    g_array_append_val(graph->nodes, node);
    return graph->nodes->len - 1;
}

FirSignal fir_graph_apply(FirGraph *graph, FirSignal signal, const FirOperation *operation)
{
    if (signal == FIR_SILENCE || fir_operation_is_neutral(operation))
        return signal;
    if (operation->kind == FIR_OPERATION_GAIN && operation->gain == 0)
        return FIR_SILENCE;
    return add_node(graph, &(FirGraphEdge){signal, 1}, 1, operation);
}

FirSignal fir_graph_delay(FirGraph *graph, FirSignal signal, guint64 frames, FirPlace place)
{
    const FirOperation delay = {FIR_OPERATION_DELAY, place, .delay.amount = (double)frames};

    return fir_graph_apply(graph, signal, &delay);
}

FirSignal fir_graph_mix(FirGraph *graph, const GArray *edges, FirPlace place)
{
    const FirOperation unity = {FIR_OPERATION_GAIN, place, .gain = 1};

    return add_node(graph, (const FirGraphEdge *)edges->data, edges->len, &unity);
}

GArray *fir_edges_new(void)
{
    return g_array_new(FALSE, FALSE, sizeof(FirGraphEdge));
}

void fir_edges_add(GArray *edges, FirSignal signal, double gain)
{
    const FirGraphEdge edge = {signal, gain};

    if (signal != FIR_SILENCE && gain != 0)
        g_array_append_val(edges, edge);
}
