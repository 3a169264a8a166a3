/* SPDX-License-Identifier: LGPL-2.1-or-later */
#include "dsp/bank/analysis.h"

#include <stdlib.h>
#include <string.h>

#include "dsp/bank/input.h"
#include "dsp/core/alloc.h"
#include "dsp/core/assert.h"

/* Longer blocks seldom come several to a call, and a batch of them would take much memory. */
#define LONGEST_BATCHED 65536

/* Floats in a sample. */
static size_t width(const FirBankAnalysis *analysis)
{
    return analysis->config.iq ? 2 : 1;
}

static size_t bytes(const FirBankAnalysis *analysis, size_t frames)
{
    return frames * width(analysis) * sizeof(float);
}

static size_t held(const FirBankAnalysis *analysis)
{
    return analysis->shape.overlap + analysis->fill;
}

static float *history_at(const FirBankAnalysis *analysis, unsigned signal, size_t frame)
{
    return analysis->history + (signal * (analysis->stride / 2) + frame) * width(analysis);
}

static bool allocate(FirBankAnalysis *analysis)
{
    const FirBankConfig *config = &analysis->config;
    const size_t length = analysis->shape.length, array = analysis->stride * sizeof(float);

    analysis->history = fir_alloc(config->signals, bytes(analysis, analysis->stride / 2));
    analysis->spectra = fir_alloc(analysis->batch, array);
    analysis->sums = fir_alloc(analysis->shape.folds ? analysis->batch : 0, array);
    if (!analysis->history || !analysis->spectra || !analysis->sums)
        return false;
    analysis->forward =
        fir_bank_fft_new(fir_kernels(config->isa, FIR_F32), FIR_FFT_FORWARD, length);
    if (!analysis->forward)
        return false;
    analysis->work = fir_bank_fft_new_work(analysis->forward);
    if (!config->iq)
        analysis->real_forward = fir_fft_new(FIR_F32, FIR_FFT_REAL_FORWARD, length);
    return analysis->work && (config->iq || analysis->real_forward);
}

FirBankAnalysis *fir_bank_analysis_new(const FirBankConfig *config, FirBankShape shape)
{
    FirBankAnalysis *analysis = malloc(sizeof *analysis);

    FIR_ASSERT(shape.overlap < shape.length);
    if (!analysis)
        return NULL;
    *analysis = (FirBankAnalysis){
        .config = *config,
        .shape = shape,
        .stride = 2 * (fir_round_up(shape.length, FIR_FOLD_TILE) + FIR_FOLD_TILE),
        .batch = shape.folds && shape.length <= LONGEST_BATCHED ? FIR_FOLD_BATCH : 1,
        .references = 1,
    };
    if (allocate(analysis))
        return analysis;
    fir_bank_analysis_unref(analysis);
    return NULL;
}

static void free_inverse(FirBankInverse *inverse)
{
    fir_bank_fft_free(inverse->fft);
    fir_free(inverse->work);
    fir_free(inverse->sums);
    fir_free(inverse->samples[0]);
    fir_free(inverse->samples[1]);
    free(inverse);
}

void fir_bank_analysis_unref(FirBankAnalysis *analysis)
{
    if (!analysis || --analysis->references)
        return;
    for (FirBankInverse *inverse = analysis->inverses, *next; inverse; inverse = next) {
        next = inverse->link;
        free_inverse(inverse);
    }
    fir_fft_free(analysis->real_forward);
    fir_bank_fft_free(analysis->forward);
    fir_free(analysis->work);
    fir_free(analysis->sums);
    fir_free(analysis->spectra);
    fir_free(analysis->history);
    free(analysis);
}

const FirBankInverse *fir_bank_analysis_inverse(FirBankAnalysis *analysis, size_t factor)
{
    const size_t length = analysis->shape.length / factor;
    FirBankInverse *inverse = analysis->inverses;

    FIR_ASSERT(analysis->shape.length % factor == 0 && analysis->shape.overlap % factor == 0);
    while (inverse && inverse->length != length)
        inverse = inverse->link;
    if (inverse)
        return inverse;
    inverse = calloc(1, sizeof *inverse);
    if (!inverse)
        return NULL;
    inverse->length = length;
    inverse->fft =
        fir_bank_fft_new(fir_kernels(analysis->config.isa, FIR_F32), FIR_FFT_INVERSE, length);
    inverse->work = inverse->fft ? fir_bank_fft_new_work(inverse->fft) : NULL;
    inverse->sums = fir_alloc(length, 2 * sizeof(float));
    inverse->samples[0] = fir_alloc(length, 2 * sizeof(float));
    inverse->samples[1] = fir_alloc(length, 2 * sizeof(float));
    if (!inverse->work || !inverse->sums || !inverse->samples[0] || !inverse->samples[1]) {
        free_inverse(inverse);
        return NULL;
    }
    inverse->link = analysis->inverses;
    analysis->inverses = inverse;
    return inverse;
}

void fir_bank_analysis_reset(FirBankAnalysis *analysis, int64_t position)
{
    analysis->fill = (size_t)(position % (int64_t)fir_bank_shape_hop(analysis->shape));
    analysis->start = position - (int64_t)analysis->fill;
    analysis->silence = analysis->shape.length;
    analysis->known_from = FIR_BANK_ALWAYS;
    for (unsigned signal = 0; signal < analysis->config.signals; signal++)
        memset(history_at(analysis, signal, 0), 0, bytes(analysis, held(analysis)));
}

int64_t fir_bank_analysis_oldest(const FirBankAnalysis *analysis)
{
    const int64_t first = analysis->start - (int64_t)analysis->shape.overlap;

    return first > analysis->known_from ? first : analysis->known_from;
}

void fir_bank_analysis_resume(FirBankAnalysis *analysis, int64_t position,
                              const FirBankAnalysis *from)
{
    fir_bank_analysis_reset(analysis, position);
    analysis->known_from = from ? fir_bank_analysis_oldest(from) : position;

    const size_t frames = from ? fir_min(held(analysis), held(from)) : 0;

    if (!from || from->silence >= frames)
        return;
    analysis->silence = from->silence;
    for (unsigned signal = 0; signal < analysis->config.signals; signal++) {
        memcpy(history_at(analysis, signal, held(analysis) - frames),
               history_at(from, signal, held(from) - frames), bytes(analysis, frames));
    }
}

size_t fir_bank_analysis_write(FirBankAnalysis *analysis, const void *input, size_t frames)
{
    FIR_ASSERT(frames > 0);
    frames = fir_min(frames, analysis->shape.length - held(analysis));
    for (unsigned signal = 0; signal < analysis->config.signals; signal++) {
        fir_bank_read_signal(&analysis->config, history_at(analysis, signal, held(analysis)), input,
                             signal, frames);
    }
    analysis->fill += frames;
    analysis->silence = input ? 0 : fir_min(analysis->silence + frames, analysis->shape.length);
    return frames;
}

bool fir_bank_analysis_is_silent(const FirBankAnalysis *analysis)
{
    return analysis->silence >= held(analysis);
}

void fir_bank_analysis_transform(FirBankAnalysis *analysis, unsigned signal)
{
    const size_t length = analysis->shape.length;
    float *spectrum = analysis->spectra + analysis->block_count * analysis->stride;
    float *samples = history_at(analysis, signal, 0);

    FIR_ASSERT(analysis->block_count < analysis->batch);
    analysis->blocks[analysis->block_count++] = (FirBankBlock){
        analysis->start, analysis->start + (int64_t)analysis->fill, signal, spectrum};
    memset(history_at(analysis, signal, held(analysis)), 0,
           bytes(analysis, length - held(analysis)));
    if (analysis->config.iq) {
        fir_bank_fft_run(analysis->forward, samples, spectrum, analysis->work);
    } else {
        fir_fft_run(analysis->real_forward, samples, spectrum);
        fir_kernels(analysis->config.isa, FIR_F32)->bank->mirror(spectrum, length);
    }
}

void fir_bank_analysis_advance(FirBankAnalysis *analysis)
{
    for (unsigned signal = 0; signal < analysis->config.signals; signal++) {
        memmove(history_at(analysis, signal, 0), history_at(analysis, signal, analysis->fill),
                bytes(analysis, analysis->shape.overlap));
    }
    analysis->start += (int64_t)analysis->fill;
    analysis->fill = 0;
}
