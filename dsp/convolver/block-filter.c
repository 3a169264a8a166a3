/* SPDX-License-Identifier: LGPL-2.1-or-later */
#include "dsp/convolver/block-filter.h"

static void *spectrum_at(const FirBlockFilter *filter, void *spectra, size_t index)
{
    return fir_at(filter->setup, spectra, index * filter->transform.spectrum_samples);
}

/* Returns the most inputs that a group has. */
static unsigned number_inputs(FirBlockFilter *filter, const FirMatrix *graph)
{
    unsigned most = 0;

    for (unsigned group = 0; group < graph->group_count; group++) {
        unsigned count = 0;
        FIR_FOR_CHANNELS(input, graph->groups[group].inputs)
            filter->place_in_group[input] = count++;
        most = fir_max(most, count);
    }
    return most;
}

void fir_block_filter_init(FirBlockFilter *filter, FirEngineContext *setup)
{
    const FirMatrix *graph = &setup->graph;
    const FirTransform *transform = &filter->transform;
    const unsigned threads = fir_pool_threads(setup->pool), inputs = number_inputs(filter, graph);
    FirArena *arena = &setup->arena;

    filter->setup = setup;
    fir_transform_init(&filter->transform, setup, setup->plan.transform_length);

    const size_t spectrum_bytes = fir_bytes(setup, transform->spectrum_samples);
    filter->filter_spectra = fir_arena_alloc(arena, graph->filter_count, spectrum_bytes);
    filter->scratch = fir_arena_alloc(arena, threads, sizeof *filter->scratch);
    for (unsigned thread = 0; thread < threads && !arena->failed; thread++) {
        filter->scratch[thread] = (FirBlockScratch){
            .spectra = fir_arena_alloc(arena, inputs, spectrum_bytes),
            .sum = fir_arena_alloc(arena, 1, spectrum_bytes),
            .block = fir_arena_alloc(arena, transform->length, fir_bytes(setup, 1)),
            .work = fir_arena_alloc(arena, transform->work_samples, fir_bytes(setup, 1)),
        };
    }
    for (size_t i = 0; i < graph->filter_count && !arena->failed; i++) {
        fir_transform_taps(transform, spectrum_at(filter, filter->filter_spectra, i),
                           fir_tile_samples(setup->kernels), graph->filters[i].taps,
                           graph->filters[i].length, filter->scratch->block, filter->scratch->work);
    }
}

void fir_block_filter_forward(const FirBlockFilter *filter, unsigned thread, unsigned input,
                              const void *samples)
{
    const FirBlockScratch *scratch = &filter->scratch[thread];

    fir_transform_forward(
        &filter->transform, spectrum_at(filter, scratch->spectra, filter->place_in_group[input]),
        fir_tile_samples(filter->setup->kernels), samples,
        fir_at(filter->setup, samples, filter->transform.length / 2), scratch->work);
}

void fir_block_filter_inverse(const FirBlockFilter *filter, unsigned thread, unsigned output,
                              size_t first_needed)
{
    const FirEngineContext *setup = filter->setup;
    const FirBlockScratch *scratch = &filter->scratch[thread];
    const size_t half = filter->transform.length / 2;
    const void *addend = NULL;

    FIR_FOR_LINKS(link, &setup->graph, output) {
        FirProducts product = {
            .filter = spectrum_at(filter, filter->filter_spectra, link->filter),
            .filter_stride = fir_tile_samples(setup->kernels),
            .input = spectrum_at(filter, scratch->spectra, filter->place_in_group[link->input]),
            .slots = 1,
            .terms = 1,
            .tiles = filter->transform.tiles,
        };
        setup->kernels->multiply_add(scratch->sum, addend, &product);
        addend = scratch->sum;
    }
    fir_transform_inverse(&filter->transform, first_needed < half ? scratch->block : NULL,
                          fir_at(setup, scratch->block, half), scratch->sum, scratch->work);
}
