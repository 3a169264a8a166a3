/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* The half of overlap-save that channels share: the input's last frames and their spectra. */
#pragma once

#include "dsp/bank/plan.h"
#include "dsp/fft/complex.h"

/* A position before all input. */
#define FIR_BANK_ALWAYS (INT64_MIN / 2)

typedef struct FirBankAnalysis FirBankAnalysis;
typedef struct FirBankInverse FirBankInverse;

/* The inverse transform of all fronts with one factor, and their scratch arrays. */
struct FirBankInverse {
    FirBankInverse *link;
    size_t length;
    FirBankFft *fft;
    float *work;
    float *sums;
    float *samples[2];
};

/* One signal's spectrum, waiting for the channels. */
typedef struct {
    int64_t start; /* the analysis's, when it was transformed */
    int64_t end;   /* the position then */
    unsigned signal;
    const float *spectrum; /* NULL for silence */
} FirBankBlock;

struct FirBankAnalysis {
    /* These never change. */
    FirBankConfig config;
    FirBankShape shape;
    size_t stride;       /* floats from one spectrum, or array of sums, to the next */
    size_t batch;        /* the most blocks that there is room for */
    FirBankFft *forward; /* complex */
    FirFft *real_forward;

    /* These belong to the thread that prepares. */
    size_t references;
    FirBankInverse *inverses;

    /* The rest belongs to the thread that plays. */
    FirBankAnalysis *link;
    FirBankFilter *filters; /* the list of those that read it */
    int64_t start;          /* the input frame after the overlap */
    size_t fill;            /* frames from there on; below the hop between calls */
    size_t silence;         /* how many of the last frames are silent, up to the length */
    int64_t known_from;     /* it took the input before this frame as silence, rightly or not */
    float *history;         /* for each signal, overlap + fill frames and stale ones after them */
    float *spectra;         /* for each block, all bins and a tile of zeros */
    float *sums;            /* for each block, the folded spectra of as many channels as fit */
    float *work;
    FirBankBlock blocks[FIR_FOLD_BATCH];
    size_t block_count; /* 0 between calls */
};

/* With one reference, or NULL when memory is short. */
FirBankAnalysis *fir_bank_analysis_new(const FirBankConfig *config, FirBankShape shape);

/* Takes NULL too. */
void fir_bank_analysis_unref(FirBankAnalysis *analysis);

/* The analysis owns it. NULL when memory is short. For the thread that prepares. */
const FirBankInverse *fir_bank_analysis_inverse(FirBankAnalysis *analysis, size_t factor);

/* Silence up to frame `position`. Blocks start at multiples of the hop. */
void fir_bank_analysis_reset(FirBankAnalysis *analysis, int64_t position);

/* Starts in the middle of a stream, with as much of the history of `from` as fits. `from` stands at
 * `position` too, or is NULL. */
void fir_bank_analysis_resume(FirBankAnalysis *analysis, int64_t position,
                              const FirBankAnalysis *from);

/* The first frame of the history that is true. */
int64_t fir_bank_analysis_oldest(const FirBankAnalysis *analysis);

/* Appends interleaved frames, or silence if NULL, until the block is full; returns how many. */
size_t fir_bank_analysis_write(FirBankAnalysis *analysis, const void *input, size_t frames);

bool fir_bank_analysis_is_silent(const FirBankAnalysis *analysis);

/* Adds a block: the spectrum of one signal, with silence after its last frame. */
void fir_bank_analysis_transform(FirBankAnalysis *analysis, unsigned signal);

/* Moves on from a full block. */
void fir_bank_analysis_advance(FirBankAnalysis *analysis);
