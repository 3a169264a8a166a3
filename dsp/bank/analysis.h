/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* The half of a bank that its channels share: the input's last frames, their spectra, and the
 * plans and scratch arrays of one shape. */
#pragma once

#include "dsp/bank/planner.h"
#include "dsp/fft/complex.h"

typedef struct FirBankInverse FirBankInverse;

/* One signal's spectrum, waiting for the channels. */
typedef struct {
    uint64_t start; /* the window's, when it was transformed */
    uint64_t end;   /* the position then */
    unsigned signal;
} FirBankBlock;

typedef struct {
    FirBankConfig config;
    const FirKernels *kernels;
    FirBankShape shape;
    uint64_t start; /* the input frame after the overlap */
    size_t fill;    /* frames from there on; below the hop between calls */
    size_t silence; /* how many of the last frames are known to be silent, up to the length */
    size_t stride;  /* floats from one array to the next, in all of these: */
    float *history; /* for each signal, overlap + fill frames and stale ones after them */
    float *spectra; /* for each block, all `length` bins and a tile of zeros */
    float *sums;    /* for each block, the folded spectra of as many channels as fit */
    float *scratch[3];
    FirBankBlock blocks[FIR_FOLD_BATCH];
    size_t block_count;  /* 0 between calls */
    size_t batch;        /* the most blocks that there is room for */
    FirBankFft *forward; /* complex */
    FirFft *real_forward;
    FirBankInverse *inverses;
} FirBankAnalysis;

/* A silent window at frame 0, or NULL when memory is short. */
FirBankAnalysis *fir_bank_analysis_new(const FirBankConfig *config, FirBankShape shape);

/* Takes NULL too. */
void fir_bank_analysis_free(FirBankAnalysis *window);

/* The complex inverse of length / decimation bins, which the window owns. NULL when memory is
 * short. */
const FirBankFft *fir_bank_analysis_inverse(FirBankAnalysis *window, unsigned decimation);

/* Silence up to frame `position`. Blocks start at multiples of the hop. */
void fir_bank_analysis_reset(FirBankAnalysis *window, uint64_t position);

/* Takes over the position of `from`, and as much of its history as fits. */
void fir_bank_analysis_resume(FirBankAnalysis *window, const FirBankAnalysis *from);

/* Appends interleaved frames, or silence if NULL, until the block is full; returns how many. */
size_t fir_bank_analysis_write(FirBankAnalysis *window, const float *input, size_t frames);

bool fir_bank_analysis_is_silent(const FirBankAnalysis *window);

/* Adds a block: the spectrum of one signal, with silence after its last frame. */
void fir_bank_analysis_transform(FirBankAnalysis *window, unsigned signal);

/* Moves on from a full block. */
void fir_bank_analysis_advance(FirBankAnalysis *window);
