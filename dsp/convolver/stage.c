/* SPDX-License-Identifier: LGPL-2.1-or-later */
#include "dsp/convolver/stage.h"

#include <math.h>
#include <string.h>

#include "dsp/fft/negacyclic.h"

/* What a stage may leave out of a band, in any bin, as a share of the filter's RMS gain: -140 dB in
 * F32 and -320 dB in F64. That is less than the rounding of a transform puts into every bin. */
#define NEGLIGIBLE_F32 1e-7
#define NEGLIGIBLE_F64 1e-16

/* In a transform this small each pass waits for the one before, so two channels take turns. */
#define MOST_PAIRED_BINS 512

/* The pass that reads the samples, or writes them, is about a 30th of a block's work. */
#define MOST_STEPS_MOVING_AT_ONCE 48

static size_t spectrum_size(const FirEngineContext *context, const FirStagePlan *plan)
{
    return 2 * plan->bins * context->sample_size;
}

size_t fir_stage_bytes(const FirEngineContext *context, const FirStagePlan *plan)
{
    const FirMatrix *matrix = &context->matrix;
    size_t slots[FIR_MAX_CHANNELS] = {0}, spectra = 2; /* the twiddles and the work area */

    for (size_t i = 0; i < matrix->filter_count; i++)
        spectra += fir_stage_partitions(plan, fir_matrix_length(matrix, i));
    for (const FirMatrixEntry *entry = matrix->entries;
         entry < matrix->entries + matrix->entry_count; entry++) {
        const size_t partitions =
            fir_stage_partitions(plan, fir_matrix_length(matrix, entry->filter));

        for (; slots[entry->input] + 1 < partitions; slots[entry->input]++)
            spectra++;
    }
    return spectra * spectrum_size(context, plan);
}

bool fir_stage_moves_at_once(const FirEngineContext *context, const FirStagePlan *plan)
{
    return plan->steps == 1 ||
           (context->matrix.group_count == 1 && plan->steps <= MOST_STEPS_MOVING_AT_ONCE &&
            plan->bins > FIR_FFT_MOST_RADIX * fir_tile_bins(context->kernels));
}

/* `peaks` bounds the magnitudes in each partition and band. Leaves out the partitions at the end
 * whose sum is at most `negligible`, even if they should all be in phase. */
static void find_audible(FirSpectralPath *path, double (*peaks)[FIR_BANDS], double negligible)
{
    for (int band = 0; band < FIR_BANDS; band++) {
        uint32_t kept = path->partitions;

        for (double left = negligible; kept > 0 && peaks[kept - 1][band] <= left; kept--)
            left -= peaks[kept - 1][band];
        path->audible[band] = kept;
    }
}

/* Gives `count` taps of one channel from number `first` on, with zeros past the filter's end. */
static void read_taps(const FirEngineContext *context, void *to, size_t index, size_t first,
                      size_t count, double gain)
{
    const FirPath *filter = &context->matrix.filters[index];
    const FirPath part = fir_path_part(filter, fir_min(first, filter->length), count);

    context->kernels->from_taps(to, &part, gain, false);
    memset(fir_at(context, to, part.length), 0, (count - part.length) * context->sample_size);
}

/* The same for all channels in the filter's width. It uses the stage's work area. */
static void read_partition(const FirStage *stage, const FirEngineContext *context, void *to,
                           size_t index, size_t first, size_t count, double gain)
{
    void *planes[] = {stage->work, fir_at(context, stage->work, count / 2)};

    if (stage->width == 1) {
        read_taps(context, to, index, first, count, gain);
        return;
    }
    for (unsigned c = 0; c < 2; c++) {
        read_taps(context, planes[c], fir_matrix_filter_for(&context->matrix, index, c), first / 2,
                  count / 2, gain);
    }
    context->kernels->interleave(to, &(FirPlanarSpan){planes, 0}, 1, 2, count / 2);
}

/* Of the quietest channel in the filter's width. */
static double rms_gain(const FirMatrix *matrix, size_t index)
{
    return fmin(matrix->rms_gains[index],
                matrix->rms_gains[fir_matrix_filter_for(matrix, index, matrix->width - 1)]);
}

/* `scratch` has room for a transform's samples, and `peaks` for the plan's partitions. */
static FirSpectralPath transform_filter(const FirStage *stage, FirEngineContext *context,
                                        const FirStagePlan *plan, size_t index, char *scratch,
                                        double (*peaks)[FIR_BANDS])
{
    const FirKernels *kernels = context->kernels;
    const size_t length = fir_matrix_length(&context->matrix, index);
    const size_t partitions = fir_stage_partitions(plan, length), cvec = 2 * kernels->lanes;
    const size_t end = fir_min(fir_stage_end(plan), length);
    const double gain = stage->width / (double)plan->bins;
    void *spectra = fir_arena_alloc(&context->arena, partitions, spectrum_size(context, plan));
    FirSpectralPath path = {.spectra = spectra, .partitions = partitions};

    if (!spectra)
        return path;
    for (size_t p = 0; p < partitions; p++) {
        const size_t first = plan->offset + p * plan->block;
        const size_t count = p + 1 < partitions ? plan->block : end - first;

        read_partition(stage, context, scratch, index, first, count, gain);
        memset(fir_at(context, scratch, count), 0, (2 * plan->bins - count) * context->sample_size);
        kernels->forward(fir_at(context, spectra, p * cvec), partitions * cvec, peaks[p], scratch,
                         stage->work, stage->twiddles, stage->tiles, stage->width);
    }
    find_audible(&path, peaks,
                 (kernels->precision == FIR_F32 ? NEGLIGIBLE_F32 : NEGLIGIBLE_F64) * gain *
                     rms_gain(&context->matrix, index));
    return path;
}

/* The channels of a group that have a filter in the stage. */
static FirGroup active_channels(const FirMatrix *matrix, FirGroup group,
                                const FirSpectralPath *filters, size_t *path_count)
{
    FirGroup active = {0};

    FIR_FOR_CHANNELS(output, group.outputs) {
        FIR_FOR_ENTRIES(entry, matrix, output) {
            if (filters[entry->filter].partitions > 0) {
                active.inputs |= fir_channel(entry->input);
                active.outputs |= fir_channel(output);
                ++*path_count;
            }
        }
    }
    return active;
}

/* Lists the paths and channels of a group. They share a block, since every job reads them all. */
static void list_paths(FirSpectralGroup *group, FirEngineContext *context, FirGroup active,
                       const FirSpectralPath *filters, size_t path_count)
{
    const unsigned inputs = fir_channel_count(active.inputs);
    const unsigned outputs = fir_channel_count(active.outputs);
    FirSpectralPath *path =
        fir_arena_alloc(&context->arena, 1,
                        path_count * sizeof *path + outputs * sizeof(void *) + inputs + outputs);

    if (!path)
        return;

    const FirSpectralPath **end = (const FirSpectralPath **)(path + path_count);
    uint8_t *channel = (uint8_t *)(end + outputs);

    *group = (FirSpectralGroup){.input_count = inputs,
                                .output_count = outputs,
                                .inputs = channel,
                                .outputs = channel + inputs,
                                .paths = path,
                                .ends = end};
    FIR_FOR_CHANNELS(input, active.inputs)
        *channel++ = input;
    FIR_FOR_CHANNELS(output, active.outputs) {
        FIR_FOR_ENTRIES(entry, &context->matrix, output) {
            if (filters[entry->filter].partitions == 0)
                continue;
            *path = filters[entry->filter];
            path->input = fir_channel_count(active.inputs & (fir_channel(entry->input) - 1));
            group->slots = fir_max(group->slots, path++->partitions - 1);
        }
        *channel++ = output;
        *end++ = path;
    }
}

static void add_group(FirStage *stage, FirEngineContext *context, const FirStagePlan *plan,
                      FirGroup channels, bool paired, const FirSpectralPath *filters)
{
    FirSpectralGroup *group = &stage->groups[stage->group_count];
    size_t path_count = 0;
    const FirGroup active = active_channels(&context->matrix, channels, filters, &path_count);

    if (path_count > 0)
        list_paths(group, context, active, filters, path_count);
    if (!group->paths)
        return;
    group->separate = paired || path_count == 1;
    group->cached = fir_stage_bytes(context, plan) <= FIR_CACHED_BYTES;
    group->delay_lines = fir_arena_alloc_state(&context->arena, group->input_count * group->slots,
                                               spectrum_size(context, plan));
    if (fir_group_needs_sums(group)) {
        group->sums =
            fir_arena_alloc_state(&context->arena, (size_t)group->output_count * FIR_BLOCKS_AHEAD,
                                  spectrum_size(context, plan));
    }
    stage->units[stage->group_count + 1] =
        stage->units[stage->group_count] + fir_negacyclic_units(group, stage->tiles);
    stage->group_count++;
}

static bool takes_pairs(const FirEngineContext *context, const FirStagePlan *plan)
{
    return plan->bins <= MOST_PAIRED_BINS && !context->pool && context->matrix.group_count > 1 &&
           fir_matrix_is_diagonal(&context->matrix);
}

static void add_groups(FirStage *stage, FirEngineContext *context, const FirStagePlan *plan,
                       const FirSpectralPath *filters)
{
    const FirMatrix *matrix = &context->matrix;

    for (unsigned i = 0; i < matrix->group_count && !context->arena.failed; i++) {
        FirGroup channels = matrix->groups[i];
        /* In a diagonal matrix each group has the entry of its own number. */
        const bool paired = takes_pairs(context, plan) && i + 1 < matrix->group_count &&
                            filters[matrix->entries[i].filter].partitions ==
                                filters[matrix->entries[i + 1].filter].partitions;

        if (paired) {
            channels.inputs |= matrix->groups[++i].inputs;
            channels.outputs = channels.inputs;
        }
        add_group(stage, context, plan, channels, paired, filters);
    }
}

static void allocate_work(FirStage *stage, FirEngineContext *context, const FirStagePlan *plan)
{
    const FirMatrix *matrix = &context->matrix;
    size_t spectra = takes_pairs(context, plan) ? 2 : 1, jobs = fir_pool_threads(context->pool);

    for (const FirGroup *group = matrix->groups; group < matrix->groups + matrix->group_count;
         group++) {
        spectra = fir_max(spectra, fir_channel_count(group->inputs));
        spectra = fir_max(spectra, fir_channel_count(group->outputs));
    }
    /* A job in steps keeps its work area from one to the next, whichever thread does them. */
    stage->work_for_each_group = context->pool && plan->steps > 1;
    if (stage->work_for_each_group)
        jobs = fir_max(jobs, matrix->group_count);
    stage->work_size = spectra * spectrum_size(context, plan);
    stage->work = fir_arena_alloc(&context->arena, jobs * spectra, spectrum_size(context, plan));
}

void fir_stage_init(FirStage *stage, FirEngineContext *context, const FirStagePlan *plan,
                    void *const *planes)
{
    const FirMatrix *matrix = &context->matrix;
    const FirKernels *kernels = context->kernels;
    FirArena *arena = &context->arena;
    FirSpectralPath *filters = fir_alloc(matrix->filter_count, sizeof *filters);
    double(*peaks)[FIR_BANDS] = fir_alloc(plan->partitions, sizeof *peaks);

    FIR_ASSERT(fir_is_power_of_two(plan->bins) && plan->bins >= fir_tile_bins(kernels));
    FIR_ASSERT(plan->block <= (plan->partitions > 1 ? 1 : 2) * plan->bins);
    arena->failed |= !filters || !peaks;
    stage->kernels = kernels;
    stage->moves_at_once = fir_stage_moves_at_once(context, plan);
    stage->width = matrix->width;
    stage->tiles = plan->bins / fir_tile_bins(kernels);
    stage->groups = fir_arena_alloc(arena, matrix->group_count, sizeof *stage->groups);
    stage->units = fir_arena_alloc(arena, matrix->group_count + 1, sizeof *stage->units);
    stage->twiddles = fir_arena_alloc(arena, kernels->twiddle_count(stage->tiles, stage->width),
                                      context->sample_size);
    allocate_work(stage, context, plan);
    if (!arena->failed)
        kernels->make_twiddles(stage->twiddles, stage->tiles, stage->width);
    for (size_t i = 0; i < matrix->filter_count && !arena->failed; i++)
        filters[i] = transform_filter(stage, context, plan, i, planes[0], peaks);
    if (!arena->failed)
        memset(planes[0], 0, spectrum_size(context, plan));
    add_groups(stage, context, plan, filters);
    fir_free(filters);
    fir_free(peaks);
}

/* A stretch of a block's work, which begins in group `first_group`. */
typedef struct {
    const FirStage *stage;
    const FirBlockJob *job;
    int64_t from;
    int64_t to;
    size_t first_group;
} Work;

static void run_group(const Work *work, size_t group, unsigned thread, FirPool *pool)
{
    const FirStage *stage = work->stage;
    FirBlockJob job = *work->job;

    fir_stage_aim(&job, stage, group, stage->work_for_each_group ? group : thread);
    fir_negacyclic_run(stage->kernels, &job, work->from - stage->units[group],
                       work->to - stage->units[group], pool);
}

static void group_task(void *context, size_t index, unsigned thread)
{
    const Work *work = context;

    run_group(work, work->first_group + index, thread, NULL);
}

/* Threads take a group each, or share the transforms of one where those are too few. */
static void run_work(Work work, FirPool *pool)
{
    const FirStage *stage = work.stage;
    size_t end = stage->group_count;

    while (work.first_group < end && stage->units[work.first_group + 1] <= work.from)
        work.first_group++;
    while (end > work.first_group && stage->units[end - 1] >= work.to)
        end--;

    const size_t groups = end - work.first_group;
    const double time = FIR_NEGACYCLIC_UNIT_NS * (double)(work.to - work.from);

    pool = fir_pool_if_worth_sharing(pool, time);
    if (pool && groups > 1 &&
        (2 * groups > fir_pool_threads(pool) ||
         !fir_pool_if_worthwhile(pool, time / (double)groups))) {
        fir_pool_run(pool, groups, group_task, &work);
        return;
    }
    for (size_t group = work.first_group; group < end; group++)
        run_group(&work, group, 0, pool);
}

static int64_t units_before(const FirStage *stage, size_t step, size_t steps)
{
    const int64_t units = stage->units[stage->group_count], tiles = (int64_t)stage->tiles;
    const int64_t even = units * (int64_t)step / (int64_t)steps;

    if (!stage->moves_at_once || step == 0 || step == steps)
        return even;

    const int64_t least = tiles * stage->groups->input_count;
    const int64_t most = units - tiles * stage->groups->output_count;

    return even < least ? least : even > most ? most : even;
}

void fir_stage_run_steps(const FirStage *stage, const FirBlockJob *job, size_t from, size_t to,
                         size_t steps, FirPool *pool)
{
    FIR_ASSERT(from < to && to <= steps);
    run_work(
        (Work){stage, job, units_before(stage, from, steps), units_before(stage, to, steps), 0},
        pool);
}
