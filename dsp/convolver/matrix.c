/* SPDX-License-Identifier: LGPL-2.1-or-later */
#include "dsp/convolver/matrix.h"

#include <math.h>

#include "dsp/core/alloc.h"
#include "dsp/core/assert.h"

/* Interleaved, both channels are as long as the longer, and they cannot share their spectra. Up to
 * these lengths in taps that costs less than it saves. */
#define MOST_PADDED 256
#define LONGEST_SHARED 8192

static FirPath audible_part(const FirPath *path)
{
    FirPath filter = *path;

    while (filter.length > 0 && fir_path_tap(&filter, filter.length - 1) == 0)
        filter.length--;
    return filter;
}

static size_t find_or_add_filter(FirMatrix *matrix, FirPath taps)
{
    for (size_t i = 0; i < matrix->filter_count; i++) {
        if (fir_paths_share_taps(&matrix->filters[i], &taps))
            return i;
    }
    matrix->filters[matrix->filter_count] = taps;
    matrix->longest = fir_max(matrix->longest, taps.length);
    return matrix->filter_count++;
}

/* Adds a group, and merges into it those that share an input with it. */
static void add_group(FirMatrix *matrix, FirGroup added)
{
    unsigned kept = 0;

    for (unsigned i = 0; i < matrix->group_count; i++) {
        if (matrix->groups[i].inputs & added.inputs) {
            added.inputs |= matrix->groups[i].inputs;
            added.outputs |= matrix->groups[i].outputs;
        } else {
            matrix->groups[kept++] = matrix->groups[i];
        }
    }
    matrix->groups[kept] = added;
    matrix->group_count = kept + 1;
    matrix->linked.inputs |= added.inputs;
    matrix->linked.outputs |= added.outputs;
}

static bool is_stereo(const FirMatrix *matrix)
{
    if (matrix->inputs != 2 || matrix->entry_count != 2 || !fir_matrix_is_diagonal(matrix))
        return false;
    if (matrix->filter_count == 1)
        return matrix->longest <= LONGEST_SHARED;

    const size_t shorter = fir_min(matrix->filters[0].length, matrix->filters[1].length);

    return matrix->longest - shorter <= fir_max(MOST_PADDED, matrix->longest / 16);
}

bool fir_matrix_init(FirMatrix *matrix, const FirConvolverConfig *config)
{
    const FirPath *paths = config->paths;
    const size_t path_count = config->path_count;

    *matrix = (FirMatrix){
        .filters = fir_alloc(path_count, sizeof(FirPath)),
        .rms_gains = fir_alloc(path_count, sizeof(double)),
        .entries = fir_alloc(path_count, sizeof(FirMatrixEntry)),
        .longest = 1,
        .width = 1,
        .inputs = config->inputs,
        .outputs = config->outputs,
    };
    if (!matrix->filters || !matrix->rms_gains || !matrix->entries)
        return false;

    for (unsigned output = 0; output < config->outputs; output++) {
        FirChannelMask inputs = 0;

        for (size_t i = 0; i < path_count; i++) {
            FIR_ASSERT(paths[i].input < config->inputs && paths[i].output < config->outputs);
            if (paths[i].output != output)
                continue;

            const FirPath filter = audible_part(&paths[i]);
            if (filter.length == 0)
                continue;
            matrix->entries[matrix->entry_count++] =
                (FirMatrixEntry){paths[i].input, find_or_add_filter(matrix, filter)};
            inputs |= fir_channel(paths[i].input);
        }
        matrix->first_entry[output + 1] = matrix->entry_count;
        if (inputs)
            add_group(matrix, (FirGroup){inputs, fir_channel(output)});
    }
    /* Threads do better with a channel each. */
    matrix->stereo = !config->pool && is_stereo(matrix);
    return true;
}

FirMatrix fir_matrix_as_mono(const FirMatrix *matrix)
{
    FirMatrix mono = *matrix;

    FIR_ASSERT(matrix->stereo && matrix->width == 1);
    mono.inputs = mono.outputs = mono.group_count = 1;
    mono.entry_count = mono.filter_count = 1;
    mono.linked = mono.groups[0];
    mono.width = 2;
    mono.longest *= 2;
    return mono;
}

void fir_matrix_measure(FirMatrix *matrix)
{
    for (size_t i = 0; i < matrix->filter_count; i++) {
        const double gain = sqrt(fir_path_energy(&matrix->filters[i]));

        matrix->rms_gains[i] = isfinite(gain) ? gain : 0;
    }
}

void fir_matrix_clear(FirMatrix *matrix)
{
    fir_free(matrix->filters);
    fir_free(matrix->rms_gains);
    fir_free(matrix->entries);
}

bool fir_matrix_is_diagonal(const FirMatrix *matrix)
{
    if (matrix->inputs != matrix->outputs)
        return false;
    for (unsigned output = 0; output < matrix->outputs; output++) {
        const size_t first = matrix->first_entry[output], end = matrix->first_entry[output + 1];

        if (end > first + 1 || (end > first && matrix->entries[first].input != output))
            return false;
    }
    return true;
}
