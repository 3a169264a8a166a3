/* SPDX-License-Identifier: LGPL-2.1-or-later */
#include "dsp/bank/analysis.h"

#include <stdlib.h>
#include <string.h>

#include "dsp/core/alloc.h"

/* Longer blocks seldom come several to a call, and a batch of them would take much memory. */
#define LONGEST_BATCHED 65536

struct FirBankInverse {
    unsigned decimation;
    FirBankFft *fft;
    FirBankInverse *next;
};

/* Floats in a sample. */
static size_t width(const FirBankAnalysis *window)
{
    return window->config.iq ? 2 : 1;
}

static size_t bytes(const FirBankAnalysis *window, size_t frames)
{
    return frames * width(window) * sizeof(float);
}

static size_t held(const FirBankAnalysis *window)
{
    return window->shape.overlap + window->fill;
}

static float *history_at(const FirBankAnalysis *window, unsigned signal, size_t frame)
{
    return window->history + signal * window->stride + frame * width(window);
}

FirBankAnalysis *fir_bank_analysis_new(const FirBankConfig *config, FirBankShape shape)
{
    FirBankAnalysis *window = calloc(1, sizeof *window);
    if (!window)
        return NULL;
    window->config = *config;
    window->kernels = fir_kernels(config->isa, FIR_F32);
    window->shape = shape;
    window->silence = shape.length;
    window->stride = 2 * (fir_round_up(shape.length, FIR_FOLD_TILE) + FIR_FOLD_TILE);
    window->history = fir_alloc(config->signals, window->stride * sizeof(float));
    window->batch = shape.length <= LONGEST_BATCHED ? FIR_FOLD_BATCH : 1;
    window->spectra = fir_alloc(window->batch, window->stride * sizeof(float));
    window->sums = fir_alloc(window->batch, window->stride * sizeof(float));
    bool whole = window->history && window->spectra && window->sums;
    for (size_t i = 0; i < 3; i++)
        whole = whole && (window->scratch[i] = fir_alloc(window->stride, sizeof(float)));
    whole = whole &&
            (window->forward = fir_bank_fft_new(window->kernels, FIR_FFT_FORWARD, shape.length));
    if (whole && !config->iq)
        whole = (window->real_forward = fir_fft_new(FIR_F32, FIR_FFT_REAL_FORWARD, shape.length));
    if (whole)
        return window;
    fir_bank_analysis_free(window);
    return NULL;
}

void fir_bank_analysis_free(FirBankAnalysis *window)
{
    if (!window)
        return;
    for (FirBankInverse *inverse = window->inverses, *next; inverse; inverse = next) {
        next = inverse->next;
        fir_bank_fft_free(inverse->fft);
        free(inverse);
    }
    fir_fft_free(window->real_forward);
    fir_bank_fft_free(window->forward);
    for (size_t i = 0; i < 3; i++)
        free(window->scratch[i]);
    free(window->sums);
    free(window->spectra);
    free(window->history);
    free(window);
}

const FirBankFft *fir_bank_analysis_inverse(FirBankAnalysis *window, unsigned decimation)
{
    FirBankInverse *inverse = window->inverses;
    while (inverse && inverse->decimation != decimation)
        inverse = inverse->next;
    if (inverse)
        return inverse->fft;

    FirBankFft *fft =
        fir_bank_fft_new(window->kernels, FIR_FFT_INVERSE, window->shape.length / decimation);
    inverse = fft ? malloc(sizeof *inverse) : NULL;
    if (!inverse) {
        fir_bank_fft_free(fft);
        return NULL;
    }
    *inverse = (FirBankInverse){decimation, fft, window->inverses};
    window->inverses = inverse;
    return fft;
}

void fir_bank_analysis_reset(FirBankAnalysis *window, uint64_t position)
{
    window->fill = position % fir_bank_shape_hop(window->shape);
    window->start = position - window->fill;
    window->silence = window->shape.length;
    for (unsigned signal = 0; signal < window->config.signals; signal++)
        memset(history_at(window, signal, 0), 0, bytes(window, held(window)));
}

void fir_bank_analysis_resume(FirBankAnalysis *window, const FirBankAnalysis *from)
{
    fir_bank_analysis_reset(window, from->start + from->fill);
    size_t frames = fir_min(held(window), held(from));
    if (from->silence >= frames)
        return;
    window->silence = from->silence;
    for (unsigned signal = 0; signal < window->config.signals; signal++) {
        memcpy(history_at(window, signal, held(window) - frames),
               history_at(from, signal, held(from) - frames), bytes(window, frames));
    }
}

static void gather(float *to, const float *from, size_t frames, size_t step, bool pairs)
{
    if (pairs) {
        for (size_t i = 0; i < frames; i++)
            memcpy(to + 2 * i, from + i * step, 2 * sizeof(float));
    } else {
        for (size_t i = 0; i < frames; i++)
            to[i] = from[i * step];
    }
}

size_t fir_bank_analysis_write(FirBankAnalysis *window, const float *input, size_t frames)
{
    const FirBankConfig *config = &window->config;
    frames = fir_min(frames, window->shape.length - held(window));
    if (!frames)
        return 0;
    for (unsigned signal = 0; signal < config->signals; signal++) {
        float *to = history_at(window, signal, held(window));
        if (!input) {
            memset(to, 0, bytes(window, frames));
            continue;
        }
        if (config->signals > 1) {
            gather(to, input + signal * width(window), frames, config->signals * width(window),
                   config->iq);
        }
        window->kernels->copy_finite(to, config->signals > 1 ? to : input, frames * width(window));
    }
    window->fill += frames;
    window->silence = input ? 0 : fir_min(window->silence + frames, window->shape.length);
    return frames;
}

bool fir_bank_analysis_is_silent(const FirBankAnalysis *window)
{
    return window->silence >= held(window);
}

void fir_bank_analysis_transform(FirBankAnalysis *window, unsigned signal)
{
    float *spectrum = window->spectra + window->block_count * window->stride;

    window->blocks[window->block_count++] =
        (FirBankBlock){window->start, window->start + window->fill, signal};
    memset(history_at(window, signal, held(window)), 0,
           bytes(window, window->shape.length - held(window)));
    if (window->config.iq) {
        fir_bank_fft_run(window->forward, history_at(window, signal, 0), spectrum);
    } else {
        fir_fft_run(window->real_forward, history_at(window, signal, 0), spectrum);
        window->kernels->bank->mirror(spectrum, window->shape.length);
    }
}

void fir_bank_analysis_advance(FirBankAnalysis *window)
{
    for (unsigned signal = 0; signal < window->config.signals; signal++) {
        memmove(history_at(window, signal, 0), history_at(window, signal, window->fill),
                bytes(window, window->shape.overlap));
    }
    window->start += window->fill;
    window->fill = 0;
}
