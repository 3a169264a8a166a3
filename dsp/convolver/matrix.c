/* SPDX-License-Identifier: LGPL-2.1-or-later */
#include "dsp/convolver/matrix.h"

#include <stdlib.h>

#include "dsp/core/alloc.h"

static size_t audible_length(const FirPath *path)
{
    size_t length = path->length;

    while (length > 0 && path->taps[length - 1] == 0)
        length--;
    return length;
}

static size_t find_or_add_filter(FirMatrix *graph, FirMatrixFilter taps)
{
    for (size_t i = 0; i < graph->filter_count; i++) {
        if (graph->filters[i].taps == taps.taps && graph->filters[i].length == taps.length)
            return i;
    }
    graph->filters[graph->filter_count] = taps;
    graph->longest = fir_max(graph->longest, taps.length);
    return graph->filter_count++;
}

/* Adds a group, and merges into it those that share an input with it. */
static void add_group(FirMatrix *graph, FirGroup added)
{
    unsigned kept = 0;

    for (unsigned i = 0; i < graph->group_count; i++) {
        if (graph->groups[i].inputs & added.inputs) {
            added.inputs |= graph->groups[i].inputs;
            added.outputs |= graph->groups[i].outputs;
        } else {
            graph->groups[kept++] = graph->groups[i];
        }
    }
    graph->groups[kept] = added;
    graph->group_count = kept + 1;
    graph->linked.inputs |= added.inputs;
    graph->linked.outputs |= added.outputs;
}

bool fir_matrix_init(FirMatrix *graph, const FirPath *paths, size_t path_count)
{
    *graph = (FirMatrix){
        .filters = fir_alloc(path_count, sizeof(FirMatrixFilter)),
        .links = fir_alloc(path_count, sizeof(FirMatrixEntry)),
        .longest = 1,
    };
    if (!graph->filters || !graph->links)
        return false;

    for (unsigned output = 0; output < FIR_MAX_CHANNELS; output++) {
        FirChannelMask inputs = 0;

        for (size_t i = 0; i < path_count; i++) {
            size_t length = paths[i].output == output ? audible_length(&paths[i]) : 0;
            if (length == 0)
                continue;
            size_t filter = find_or_add_filter(graph, (FirMatrixFilter){paths[i].taps, length});
            graph->links[graph->link_count++] = (FirMatrixEntry){paths[i].input, filter};
            inputs |= fir_channel(paths[i].input);
        }
        graph->first_link[output + 1] = graph->link_count;
        if (inputs)
            add_group(graph, (FirGroup){inputs, fir_channel(output)});
    }
    return true;
}

void fir_matrix_clear(FirMatrix *graph)
{
    free(graph->filters);
    free(graph->links);
}
