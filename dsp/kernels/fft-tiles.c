/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* A tile is transformed, multiplied and transformed back in one go, so the arithmetic of the
 * transforms hides the wait for the spectra, which are fetched ahead.
 *
 * Reading the whole delay line for every block is what costs. So with many partitions, one reading
 * gives the share of all past input in the next FIR_BLOCKS_AHEAD blocks, and only the newest
 * products are left for when a block is due. Each block does this for one band. */
#include "dsp/kernels/fft-tiles.h"

#include "dsp/kernels/fft-butterflies.h"

/* How many tiles ahead the spectra are fetched. */
#define PREFETCH_TILES 2

/* What is known of a group when its loop is compiled. */
typedef struct {
    bool one_path;
    bool looks_ahead;
} Shape;

INLINE void prefetch_cvec(const real *at)
{
    UNROLLED
    for (size_t line = 0; line < CVEC; line += 64 / sizeof(real))
        __builtin_prefetch(at + line);
}

/* Loads a vector, and prefetches its like in a later tile. */
INLINE cvec fetch(const real *at, size_t tile_stride)
{
    prefetch_cvec(at + PREFETCH_TILES * tile_stride);
    return cvec_load(at);
}

/* `row` counts the tiles of all bands: band * tiles + tile. */
INLINE const real *partitions_at(const FirSpectralPath *path, size_t row)
{
    return (const real *)path->spectra + row * path->partitions * CVEC;
}

INLINE real *delay_line_at(const FirTileJob *job, size_t input, size_t row)
{
    return (real *)job->block->group->delay_lines +
           (input * FIR_BANDS * job->block->tiles + row) * job->ring;
}

INLINE real *sums_at(const FirTileJob *job, size_t output, size_t row)
{
    return (real *)job->block->group->sums +
           (output * FIR_BANDS * job->block->tiles + row) * FIR_BLOCKS_AHEAD * CVEC;
}

/* The bins of one band of an output. `newest` has the tile of each input. */
INLINE cvec sum_band(const FirTileJob *job, Shape shape, const FirSpectralPath *path,
                     unsigned output, size_t tile, int age, const real *newest)
{
    const size_t band = job->bands[age], row = band * job->block->tiles + tile;
    cvec sum = {{0}, {0}};

    if (shape.looks_ahead && shape.one_path)
        sum = fetch(delay_line_at(job, 0, row) + job->past[0], job->ring);
    else if (shape.looks_ahead)
        sum = fetch(sums_at(job, output, row) + age * CVEC, FIR_BLOCKS_AHEAD * CVEC);
    do {
        const size_t input = shape.one_path ? 0 : path->input, stride = path->partitions * CVEC;
        const real *h = partitions_at(path, row), *ring = delay_line_at(job, input, row);

        UNROLLED
        for (int p = FIR_BLOCKS_AHEAD - 1; p >= 0; p--) {
            if (shape.looks_ahead && p > age)
                continue;
            if (!(shape.looks_ahead && shape.one_path) && (uint32_t)p >= path->audible[band])
                continue;
            const cvec x = p ? fetch(ring + job->past[p], job->ring)
                             : cvec_load(newest + input * TILE + band * CVEC);
            sum = cvec_multiply_add(fetch(h + p * CVEC, stride), x, sum);
        }
    } while (!shape.one_path && ++path < job->block->group->ends[output]);
    return sum;
}

/* Adds the share of a path's past input in each of the next blocks. */
INLINE void add_ahead(cvec *sums, const FirTileJob *job, const FirSpectralPath *path,
                      const real *ring, size_t band, size_t row)
{
    const real *h = partitions_at(path, row), *x = ring + job->past[0], *wrap = ring + job->ring;
    const size_t stride = path->partitions * CVEC, ring_stride = job->ring;
    size_t left = path->audible[band];

    /* Near the filter's end, input reaches fewer and fewer of the blocks. */
    UNROLLED
    for (int blocks = FIR_BLOCKS_AHEAD; blocks > 0; blocks--) {
        for (; left > (size_t)blocks; left--) {
            const cvec input = fetch(x, ring_stride);

            h += CVEC;
            /* Hides that the next round loads the same partitions, which do not fit in registers.
             */
            if (REGISTERS < 32)
                __asm__("" : "+r"(h));
            prefetch_cvec(h + PREFETCH_TILES * stride);
            UNROLLED
            for (int j = 0; j < blocks; j++)
                sums[j] = cvec_multiply_add(cvec_load(h + j * CVEC), input, sums[j]);
            x = x + CVEC == wrap ? ring : x + CVEC;
            if (blocks < FIR_BLOCKS_AHEAD) {
                left--;
                break;
            }
        }
    }
}

INLINE void look_ahead(const FirTileJob *job, Shape shape, const FirSpectralPath *path,
                       unsigned output, size_t tile)
{
    const size_t band = job->bands[FIR_BLOCKS_AHEAD - 1], row = band * job->block->tiles + tile;
    cvec sums[FIR_BLOCKS_AHEAD];

    UNROLLED
    for (int j = 0; j < FIR_BLOCKS_AHEAD; j++)
        sums[j] = (cvec){{0}, {0}};
    do {
        add_ahead(sums, job, path, delay_line_at(job, shape.one_path ? 0 : path->input, row), band,
                  row);
    } while (!shape.one_path && ++path < job->block->group->ends[output]);
    UNROLLED
    for (int j = 0; j < FIR_BLOCKS_AHEAD; j++) {
        cvec_store(shape.one_path ? delay_line_at(job, 0, row) + job->ahead[j]
                                  : sums_at(job, output, row) + j * CVEC,
                   sums[j]);
    }
}

INLINE void remember(const FirTileJob *job, unsigned input, size_t tile, const real *newest)
{
    UNROLLED
    for (int age = 0; age < FIR_BANDS; age++) {
        const size_t band = job->bands[age];

        cvec_store(delay_line_at(job, input, band * job->block->tiles + tile) + job->past[0],
                   cvec_load(newest + band * CVEC));
    }
}

INLINE const FirSpectralPath *first_path(const FirSpectralGroup *group, unsigned output)
{
    return output ? group->ends[output - 1] : group->paths;
}

/* `newest` has room for a tile of each input. */
INLINE void convolve_tile(const FirTileJob *job, Shape shape, size_t tile, real *newest)
{
    const FirBlockJob *block = job->block;
    const FirSpectralGroup *group = block->group;
    const unsigned inputs = shape.one_path ? 1 : group->input_count;
    const unsigned outputs = shape.one_path ? 1 : group->output_count;
    const size_t spectrum = block->tiles * TILE;
    const real *table = (const real *)block->twiddles + tile * TILE_TWIDDLES;
    real *work = (real *)block->work + tile * TILE;
    cvec v[FIR_BANDS];

    for (unsigned i = 0; i < inputs; i++) {
        load_tile(v, work + i * spectrum);
        split_tile(v, table);
        store_tile(newest + i * TILE, v);
    }
    for (unsigned o = 0; o < outputs; o++) {
        UNROLLED
        for (int age = 0; age < FIR_BANDS; age++) {
            cvec_store(work + o * spectrum + job->bands[age] * CVEC,
                       sum_band(job, shape, first_path(group, o), o, tile, age, newest));
        }
    }
    if (block->complete && (shape.looks_ahead || job->ring)) {
        for (unsigned i = 0; i < inputs; i++)
            remember(job, i, tile, newest + i * TILE);
        for (unsigned o = 0; o < outputs && shape.looks_ahead; o++)
            look_ahead(job, shape, first_path(group, o), o, tile);
    }
    for (unsigned o = 0; o < outputs; o++) {
        load_tile(v, work + o * spectrum);
        join_tile(v, table);
        store_tile(work + o * spectrum, v);
    }
}

#define DEFINE_TILE_LOOP(name, one_path, looks_ahead)                                              \
    static void name(const FirTileJob *job, size_t first_tile, size_t end_tile)                    \
    {                                                                                              \
        _Alignas(vec) real newest[((one_path) ? 1 : FIR_MAX_CHANNELS) * TILE];                     \
                                                                                                   \
        for (size_t tile = first_tile; tile < end_tile; tile++)                                    \
            convolve_tile(job, (Shape){one_path, looks_ahead}, tile, newest);                      \
    }

DEFINE_TILE_LOOP(short_path_tiles, true, false)
DEFINE_TILE_LOOP(long_path_tiles, true, true)
DEFINE_TILE_LOOP(short_matrix_tiles, false, false)
DEFINE_TILE_LOOP(long_matrix_tiles, false, true)

/* One path of one partition never leaves the registers. */
static void one_product_tiles(const FirTileJob *job, size_t first_tile, size_t end_tile)
{
    const FirBlockJob *block = job->block;
    const real *h = block->group->paths->spectra;

    for (size_t tile = first_tile; tile < end_tile; tile++) {
        const real *table = (const real *)block->twiddles + tile * TILE_TWIDDLES;
        real *work = (real *)block->work + tile * TILE;
        cvec v[FIR_BANDS];

        load_tile(v, work);
        split_tile(v, table);
        UNROLLED
        for (int band = 0; band < FIR_BANDS; band++)
            v[band] = cvec_multiply(v[band], cvec_load(h + (band * block->tiles + tile) * CVEC));
        join_tile(v, table);
        store_tile(work, v);
    }
}

void KERNEL(prepare_tiles)(FirTileJob *job, const FirBlockJob *block)
{
    const FirSpectralGroup *group = block->group;
    const size_t ring = group->slots * CVEC;

    job->block = block;
    if (fir_group_is_one_path(group) && ring == 0) {
        job->convolve = one_product_tiles;
        return;
    }
    if (fir_group_is_one_path(group))
        job->convolve = fir_group_looks_ahead(group) ? long_path_tiles : short_path_tiles;
    else
        job->convolve = fir_group_looks_ahead(group) ? long_matrix_tiles : short_matrix_tiles;

    /* Slots count down with time, so that older input lies further on, like later partitions. A
     * block's slot is that of the oldest one, which it replaces. */
    size_t past = ring ? ring - CVEC - (size_t)(block->number % group->slots) * CVEC : 0;
    size_t ahead = past;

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
