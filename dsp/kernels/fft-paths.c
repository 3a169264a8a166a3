/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* Tiles of separate paths. The products replace the bins in the work area, and the sums for the
 * blocks ahead wait in the slots of the delay line whose input has been used up. */
#include "dsp/kernels/fft-tiles.h"

/* As a count of partitions: so many that the path looks ahead. */
#define MANY 0

/* The products that are due in a block, which are the same for all its tiles. */
typedef struct {
    size_t past[FIR_BLOCKS_AHEAD];
    bool looks_ahead;
    bool remembers;
    bool prefetches;
} Due;

INLINE Due due_in(const FirTileJob *job, bool looks_ahead, bool prefetches)
{
    Due due = {.looks_ahead = looks_ahead,
               .remembers = job->block->complete && job->ring,
               .prefetches = prefetches};

    UNROLLED
    for (int p = 0; p < FIR_BLOCKS_AHEAD; p++)
        due.past[p] = job->past[p];
    return due;
}

/* Takes a vector of bins through the first `count` partitions, and stores the sum at `to`. */
INLINE void multiply(real *to, cvec x, Row row, Due due, int count)
{
    const cvec first = cvec_load(row.partitions);
    real *slot = row.ring + due.past[0];
    cvec sum = due.looks_ahead ? accumulate(cvec_load(slot), first, x) : cvec_multiply(first, x);

    if (due.prefetches)
        prefetch_product(row, row.partitions, slot);
    UNROLLED
    for (int p = 1; p < FIR_BLOCKS_AHEAD; p++) {
        const real *h = row.partitions + p * CVEC, *past = row.ring + due.past[p];

        if (p >= count)
            break;
        /* The oldest band looks ahead next, which fetches all of its row. */
        if (due.prefetches && !(due.looks_ahead && count == FIR_BLOCKS_AHEAD))
            prefetch_product(row, h, past);
        sum = accumulate(sum, cvec_load(h), cvec_load(past));
    }
    cvec_store(to, sum);
    if (due.remembers)
        cvec_store(slot, x);
}

INLINE void look_ahead(const FirTileJob *job, Row row, Due due, size_t audible)
{
    cvec sums[FIR_BLOCKS_AHEAD];

    clear_sums(sums);
    add_ahead(sums, row, due.past[0], audible, due.prefetches);
    UNROLLED
    for (int j = 0; j < FIR_BLOCKS_AHEAD; j++)
        cvec_store(row.ring + job->ahead[j], sums[j]);
}

INLINE unsigned planes_of(const FirBlockJob *block, int width)
{
    return width == 2 ? 1 : block->group->input_count;
}

INLINE real *tile_of(const FirBlockJob *block, unsigned channel, size_t tile)
{
    return (real *)block->work + (channel * block->tiles + tile) * TILE;
}

INLINE const real *table_of(const FirBlockJob *block, size_t tile, int width)
{
    return (const real *)block->twiddles + tile * tile_twiddles(width);
}

/* The bins go from the last pass to the products in registers. A store costs as much as two
 * multiply-adds on AMD's Zen 3, which cannot start both in one cycle. `oldest` is the band that
 * looks ahead. */
INLINE void split_and_multiply(const FirTileJob *job, const FirSpectralPath *path, size_t first,
                               size_t count, int partitions, size_t oldest, int width)
{
    const FirBlockJob *block = job->block;
    const size_t audible = path->audible[oldest], tiles = block->tiles;
    const real *table = table_of(block, first, width);
    real *work = tile_of(block, path->input, first);
    Due due = due_in(job, partitions == MANY, false);
    Row row = row_of(job, path, 0, first), ahead = row_of(job, path, oldest, first);

    if (partitions != MANY) {
        row.stride = partitions * CVEC;
        row.ring_stride = (partitions - 1) * CVEC;
        due.remembers &= partitions > 1;
    }
    for (; count > 0; count--, work += TILE, table += tile_twiddles(width), row = next_row(row)) {
        Row band = row;
        cvec v[FIR_BANDS];

        load_tile(v, work);
        step_tile(v, table, SPLIT_NARROW, width);
        UNROLLED
        for (size_t b = 0; b < FIR_BANDS; b++) {
            const int age = (int)((b - oldest - 1) % FIR_BANDS);

            multiply(work + b * CVEC, v[b], band, due, partitions == MANY ? age + 1 : partitions);
            band.partitions += tiles * row.stride;
            band.ring += tiles * row.ring_stride;
        }
        if (partitions == MANY && due.remembers) {
            look_ahead(job, ahead, due, audible);
            ahead = next_row(ahead);
        }
    }
}

INLINE void step_all(const FirBlockJob *block, size_t first, size_t count, TileSteps steps,
                     int width)
{
    for (unsigned c = 0; c < planes_of(block, width); c++) {
        real *work = tile_of(block, c, first);

        step_tiles(work, work, table_of(block, first, width), count, steps, width);
    }
}

/* Each step is a loop of its own, whose rounds are short enough for the processor to overlap. With
 * a constant count of partitions, a tile's products are straight code. */
INLINE void cached_paths(const FirTileJob *job, size_t first, size_t count, int width)
{
    const FirBlockJob *block = job->block;
    const FirSpectralGroup *group = block->group;

    step_all(block, first, count, SPLIT_WIDE, width);
    for (unsigned c = 0; c < planes_of(block, width); c++) {
        UNROLLED
        for (size_t k = 0; k < FIR_BLOCKS_AHEAD; k++) {
            if (group->slots == k)
                split_and_multiply(job, &group->paths[c], first, count, (int)k + 1, 0, width);
            else if (fir_group_looks_ahead(group) && job->bands[FIR_BANDS - 1] == k)
                split_and_multiply(job, &group->paths[c], first, count, MANY, k, width);
        }
    }
    step_all(block, first, count, JOIN_NARROW, width);
    step_all(block, first, count, JOIN_WIDE, width);
}

void KERNEL(cached_path_tiles)(const FirTileJob *job, size_t first, size_t count)
{
    cached_paths(job, first, count, 1);
}

void KERNEL(cached_stereo_tiles)(const FirTileJob *job, size_t first, size_t count)
{
    cached_paths(job, first, count, 2);
}

INLINE void step_one(real *work, const real *table, size_t tile, TileSteps steps, int width)
{
    step_tiles(work + tile * TILE, work + tile * TILE, table + tile * tile_twiddles(width), 1,
               steps, width);
}

/* The transforms of the tiles on either side hide the wait for a tile's spectra. */
INLINE void stream_path(const FirTileJob *job, const FirSpectralPath *path, size_t first,
                        size_t count, bool looks_ahead, int width)
{
    const Due due = due_in(job, looks_ahead, true);
    const size_t audible = path->audible[job->bands[FIR_BANDS - 1]];
    const int partitions = (int)path->partitions;
    const real *table = table_of(job->block, first, width);
    real *work = tile_of(job->block, path->input, first);
    Row rows[FIR_BANDS];

    UNROLLED
    for (int age = 0; age < FIR_BANDS; age++)
        rows[age] = row_of(job, path, job->bands[age], first);
    for (size_t i = 0; i < count + 2; i++) {
        if (i < count)
            step_one(work, table, i, SPLIT_WIDE | SPLIT_NARROW, width);
        if (i >= 1 && i <= count) {
            UNROLLED
            for (int age = 0; age < FIR_BANDS; age++) {
                real *bins = work + (i - 1) * TILE + job->bands[age] * CVEC;

                multiply(bins, cvec_load(bins), rows[age], due, looks_ahead ? age + 1 : partitions);
            }
            if (looks_ahead && due.remembers)
                look_ahead(job, rows[FIR_BANDS - 1], due, audible);
            UNROLLED
            for (int age = 0; age < FIR_BANDS; age++)
                rows[age] = next_row(rows[age]);
        }
        if (i >= 2)
            step_one(work, table, i - 2, JOIN_NARROW | JOIN_WIDE, width);
    }
}

INLINE void streamed_paths(const FirTileJob *job, size_t first, size_t count, int width)
{
    const FirSpectralGroup *group = job->block->group;

    for (unsigned c = 0; c < planes_of(job->block, width); c++) {
        if (fir_group_looks_ahead(group))
            stream_path(job, &group->paths[c], first, count, true, width);
        else
            stream_path(job, &group->paths[c], first, count, false, width);
    }
}

void KERNEL(streamed_path_tiles)(const FirTileJob *job, size_t first, size_t count)
{
    streamed_paths(job, first, count, 1);
}

void KERNEL(streamed_stereo_tiles)(const FirTileJob *job, size_t first, size_t count)
{
    streamed_paths(job, first, count, 2);
}
