/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* Folds a graph into a response with its own routing: one impulse response for each input that
 * reaches an output. Reads no file and changes no graph, so any thread may call it. */
#pragma once

#include "gst/ir/config/graph/graph.h"

/* Fails as fir_graph_fold() would at a limit, but needs no taps and takes no memory for them.
 * Claims the paths from `budget`. */
gboolean fir_graph_check(const FirGraph *graph, int rate, FirBudget *budget, GError **error);

/* Designs the filters at `rate`, and resamples taps of other rates to it. The rate may be 0 if no
 * operation depends on it. Warnings are about the configuration at `path`. NULL on failure. */
FirResponse *fir_graph_fold(const FirGraph *graph, int rate, const char *path, GString *warnings,
                            GError **error);

/* The rate to fold at for a stream. That is the stream's, unless the graph has only gains and taps
 * of one rate: then it is theirs, so that properties count frames as they would for those files. */
int fir_graph_choose_rate(const FirGraph *graph, int stream_rate);
