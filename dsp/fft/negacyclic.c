/* SPDX-License-Identifier: LGPL-2.1-or-later */
#include "dsp/fft/negacyclic.h"

/* Units for each tile: the passes within it, for one channel; and one partition's product. */
#define TILE_UNITS 3
#define PRODUCT_UNITS 1

/* A stretch of one problem's work. Its units count from the start of the problem. */
typedef struct {
    const FirKernels *kernels;
    const FirBlockJob *job;
    int64_t tile_units;
    FirFftProblem problem;
    int64_t from;
    int64_t to;
} Stretch;

static int64_t channel_count(const FirSpectralGroup *group)
{
    return group->input_count + group->output_count;
}

static int64_t tile_units(const FirSpectralGroup *group)
{
    int64_t units = TILE_UNITS * channel_count(group);

    for (const FirSpectralPath *path = group->paths; path < group->ends[group->output_count - 1];
         path++)
        units += PRODUCT_UNITS * (int64_t)path->partitions;
    return units;
}

static int64_t problem_units(const FirSpectralGroup *group, int64_t units_a_tile, size_t tiles)
{
    const int passes = (__builtin_ctzll(tiles) + 1) / 2;

    return (int64_t)tiles * (units_a_tile + passes * channel_count(group));
}

int64_t fir_negacyclic_units(const FirSpectralGroup *group, size_t tiles)
{
    return problem_units(group, tile_units(group), tiles);
}

/* How many of `count` steps of `size` units each start before unit `unit`. */
static size_t steps_before(int64_t unit, int64_t size, size_t count)
{
    if (unit <= 0)
        return 0;
    return unit >= size * (int64_t)count ? count : (size_t)((unit + size - 1) / size);
}

static FirPool *pool_for(FirPool *pool, int64_t units)
{
    return pool ? fir_pool_if_worth_sharing(pool, FIR_NEGACYCLIC_UNIT_NS * (double)units) : NULL;
}

typedef struct {
    const Stretch *stretch;
    void (*kernel)(const FirBlockJob *job, FirFftProblem problem, size_t from, size_t to);
    size_t first;
    size_t count;
    size_t tasks;
} SharedPass;

static void pass_task(void *context, size_t index, unsigned thread)
{
    const SharedPass *pass = context;

    (void)thread;
    pass->kernel(pass->stretch->job, pass->stretch->problem,
                 pass->first + pass->count * index / pass->tasks,
                 pass->first + pass->count * (index + 1) / pass->tasks);
}

/* The stretch's share of a pass over `channels` that starts at unit `start`. */
static void run_pass(SharedPass pass, int64_t start, int64_t channels, FirPool *pool)
{
    const Stretch *stretch = pass.stretch;

    pass.first = steps_before(stretch->from - start, channels, stretch->problem.tiles);
    pass.count = steps_before(stretch->to - start, channels, stretch->problem.tiles) - pass.first;
    if (pass.count == 0)
        return;
    pool = pool_for(pool, channels * (int64_t)pass.count);
    pass.tasks = fir_pool_threads(pool);
    fir_pool_run(pool, pass.tasks, pass_task, &pass);
}

static Stretch part_of(const Stretch *whole, size_t index)
{
    const FirSpectralGroup *group = whole->job->group;
    Stretch part = *whole;

    part.problem = fir_fft_part(whole->problem, index);

    const int64_t start =
        group->input_count * (int64_t)whole->problem.tiles +
        (int64_t)index * problem_units(group, part.tile_units, part.problem.tiles);

    part.from -= start;
    part.to -= start;
    return part;
}

static int64_t all_units(const Stretch *stretch)
{
    return problem_units(stretch->job->group, stretch->tile_units, stretch->problem.tiles);
}

static void run_stretch(const Stretch *stretch, FirPool *pool);

static void part_task(void *context, size_t index, unsigned thread)
{
    const Stretch part = part_of(context, index);

    (void)thread;
    run_stretch(&part, NULL);
}

static void run_parts(const Stretch *stretch, FirPool *pool)
{
    const size_t parts = fir_fft_radix(stretch->problem);

    if (pool && stretch->to - stretch->from > all_units(stretch) / 2) {
        fir_pool_run(pool, parts, part_task, (void *)stretch);
        return;
    }
    for (size_t i = 0; i < parts; i++) {
        const Stretch part = part_of(stretch, i);

        run_stretch(&part, pool);
    }
}

static void run_stretch(const Stretch *stretch, FirPool *pool)
{
    const FirSpectralGroup *group = stretch->job->group;
    const int64_t units = all_units(stretch), tiles = (int64_t)stretch->problem.tiles;

    if (stretch->to <= 0 || stretch->from >= units)
        return;
    pool =
        pool_for(pool, stretch->to - stretch->from < units ? stretch->to - stretch->from : units);
    if (tiles <= FIR_FFT_MOST_RADIX || (!pool && stretch->from <= 0 && stretch->to >= units)) {
        if (stretch->from <= 0)
            stretch->kernels->convolve(stretch->job, stretch->problem);
        return;
    }
    run_pass((SharedPass){.stretch = stretch, .kernel = stretch->kernels->split}, 0,
             group->input_count, pool);
    run_parts(stretch, pool);
    run_pass((SharedPass){.stretch = stretch, .kernel = stretch->kernels->rejoin},
             units - group->output_count * tiles, group->output_count, pool);
}

void fir_negacyclic_run(const FirKernels *kernels, const FirBlockJob *job, int64_t from, int64_t to,
                        FirPool *pool)
{
    if (from < to)
        run_stretch(&(Stretch){kernels, job, tile_units(job->group), {0, job->tiles}, from, to},
                    pool);
}
