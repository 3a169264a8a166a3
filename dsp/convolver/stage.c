/* SPDX-License-Identifier: LGPL-2.1-or-later */
#include "dsp/convolver/stage.h"

static void transform_filter(FirStage *stage, FirEngineContext *setup, size_t index, void *scratch)
{
    const FirMatrixFilter *taps = &setup->graph.filters[index];
    const FirStagePlan *plan = &stage->plan;
    const size_t tile = fir_tile_samples(setup->kernels);
    FirStageFilter *filter = &stage->filters[index];

    if (taps->length <= plan->offset)
        return;
    filter->partitions =
        fir_min(plan->partitions, fir_divide_up(taps->length - plan->offset, plan->block));
    filter->spectra =
        fir_arena_alloc(&setup->arena, filter->partitions, fir_bytes(setup, 2 * plan->block));
    for (size_t p = 0; p < filter->partitions && filter->spectra; p++) {
        size_t first = plan->offset + p * plan->block;
        fir_transform_taps(&stage->transform, fir_at(setup, filter->spectra, p * tile),
                           filter->partitions * tile, taps->taps + first,
                           fir_min(plan->block, taps->length - first),
                           fir_at(setup, scratch, 2 * plan->block), scratch);
    }
}

void fir_stage_init(FirStage *stage, FirEngineContext *setup, FirStagePlan plan, void *scratch)
{
    const FirMatrix *graph = &setup->graph;
    const size_t spectrum_bytes = fir_bytes(setup, 2 * plan.block);
    FirArena *arena = &setup->arena;

    stage->setup = setup;
    stage->plan = plan;
    fir_transform_init(&stage->transform, setup, 2 * plan.block);
    stage->filters = fir_arena_alloc(arena, graph->filter_count, sizeof *stage->filters);
    if (!stage->filters)
        return;
    for (size_t i = 0; i < graph->filter_count; i++)
        transform_filter(stage, setup, i, scratch);

    FIR_FOR_CHANNELS(output, graph->linked.outputs) {
        FIR_FOR_LINKS(link, graph, output) {
            if (stage->filters[link->filter].partitions > 0) {
                stage->active.inputs |= fir_channel(link->input);
                stage->active.outputs |= fir_channel(output);
            }
        }
    }
    FIR_FOR_CHANNELS(input, stage->active.inputs)
        stage->delay_lines[input] = fir_arena_alloc_state(arena, plan.partitions, spectrum_bytes);
    FIR_FOR_CHANNELS(output, plan.looks_ahead ? stage->active.outputs : 0)
        stage->sums_ahead[output] = fir_arena_alloc_state(arena, FIR_BLOCKS_AHEAD, spectrum_bytes);
}

/* Slots count down with time, so that older input lies further on, like later partitions. */
static size_t slot_of(const FirStage *stage, uint64_t t)
{
    return stage->plan.partitions - 1 - (size_t)(t % stage->plan.partitions);
}

static size_t slice_start(const FirStage *stage, size_t slice)
{
    return slice * stage->transform.tiles / FIR_BLOCKS_AHEAD;
}

static void *sum_ahead(const FirStage *stage, unsigned output, uint64_t t, size_t first_tile)
{
    return fir_at(stage->setup, stage->sums_ahead[output],
                  (size_t)(t % FIR_BLOCKS_AHEAD) * stage->transform.spectrum_samples +
                      first_tile * fir_tile_samples(stage->setup->kernels));
}

/* A link's products from partition `first` on, which meets the input in `slot`. */
static FirProducts products_of(const FirStage *stage, const FirMatrixEntry *link, size_t first,
                               size_t slot, size_t first_tile, size_t end_tile)
{
    const FirEngineContext *setup = stage->setup;
    const FirStageFilter *filter = &stage->filters[link->filter];
    const size_t tile = fir_tile_samples(setup->kernels);

    return (FirProducts){
        .filter = fir_at(setup, filter->spectra, (first_tile * filter->partitions + first) * tile),
        .filter_stride = filter->partitions * tile,
        .input = fir_at(setup, stage->delay_lines[link->input],
                        first_tile * stage->plan.partitions * tile),
        .slots = stage->plan.partitions,
        .first_slot = slot,
        .terms = filter->partitions - first,
        .tiles = end_tile - first_tile,
    };
}

void fir_stage_look_ahead(const FirStage *stage, uint64_t t, unsigned output, size_t from,
                          size_t to, size_t whole)
{
    if (!stage->plan.looks_ahead)
        return;

    const size_t slice = t % FIR_BLOCKS_AHEAD, start = slice_start(stage, slice);
    const uint64_t tiles = slice_start(stage, slice + 1) - start;
    const size_t first_tile = start + tiles * from / whole, end_tile = start + tiles * to / whole;

    if (first_tile == end_tile)
        return;

    void *sums[FIR_BLOCKS_AHEAD];
    bool add = false;

    for (size_t j = 0; j < FIR_BLOCKS_AHEAD; j++)
        sums[j] = sum_ahead(stage, output, t + j, first_tile);
    FIR_FOR_LINKS(link, &stage->setup->graph, output) {
        if (stage->filters[link->filter].partitions < 2)
            continue;
        FirProducts past = products_of(stage, link, 1, slot_of(stage, t - 1), first_tile, end_tile);
        stage->setup->kernels->multiply_add_ahead(sums, add, &past);
        add = true;
    }
}

void fir_stage_forward(const FirStage *stage, uint64_t t, unsigned input,
                       const void *previous_block, const void *block, void *scratch)
{
    const size_t tile = fir_tile_samples(stage->setup->kernels);

    fir_transform_forward(&stage->transform,
                          fir_at(stage->setup, stage->delay_lines[input], slot_of(stage, t) * tile),
                          stage->plan.partitions * tile, previous_block, block, scratch);
}

/* Adds the newest `terms` products of each link to `addend`, for some tiles of `spectrum`. */
static void sum_newest(const FirStage *stage, unsigned output, size_t slot, size_t terms,
                       const void *addend, void *spectrum, size_t first_tile, size_t end_tile)
{
    const FirEngineContext *setup = stage->setup;
    void *sum = fir_at(setup, spectrum, first_tile * fir_tile_samples(setup->kernels));

    FIR_FOR_LINKS(link, &setup->graph, output) {
        if (stage->filters[link->filter].partitions == 0)
            continue;
        FirProducts newest = products_of(stage, link, 0, slot, first_tile, end_tile);
        newest.terms = fir_min(newest.terms, terms);
        setup->kernels->multiply_add(sum, addend, &newest);
        addend = sum;
    }
}

void fir_stage_inverse(const FirStage *stage, uint64_t t, unsigned output, void *block,
                       void *scratch)
{
    const size_t slot = slot_of(stage, t);

    if (!stage->plan.looks_ahead)
        sum_newest(stage, output, slot, SIZE_MAX, NULL, scratch, 0, stage->transform.tiles);
    for (size_t slice = 0; stage->plan.looks_ahead && slice < FIR_BLOCKS_AHEAD; slice++) {
        const size_t first = slice_start(stage, slice), end = slice_start(stage, slice + 1);
        const size_t blocks_since_its_turn = (t - slice) % FIR_BLOCKS_AHEAD;

        if (first < end)
            sum_newest(stage, output, slot, blocks_since_its_turn + 1,
                       sum_ahead(stage, output, t, first), scratch, first, end);
    }
    fir_transform_inverse(&stage->transform, NULL, block, scratch, NULL);
}
