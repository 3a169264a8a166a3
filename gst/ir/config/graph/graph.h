/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* The one model of all configurations: signals that flow from the inputs through operations and
 * mixes to the outputs. A signal only depends on earlier ones, so there are no loops. A finished
 * graph is never changed, and any thread may read it. */
#pragma once

#include "gst/ir/config/graph/operation.h"
#include "gst/ir/model/response.h"

/* A node of a graph. The first is silence, and the inputs follow. */
typedef guint FirSignal;

#define FIR_SILENCE ((FirSignal)0)
#define FIR_INPUT_SIGNAL(input) ((FirSignal)(input) + 1)

#define FIR_GRAPH_MAX_SIZE (1 << 17) /* nodes and edges */

typedef struct {
    FirSignal signal;
    double gain;
} FirGraphEdge;

/* The sum of its edges, through its operation. */
typedef struct {
    guint first_edge;
    guint edge_count;
    FirOperation operation;
} FirGraphNode;

typedef struct {
    unsigned inputs;
    unsigned outputs;
    FirSignal output_signals[FIR_MAX_CHANNELS];
    GArray *nodes;         /* FirGraphNode, by signal */
    GArray *edges;         /* FirGraphEdge */
    gboolean is_too_large; /* it stopped growing at its limit, and will not fold */
} FirGraph;

/* The caller sets the outputs. */
FirGraph *fir_graph_new(unsigned inputs);
void fir_graph_free(FirGraph *graph);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(FirGraph, fir_graph_free)

/* `signal` through an operation that has passed fir_operation_check(). */
FirSignal fir_graph_apply(FirGraph *graph, FirSignal signal, const FirOperation *operation);

/* `signal`, later by whole frames. */
FirSignal fir_graph_delay(FirGraph *graph, FirSignal signal, guint64 frames, FirPlace place);

/* The sum of an array of FirGraphEdge. An edge with a gain of 0 still makes a path. */
FirSignal fir_graph_mix(FirGraph *graph, const GArray *edges, FirPlace place);

GArray *fir_edges_new(void);

/* Appends an edge to such an array, unless it would carry nothing. */
void fir_edges_add(GArray *edges, FirSignal signal, double gain);
