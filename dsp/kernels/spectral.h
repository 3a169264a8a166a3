/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* What the kernels for convolution by transforms work on. fft-layout.h explains the transform.
 *
 * It takes 2 * bins real samples to `bins` complex ones, where bins is a power of two. They lie
 * between those of a DFT, in an order of the table's own, so spectra are good for products only: a
 * product is the convolution in which what wraps around changes sign. Forward and back multiplies
 * by the bins of one channel.
 *
 * A plane of samples has a width: it is one channel, or two that stay interleaved. Those two lie in
 * neighbouring lanes all the way, as do their two filters, so each has half of a tile's bins. */
#pragma once

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

/* A spectrum is cut into tiles of one complex vector from each band: `lanes` real parts, then as
 * many imaginary parts. With more than two lanes a channel, band 0 reaches up to an eighth of the
 * sample rate, band 2 starts at three eighths, and bands 1 and 3 share what lies between. */
#define FIR_BANDS 4

/* How many blocks one reading of a long delay line serves. The bands take turns to do so. */
#define FIR_BLOCKS_AHEAD FIR_BANDS

/* Tiles of a transform that depend on no others once the passes above them are done. */
typedef struct {
    size_t first_tile;
    size_t tiles; /* a power of two */
} FirFftProblem;

/* A problem of up to this many tiles takes one pass. A pass of radix 2 costs nearly as much as one
 * of radix 4, so an odd power of two ends in radix 8 instead. */
#define FIR_FFT_MOST_RADIX 8

/* Into how many parts a pass splits a problem. */
static inline int fir_fft_radix(FirFftProblem problem)
{
    return problem.tiles <= FIR_FFT_MOST_RADIX ? (int)problem.tiles : 4;
}

static inline FirFftProblem fir_fft_part(FirFftProblem problem, size_t part)
{
    const size_t tiles = problem.tiles <= FIR_FFT_MOST_RADIX ? 1 : problem.tiles / 4;

    return (FirFftProblem){problem.first_tile + part * tiles, tiles};
}

/* The partitions of one filter, on the way from one input to one output. */
typedef struct {
    const void *spectra; /* complex vectors, by band, tile and partition */
    uint32_t partitions;
    uint32_t audible[FIR_BANDS]; /* in each band, the partitions after so many may be left out */
    uint32_t input;              /* its place in the group's inputs */
} FirSpectralPath;

/* Channels that paths connect, with their frequency-domain delay lines. */
typedef struct {
    unsigned input_count;
    unsigned output_count;
    const uint8_t *inputs; /* their channel numbers */
    const uint8_t *outputs;
    const FirSpectralPath *paths;       /* sorted by output */
    const FirSpectralPath *const *ends; /* of each output's paths */
    size_t slots;                       /* one less than the most partitions that a path has */
    void *delay_lines;                  /* complex vectors, by input, band, tile and slot */
    void *sums;    /* if fir_group_needs_sums(): likewise, by output, with FIR_BLOCKS_AHEAD slots */
    bool separate; /* path i alone leads from input i to output i; all have as many partitions */
    bool cached;   /* the spectra stay in the second-level cache from one block to the next */
} FirSpectralGroup;

static inline bool fir_group_looks_ahead(const FirSpectralGroup *group)
{
    return group->slots >= FIR_BLOCKS_AHEAD;
}

/* Separate paths keep their sums in the delay lines. */
static inline bool fir_group_needs_sums(const FirSpectralGroup *group)
{
    return fir_group_looks_ahead(group) && !group->separate;
}

/* One block on its way through a group. Each output is the sum, over its paths and their partitions
 * p, of partition p times the input of block number - p. */
typedef struct {
    const FirSpectralGroup *group;
    const void *twiddles;
    size_t tiles;
    unsigned width; /* 1 or 2; a group of width 2 is one separate path */
    void *work;     /* aligned; a spectrum for each input, or for each output if those are more */

    void *const *inputs; /* by channel */
    size_t first_half;   /* the samples of the inputs at which the halves of the block start */
    size_t second_half;
    void *const *outputs; /* by channel */
    size_t output_start;
    bool both_halves; /* are given out; otherwise the second alone */

    uint64_t number; /* one more than the last complete block's */
    bool complete;   /* otherwise the group remembers nothing of it */
} FirBlockJob;
