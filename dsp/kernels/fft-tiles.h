/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* The innermost step of a convolution by transforms: tiles go to their bins, through the products,
 * and back. fft-paths.c does that for separate paths, and fft-matrix.c for any others.
 *
 * Reading the whole delay line for every block is what costs. So with many partitions, one reading
 * gives the share of all past input in the next FIR_BLOCKS_AHEAD blocks, and only the newest
 * products are left for when a block is due. Each block does this for one band. */
#pragma once

#include "dsp/kernels/fft-butterflies.h"

/* How many tiles ahead the spectra are fetched. */
#define PREFETCH_TILES 2

/* What all tiles of a block share, worked out once. Offsets count samples. A band's age is the
 * number of complete blocks since it last looked ahead. */
typedef struct {
    const FirBlockJob *block;
    size_t ring;                    /* the length of one tile's delay line in one band */
    size_t past[FIR_BLOCKS_AHEAD];  /* in that, the slots of this block and those before it */
    size_t ahead[FIR_BLOCKS_AHEAD]; /* the slots of the next blocks */
    size_t bands[FIR_BANDS];        /* by age */
} FirTileJob;

/* Each does `count` tiles from number `first` on, in every channel of the group. Those for stereo
 * take a width of 2, and the others 1. */
void KERNEL(cached_path_tiles)(const FirTileJob *job, size_t first, size_t count);
void KERNEL(streamed_path_tiles)(const FirTileJob *job, size_t first, size_t count);
void KERNEL(cached_stereo_tiles)(const FirTileJob *job, size_t first, size_t count);
void KERNEL(streamed_stereo_tiles)(const FirTileJob *job, size_t first, size_t count);
void KERNEL(matrix_tiles)(const FirTileJob *job, size_t first, size_t count);

INLINE void convolve_tiles(const FirTileJob *job, size_t first, size_t count)
{
    const FirSpectralGroup *group = job->block->group;

    if (job->block->width == 2 && group->cached)
        KERNEL(cached_stereo_tiles)(job, first, count);
    else if (job->block->width == 2)
        KERNEL(streamed_stereo_tiles)(job, first, count);
    else if (!group->separate)
        KERNEL(matrix_tiles)(job, first, count);
    else if (group->cached)
        KERNEL(cached_path_tiles)(job, first, count);
    else
        KERNEL(streamed_path_tiles)(job, first, count);
}

/* Slots count down with time, so that older input lies further on, like later partitions. A block's
 * slot is that of the oldest one, which it replaces. */
INLINE void prepare_tiles(FirTileJob *job, const FirBlockJob *block)
{
    const size_t slots = block->group->slots, ring = slots * CVEC;
    size_t past = ring ? ring - CVEC - (size_t)(block->number % slots) * CVEC : 0, ahead = past;

    job->block = block;
    job->ring = ring;
    UNROLLED
    for (int j = 0; j < FIR_BLOCKS_AHEAD; j++) {
        job->past[j] = past;
        past = past + CVEC < ring ? past + CVEC : 0;
        ahead = (ahead ? ahead : ring) - CVEC;
        job->ahead[j] = ahead;
        job->bands[j] = (j - (size_t)block->number) % FIR_BANDS;
    }
}

/* `to` may be `from`. */
INLINE void step_tiles(real *to, const real *from, const real *table, size_t count, TileSteps steps,
                       int width)
{
    for (size_t i = 0; i < count; i++) {
        cvec v[FIR_BANDS];

        load_tile(v, from + i * TILE);
        step_tile(v, table + i * tile_twiddles(width), steps, width);
        store_tile(to + i * TILE, v);
    }
}

INLINE void prefetch_cvec(const real *at)
{
    UNROLLED
    for (size_t line = 0; line < CVEC; line += 64 / sizeof(real))
        __builtin_prefetch(at + line);
}

/* A path's partitions and its input's delay line, for one band of one tile. */
typedef struct {
    const real *partitions;
    real *ring;
    size_t stride;      /* from these partitions to those of the next tile */
    size_t ring_stride; /* likewise */
} Row;

INLINE Row row_of(const FirTileJob *job, const FirSpectralPath *path, size_t band, size_t tile)
{
    const size_t tiles = job->block->tiles, row = band * tiles + tile;
    const size_t stride = path->partitions * CVEC;

    return (Row){(const real *)path->spectra + row * stride,
                 (real *)job->block->group->delay_lines +
                     (path->input * tiles * FIR_BANDS + row) * job->ring,
                 stride, job->ring};
}

INLINE Row next_row(Row row)
{
    return (Row){row.partitions + row.stride, row.ring + row.ring_stride, row.stride,
                 row.ring_stride};
}

/* Fetches a partition and a slot of a later tile. */
INLINE void prefetch_product(Row row, const real *partition, const real *slot)
{
    prefetch_cvec(partition + PREFETCH_TILES * row.stride);
    prefetch_cvec(slot + PREFETCH_TILES * row.ring_stride);
}

/* sum + h * x. GCC would put each result in the register of a factor that is no longer needed, and
 * then have to move it back. */
INLINE cvec accumulate(cvec sum, cvec h, cvec x)
{
#if defined(FIR_BUILD_avx2) && !defined(__clang__)
#define FUSED(operation) operation BY_PRECISION("231ps", "231pd") " %2, %1, %0"
    __asm__(FUSED("vfmadd") : "+x"(sum.re) : "x"(x.re), "x"(h.re));
    __asm__(FUSED("vfmadd") : "+x"(sum.im) : "x"(x.im), "x"(h.re));
    __asm__(FUSED("vfnmadd") : "+x"(sum.re) : "x"(x.im), "x"(h.im));
    __asm__(FUSED("vfmadd") : "+x"(sum.im) : "x"(x.re), "x"(h.im));
    return sum;
#else
    return cvec_multiply_add(h, x, sum);
#endif
}

INLINE void clear_sums(cvec *sums)
{
    UNROLLED
    for (int j = 0; j < FIR_BLOCKS_AHEAD; j++)
        sums[j] = (cvec){{0}, {0}};
}

/* Hides that a round loads partitions of the round before, unless they fit in registers. */
INLINE const real *reloaded(const real *partitions)
{
    if (REGISTERS < 32)
        __asm__("" : "+r"(partitions));
    return partitions;
}

/* Adds the share of past input, through the first `left` partitions, in each of the next blocks.
 * `newest` is the slot of the block that was just completed. */
INLINE void add_ahead(cvec *sums, Row row, size_t newest, size_t left, bool prefetch)
{
    const real *h = row.partitions, *x = row.ring + newest, *wrap = row.ring + row.ring_stride;

    /* Two blocks of input at a time share most loads, which pays beside the prefetches. */
    for (; prefetch && left > FIR_BLOCKS_AHEAD + 1; left -= 2, h += 2 * CVEC) {
        const real *before = x + CVEC == wrap ? row.ring : x + CVEC;
        const cvec newer = cvec_load(x), older = cvec_load(before);

        h = reloaded(h);
        prefetch_product(row, h + CVEC, x);
        prefetch_product(row, h + 2 * CVEC, before);
        UNROLLED
        for (int j = 0; j <= FIR_BLOCKS_AHEAD; j++) {
            const cvec partition = cvec_load(h + (j + 1) * CVEC);

            if (j < FIR_BLOCKS_AHEAD)
                sums[j] = accumulate(sums[j], partition, newer);
            if (j > 0)
                sums[j - 1] = accumulate(sums[j - 1], partition, older);
        }
        x = before + CVEC == wrap ? row.ring : before + CVEC;
    }
    /* Near the filter's end, input reaches fewer and fewer of the blocks. */
    UNROLLED
    for (int blocks = FIR_BLOCKS_AHEAD; blocks > 0; blocks--) {
        for (; left > (size_t)blocks; left--) {
            const cvec input = cvec_load(x);

            h = reloaded(h + CVEC);
            if (prefetch)
                prefetch_product(row, h, x);
            UNROLLED
            for (int j = 0; j < blocks; j++)
                sums[j] = accumulate(sums[j], cvec_load(h + j * CVEC), input);
            x = x + CVEC == wrap ? row.ring : x + CVEC;
            if (blocks < FIR_BLOCKS_AHEAD) {
                left--;
                break;
            }
        }
    }
}
