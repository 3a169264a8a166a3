/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* One uniformly partitioned stretch of the filters: overlap-save with a frequency-domain delay
 * line.
 *
 * The output for block t is the sum over p of partition p times the input of block t - p. Reading
 * all those spectra for every block is what costs, so a stage with many partitions looks ahead: one
 * reading gives the share of all past input in the next FIR_BLOCKS_AHEAD blocks, and only the few
 * newest products are left for when a block is due. The bins are cut into as many slices, which
 * take turns to look ahead, so every block costs the same.
 *
 * For each block t in order: look ahead and analyse the inputs, either first; then synthesise the
 * outputs. Analysis and synthesis may be repeated as the block fills. Within each of the three,
 * channels may run on different threads. Only active channels may be named. */
#pragma once

#include "dsp/fft/negacyclic.h"

typedef struct {
    void *spectra;
    size_t partitions; /* 0 where the filter ends before this stage */
} FirStageFilter;

typedef struct {
    const FirEngineContext *setup;
    FirStagePlan plan;
    FirTransform transform;
    FirGroup active; /* the channels that have a filter in this stage */
    FirStageFilter *filters;
    void *delay_lines[FIR_MAX_CHANNELS]; /* by input */
    void *sums_ahead[FIR_MAX_CHANNELS];  /* by output; a ring of FIR_BLOCKS_AHEAD spectra */
} FirStage;

/* `scratch` has room for four blocks here, and for two in the other functions. */
void fir_stage_init(FirStage *stage, FirEngineContext *setup, FirStagePlan plan, void *scratch);

/* Does the part of the looking ahead that lies between `from` and `to`, out of `whole`. */
void fir_stage_look_ahead(const FirStage *stage, uint64_t t, unsigned output, size_t from,
                          size_t to, size_t whole);

void fir_stage_forward(const FirStage *stage, uint64_t t, unsigned input,
                       const void *previous_block, const void *block, void *scratch);

/* Gives a block of output, which belongs plan.offset frames after the input. */
void fir_stage_inverse(const FirStage *stage, uint64_t t, unsigned output, void *block,
                       void *scratch);
