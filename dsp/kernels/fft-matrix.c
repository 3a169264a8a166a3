/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* Tiles of paths that share their inputs or outputs. The bins of the inputs are set aside, a run of
 * tiles at a time, and each path then adds its products to its output's place in the work area. */
#include "dsp/kernels/fft-tiles.h"

/* The tiles of all inputs that are set aside at once. */
#define SET_ASIDE FIR_MAX_CHANNELS

typedef struct {
    const FirTileJob *job;
    size_t first;
    size_t count;
    real *newest; /* by input and tile */
} Run;

INLINE const FirSpectralPath *first_path(const FirSpectralGroup *group, unsigned output)
{
    return output ? group->ends[output - 1] : group->paths;
}

/* What an output has been promised in one band, by tile and block ahead. */
INLINE real *promised_to(Run run, size_t output, size_t band)
{
    const FirBlockJob *block = run.job->block;

    return (real *)block->group->sums +
           ((output * FIR_BANDS + band) * block->tiles + run.first) * FIR_BLOCKS_AHEAD * CVEC;
}

/* Complex vectors that lie `stride` samples apart. */
typedef struct {
    const real *at;
    size_t stride;
} Addend;

/* sums = addend + the products of a path's first `terms` partitions, in one band of each tile. */
INLINE void add_products(Run run, real *sums, Addend addend, Row row, const real *newest, int terms)
{
    size_t past[FIR_BLOCKS_AHEAD];

    UNROLLED
    for (int p = 1; p < terms; p++)
        past[p] = run.job->past[p];
    for (size_t at = 0; at < run.count * TILE; at += TILE) {
        cvec sum = cvec_load(addend.at);

        UNROLLED
        for (int p = 0; p < terms; p++) {
            const real *h = row.partitions + p * CVEC, *x = p ? row.ring + past[p] : newest + at;

            sum = accumulate(sum, cvec_load(h), cvec_load(x));
        }
        cvec_store(sums + at, sum);
        addend.at += addend.stride;
        row = next_row(row);
    }
}

INLINE void sum_band(Run run, unsigned output, unsigned age)
{
    static const real zeros[CVEC];
    const FirBlockJob *block = run.job->block;
    const FirSpectralGroup *group = block->group;
    const size_t band = run.job->bands[age];
    const unsigned due = fir_group_looks_ahead(group) ? age + 1 : FIR_BLOCKS_AHEAD;
    real *sums = (real *)block->work + (output * block->tiles + run.first) * TILE + band * CVEC;
    Addend addend = {zeros, 0};

    if (fir_group_looks_ahead(group))
        addend = (Addend){promised_to(run, output, band) + age * CVEC, FIR_BLOCKS_AHEAD * CVEC};
    for (const FirSpectralPath *path = first_path(group, output); path < group->ends[output];
         path++, addend = (Addend){sums, TILE}) {
        const unsigned terms = due < path->audible[band] ? due : path->audible[band];
        const real *newest = run.newest + path->input * run.count * TILE + band * CVEC;
        const Row row = row_of(run.job, path, band, run.first);

        _Static_assert(FIR_BLOCKS_AHEAD == 4, "a count has no loop");
        if (terms <= 1)
            add_products(run, sums, addend, row, newest, 1);
        else if (terms == 2)
            add_products(run, sums, addend, row, newest, 2);
        else if (terms == 3)
            add_products(run, sums, addend, row, newest, 3);
        else
            add_products(run, sums, addend, row, newest, 4);
    }
}

INLINE void remember(Run run, size_t input)
{
    const FirBlockJob *block = run.job->block;
    const size_t ring = run.job->ring, band_stride = block->tiles * ring;
    const real *bins = run.newest + input * run.count * TILE;
    real *slot = (real *)block->group->delay_lines + input * FIR_BANDS * band_stride +
                 run.first * ring + run.job->past[0];

    for (size_t i = 0; i < run.count; i++, slot += ring, bins += TILE) {
        UNROLLED
        for (int band = 0; band < FIR_BANDS; band++)
            cvec_store(slot + band * band_stride, cvec_load(bins + band * CVEC));
    }
}

INLINE void look_ahead(Run run, unsigned output, bool prefetch)
{
    const FirSpectralGroup *group = run.job->block->group;
    const size_t band = run.job->bands[FIR_BANDS - 1], newest = run.job->past[0];
    const FirSpectralPath *const first = first_path(group, output);

    for (const FirSpectralPath *path = first; path < group->ends[output]; path++) {
        const size_t audible = path->audible[band];
        real *promised = promised_to(run, output, band);
        Row row = row_of(run.job, path, band, run.first);

        for (size_t i = 0; i < run.count; i++, promised += TILE, row = next_row(row)) {
            cvec sums[FIR_BLOCKS_AHEAD];

            if (path == first)
                clear_sums(sums);
            else
                load_tile(sums, promised);
            add_ahead(sums, row, newest, audible, prefetch);
            store_tile(promised, sums);
        }
    }
}

INLINE void multiply_run(Run run)
{
    const FirBlockJob *block = run.job->block;
    const FirSpectralGroup *group = block->group;

    for (unsigned age = 0; age < FIR_BANDS; age++) {
        for (unsigned o = 0; o < group->output_count; o++)
            sum_band(run, o, age);
    }
    if (!block->complete || group->slots == 0)
        return;
    for (unsigned i = 0; i < group->input_count; i++)
        remember(run, i);
    for (unsigned o = 0; o < group->output_count && fir_group_looks_ahead(group); o++) {
        if (group->cached)
            look_ahead(run, o, false);
        else
            look_ahead(run, o, true);
    }
}

void KERNEL(matrix_tiles)(const FirTileJob *job, size_t first, size_t count)
{
    const FirBlockJob *block = job->block;
    const FirSpectralGroup *group = block->group;
    const size_t spectrum = block->tiles * TILE;
    _Alignas(vec) real newest[SET_ASIDE * TILE];
    Run run = {job, first, count, newest};

    while (run.count * group->input_count > SET_ASIDE)
        run.count /= 2;
    for (; run.first < first + count; run.first += run.count) {
        const real *table = (const real *)block->twiddles + run.first * tile_twiddles(1);
        real *work = (real *)block->work + run.first * TILE;

        for (unsigned i = 0; i < group->input_count; i++) {
            real *bins = newest + i * run.count * TILE;

            step_tiles(bins, work + i * spectrum, table, run.count, SPLIT_WIDE, 1);
            step_tiles(bins, bins, table, run.count, SPLIT_NARROW, 1);
        }
        multiply_run(run);
        for (unsigned o = 0; o < group->output_count; o++, work += spectrum) {
            step_tiles(work, work, table, run.count, JOIN_NARROW, 1);
            step_tiles(work, work, table, run.count, JOIN_WIDE, 1);
        }
    }
}
