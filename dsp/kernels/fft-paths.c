/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* Tiles of separate paths. The products replace the bins in the work area, and the sums for the
 * blocks ahead wait in the slots of the delay line whose input has been used up. */
#include "dsp/kernels/fft-tiles.h"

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

/* Takes a vector of bins through the first `count` partitions. */
INLINE void multiply(real *bins, Row row, Due due, int count)
{
    const cvec x = cvec_load(bins), first = cvec_load(row.partitions);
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
    cvec_store(bins, sum);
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

INLINE void multiply_band(real *bins, Row row, Due due, int count, size_t tiles)
{
    for (const real *end = bins + tiles * TILE; bins < end; bins += TILE, row = next_row(row))
        multiply(bins, row, due, count);
}

INLINE void multiply_long_path(const FirTileJob *job, const FirSpectralPath *path, real *work,
                               size_t first, size_t count)
{
    const Due due = due_in(job, true, false);
    const size_t oldest = job->bands[FIR_BANDS - 1], audible = path->audible[oldest];
    Row row = row_of(job, path, oldest, first);

    UNROLLED
    for (int age = 0; age < FIR_BANDS; age++) {
        const size_t band = job->bands[age];

        multiply_band(work + band * CVEC, row_of(job, path, band, first), due, age + 1, count);
    }
    for (size_t i = 0; i < count && due.remembers; i++, row = next_row(row))
        look_ahead(job, row, due, audible);
}

INLINE void multiply_partitions(const FirTileJob *job, const FirSpectralPath *path, real *work,
                                size_t first, size_t count, int partitions)
{
    const size_t rows = job->block->tiles;
    const Due due = due_in(job, false, false);
    Row row = row_of(job, path, 0, first);

    row.stride = partitions * CVEC;
    row.ring_stride = (partitions - 1) * CVEC;
    for (size_t i = 0; i < count; i++, row = next_row(row)) {
        Row band = row;

        UNROLLED
        for (int b = 0; b < FIR_BANDS; b++) {
            multiply(work + i * TILE + b * CVEC, band, due, partitions);
            band.partitions += rows * row.stride;
            band.ring += rows * row.ring_stride;
        }
    }
}

/* With a constant count of partitions, a tile's products are straight code. */
INLINE void multiply_short_path(const FirTileJob *job, const FirSpectralPath *path, real *work,
                                size_t first, size_t count)
{
    UNROLLED
    for (int partitions = 2; partitions <= FIR_BLOCKS_AHEAD; partitions++) {
        if (path->partitions == (uint32_t)partitions)
            multiply_partitions(job, path, work, first, count, partitions);
    }
}

INLINE void step_all(const FirBlockJob *block, size_t first, size_t count, TileSteps steps)
{
    const size_t spectrum = block->tiles * TILE;
    const real *table = (const real *)block->twiddles + first * TILE_TWIDDLES;
    real *work = (real *)block->work + first * TILE;

    for (unsigned left = block->group->input_count; left > 0; left--, work += spectrum)
        step_tiles(work, work, table, count, steps);
}

/* With a single partition the products are few enough to end the last pass. */
INLINE void split_and_multiply(const FirBlockJob *block, unsigned channel, size_t first,
                               size_t count)
{
    const real *table = (const real *)block->twiddles + first * TILE_TWIDDLES;
    const real *h = (const real *)block->group->paths[channel].spectra + first * CVEC;
    const size_t band_size = block->tiles * CVEC;
    real *work = (real *)block->work + (channel * block->tiles + first) * TILE;

    for (; count > 0; count--, work += TILE, table += TILE_TWIDDLES, h += CVEC) {
        cvec v[FIR_BANDS];

        load_tile(v, work);
        step_tile(v, table, SPLIT_NARROW);
        UNROLLED
        for (int band = 0; band < FIR_BANDS; band++)
            v[band] = cvec_multiply(v[band], cvec_load(h + band * band_size));
        store_tile(work, v);
    }
}

/* Each step is a loop of its own, whose rounds are short enough for the processor to overlap. */
void KERNEL(cached_path_tiles)(const FirTileJob *job, size_t first, size_t count)
{
    const FirBlockJob *block = job->block;
    const FirSpectralGroup *group = block->group;

    step_all(block, first, count, SPLIT_WIDE);
    if (group->slots > 0)
        step_all(block, first, count, SPLIT_NARROW);
    for (unsigned c = 0; c < group->input_count; c++) {
        real *work = (real *)block->work + (c * block->tiles + first) * TILE;

        if (group->slots == 0)
            split_and_multiply(block, c, first, count);
        else if (fir_group_looks_ahead(group))
            multiply_long_path(job, &group->paths[c], work, first, count);
        else
            multiply_short_path(job, &group->paths[c], work, first, count);
    }
    step_all(block, first, count, JOIN_NARROW);
    step_all(block, first, count, JOIN_WIDE);
}

INLINE void step_one(real *work, const real *table, size_t tile, TileSteps steps)
{
    step_tiles(work + tile * TILE, work + tile * TILE, table + tile * TILE_TWIDDLES, 1, steps);
}

/* The transforms of the tiles on either side hide the wait for a tile's spectra. */
INLINE void stream_path(const FirTileJob *job, const FirSpectralPath *path, size_t first,
                        size_t count, bool looks_ahead)
{
    const FirBlockJob *block = job->block;
    const Due due = due_in(job, looks_ahead, true);
    const size_t audible = path->audible[job->bands[FIR_BANDS - 1]];
    const int partitions = (int)path->partitions;
    const real *table = (const real *)block->twiddles + first * TILE_TWIDDLES;
    real *work = (real *)block->work + (path->input * block->tiles + first) * TILE;
    Row rows[FIR_BANDS];

    UNROLLED
    for (int age = 0; age < FIR_BANDS; age++)
        rows[age] = row_of(job, path, job->bands[age], first);
    for (size_t i = 0; i < count + 2; i++) {
        if (i < count)
            step_one(work, table, i, SPLIT_WIDE | SPLIT_NARROW);
        if (i >= 1 && i <= count) {
            UNROLLED
            for (int age = 0; age < FIR_BANDS; age++) {
                multiply(work + (i - 1) * TILE + job->bands[age] * CVEC, rows[age], due,
                         looks_ahead ? age + 1 : partitions);
            }
            if (looks_ahead && due.remembers)
                look_ahead(job, rows[FIR_BANDS - 1], due, audible);
            UNROLLED
            for (int age = 0; age < FIR_BANDS; age++)
                rows[age] = next_row(rows[age]);
        }
        if (i >= 2)
            step_one(work, table, i - 2, JOIN_NARROW | JOIN_WIDE);
    }
}

void KERNEL(streamed_path_tiles)(const FirTileJob *job, size_t first, size_t count)
{
    const FirSpectralGroup *group = job->block->group;

    for (unsigned c = 0; c < group->input_count; c++) {
        if (fir_group_looks_ahead(group))
            stream_path(job, &group->paths[c], first, count, true);
        else
            stream_path(job, &group->paths[c], first, count, false);
    }
}
