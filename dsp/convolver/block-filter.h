/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* What overlap-add and overlap-save share: filtering one block with transforms that each hold a
 * whole filter. Every thread of the pool has scratch memory of its own. */
#pragma once

#include "dsp/fft/negacyclic.h"

typedef struct {
    void *spectra; /* of the inputs of one group */
    void *sum;
    void *block; /* transform.length samples; free for the caller's use between calls */
    void *work;
} FirBlockScratch;

typedef struct {
    const FirEngineContext *setup;
    FirTransform transform;
    void *filter_spectra;
    uint8_t place_in_group[FIR_MAX_CHANNELS]; /* by input */
    FirBlockScratch *scratch;                 /* by thread */
} FirBlockFilter;

void fir_block_filter_init(FirBlockFilter *filter, FirEngineContext *setup);

/* Takes in transform.length samples of one input. */
void fir_block_filter_forward(const FirBlockFilter *filter, unsigned thread, unsigned input,
                              const void *samples);

/* Once all inputs of its group are in, gives an output in the thread's `block`. The samples before
 * `first_needed` may be left out. */
void fir_block_filter_inverse(const FirBlockFilter *filter, unsigned thread, unsigned output,
                              size_t first_needed);
