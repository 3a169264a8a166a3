/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* The order of the transform's passes, which is depth first. fft-layout.h explains the algorithm.
 */
#include "dsp/kernels/fft-passes.h"
#include "dsp/kernels/fft-tiles.h"

INLINE Pass pass_of(const FirBlockJob *job, FirFftProblem problem, size_t from, size_t to)
{
    return (Pass){(const real *)job->twiddles + pass_twiddles_at(job->tiles, job->width, problem),
                  problem.tiles, from, to};
}

INLINE real *work_of(const FirBlockJob *job, unsigned channel, size_t tile)
{
    return (real *)job->work + (channel * job->tiles + tile) * TILE;
}

/* The pass between the samples and the whole problem. */
INLINE void outer_pass(const FirBlockJob *job, Pass pass, int radix, bool forward)
{
    for (unsigned i = 0; forward && i < job->group->input_count; i++) {
        const real *samples = job->inputs[job->group->inputs[i]];

        run_pass(in_cvecs(work_of(job, i, 0)),
                 in_halves(samples + job->first_half, samples + job->second_half), pass, radix,
                 true, true);
    }
    for (unsigned o = 0; !forward && o < job->group->output_count; o++) {
        real *samples = (real *)job->outputs[job->group->outputs[o]] + job->output_start;
        const Numbers work = in_cvecs(work_of(job, o, 0));

        if (job->both_halves)
            run_pass(in_halves(samples, samples + job->tiles * TILE_BINS), work, pass, radix, false,
                     true);
        else
            run_pass(in_halves(samples, samples), work, pass, radix, false, false);
    }
}

/* A transform that takes only one pass gets straight code for it. */
INLINE void pass_outer(const FirBlockJob *job, Pass pass, bool forward)
{
    if (pass.tiles > FIR_FFT_MOST_RADIX)
        outer_pass(job, pass, 4, forward);
    UNROLLED
    for (int levels = 0; levels <= __builtin_ctz(FIR_FFT_MOST_RADIX); levels++) {
        const int radix = 1 << levels;

        if (pass.tiles == (size_t)radix)
            outer_pass(job, (Pass){pass.twiddles, radix, 0, radix}, radix, forward);
    }
}

INLINE void pass_inner(const FirBlockJob *job, size_t first_tile, Pass pass, bool forward)
{
    const unsigned channels = forward ? job->group->input_count : job->group->output_count;

    for (unsigned c = 0; c < channels; c++) {
        const Numbers work = in_cvecs(work_of(job, c, first_tile));

        run_pass(work, work, pass, 4, forward, true);
    }
}

void KERNEL(split)(const FirBlockJob *job, FirFftProblem problem, size_t from, size_t to)
{
    if (problem.tiles == job->tiles)
        pass_outer(job, pass_of(job, problem, from, to), true);
    else
        pass_inner(job, problem.first_tile, pass_of(job, problem, from, to), true);
}

void KERNEL(rejoin)(const FirBlockJob *job, FirFftProblem problem, size_t from, size_t to)
{
    if (problem.tiles == job->tiles)
        pass_outer(job, pass_of(job, problem, from, to), false);
    else
        pass_inner(job, problem.first_tile, pass_of(job, problem, from, to), false);
}

/* The last pass above the tiles, for problems of `radix` tiles that lie side by side. These are the
 * most, and with a constant size their passes are straight code. */
INLINE void last_pass(const FirBlockJob *job, FirFftProblem run, size_t radix, bool forward)
{
    const unsigned channels = forward ? job->group->input_count : job->group->output_count;
    const real *twiddles = pass_of(job, (FirFftProblem){run.first_tile, radix}, 0, radix).twiddles;

    for (unsigned c = 0; c < channels; c++) {
        real *work = work_of(job, c, run.first_tile);

        for (size_t i = 0; i < run.tiles / radix; i++) {
            const Numbers numbers = in_cvecs(work + i * radix * TILE);

            run_pass(numbers, numbers, (Pass){twiddles + i * PASS_TWIDDLES, radix, 0, radix},
                     (int)radix, forward, true);
        }
    }
}

INLINE void finish_run(const FirBlockJob *job, const FirTileJob *tile_job, FirFftProblem run,
                       size_t radix)
{
    last_pass(job, run, radix, true);
    convolve_tiles(tile_job, run.first_tile, run.tiles);
    last_pass(job, run, radix, false);
}

/* Finishes one problem of a single pass, or four of them. */
static void convolve_run(const FirBlockJob *job, const FirTileJob *tile_job, FirFftProblem run)
{
    if (__builtin_ctzll(run.tiles) % 2)
        finish_run(job, tile_job, run, 8);
    else
        finish_run(job, tile_job, run, 4);
}

static void convolve_inner(const FirBlockJob *job, const FirTileJob *tile_job,
                           FirFftProblem problem)
{
    if (problem.tiles <= FIR_FFT_MOST_RADIX) {
        convolve_run(job, tile_job, problem);
        return;
    }

    const Pass pass = pass_of(job, problem, 0, problem.tiles);
    const size_t tiles = problem.tiles / 4;

    pass_inner(job, problem.first_tile, pass, true);
    if (tiles <= FIR_FFT_MOST_RADIX) {
        convolve_run(job, tile_job, problem);
    } else {
        for (size_t k = 0; k < 4; k++)
            convolve_inner(job, tile_job, (FirFftProblem){problem.first_tile + k * tiles, tiles});
    }
    pass_inner(job, problem.first_tile, pass, false);
}

void KERNEL(convolve)(const FirBlockJob *job, FirFftProblem problem)
{
    FirTileJob tile_job;

    prepare_tiles(&tile_job, job);
    if (problem.tiles < job->tiles) {
        convolve_inner(job, &tile_job, problem);
        return;
    }

    const Pass pass = pass_of(job, problem, 0, problem.tiles);

    pass_outer(job, pass, true);
    if (problem.tiles <= FIR_FFT_MOST_RADIX) {
        convolve_tiles(&tile_job, 0, problem.tiles);
    } else if (problem.tiles <= 4 * FIR_FFT_MOST_RADIX) {
        convolve_run(job, &tile_job, problem);
    } else {
        for (int k = 0; k < fir_fft_radix(problem); k++)
            convolve_inner(job, &tile_job, fir_fft_part(problem, k));
    }
    pass_outer(job, pass, false);
}

/* Splits all parts of a problem whose own pass is done, down to single tiles. */
static void split_parts(const FirBlockJob *job, FirFftProblem problem)
{
    for (int k = 0; problem.tiles > FIR_FFT_MOST_RADIX && k < fir_fft_radix(problem); k++) {
        const FirFftProblem part = fir_fft_part(problem, k);

        if (part.tiles == 8)
            last_pass(job, part, 8, true);
        else
            KERNEL(split)(job, part, 0, part.tiles);
        split_parts(job, part);
    }
}

void KERNEL(forward)(void *spectrum, size_t stride, double peaks[FIR_BANDS], void *block,
                     void *work, const void *twiddles, size_t tiles, unsigned width)
{
    const FirSpectralGroup group = {.input_count = 1, .inputs = (const uint8_t[]){0}};
    const FirBlockJob job = {.group = &group,
                             .twiddles = twiddles,
                             .tiles = tiles,
                             .width = width,
                             .work = work,
                             .inputs = &block,
                             .second_half = tiles * TILE_BINS};
    vec most[FIR_BANDS] = {{0}};

    KERNEL(split)(&job, (FirFftProblem){0, tiles}, 0, tiles);
    split_parts(&job, (FirFftProblem){0, tiles});
    for (size_t tile = 0; tile < tiles; tile++) {
        const real *table = (const real *)twiddles + tile_twiddles_at(tile, width);
        cvec v[FIR_BANDS];

        load_tile(v, work_of(&job, 0, tile));
        if (width == 2)
            step_tile(v, table, SPLIT_WIDE | SPLIT_NARROW, 2);
        else
            step_tile(v, table, SPLIT_WIDE | SPLIT_NARROW, 1);
        UNROLLED
        for (int band = 0; band < FIR_BANDS; band++) {
            cvec_store((real *)spectrum + (band * tiles + tile) * stride, v[band]);
            most[band] = vec_max(most[band], vec_add(vec_abs(v[band].re), vec_abs(v[band].im)));
        }
    }
    for (int band = 0; band < FIR_BANDS; band++) {
        peaks[band] = 0;
        for (int lane = 0; lane < LANES; lane++)
            peaks[band] = most[band][lane] > peaks[band] ? most[band][lane] : peaks[band];
    }
}
