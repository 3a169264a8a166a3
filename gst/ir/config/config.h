/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* Other tools' configurations. Each format is a parser that builds a graph (graph/graph.h), which
 * is folded into a response with its own routing: at once if the configuration has a rate of its
 * own, or else for each stream. */
#pragma once

#include "gst/ir/io/input.h"
#include "gst/ir/model/response.h"

/* Whether taps at `rate` suit a stream better than those at `best` do. The stream's own rate is the
 * best, then the nearest above it, and then the highest. */
static inline gboolean fir_rate_is_better(int rate, int best, int stream_rate)
{
    return best < stream_rate ? rate > best : rate >= stream_rate && rate < best;
}

typedef struct FirConfigFormat FirConfigFormat;

/* Sets *format to that of a configuration, or to NULL for other text. Fails only if reading does.
 */
gboolean fir_config_probe(const FirInput *input, const FirConfigFormat **format, GError **error);

/* Reads a configuration, and the files that it names, after holding both to the limits. The
 * response's rate is 0 if nothing states one. Errors start with `path`. */
FirResponse *fir_config_load(FirLoad *load, const char *path, const FirConfigFormat *format,
                             GError **error);
