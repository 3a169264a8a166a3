/* SPDX-License-Identifier: LGPL-2.1-or-later */
#include "dsp/convolver/fftw-filter.h"

#include <string.h>

static void release_fft(void *fft)
{
    fir_fft_free(fft);
}

static FirFft *plan_fft(FirEngineContext *context, FirFftKind kind, size_t length)
{
    return fir_arena_adopt(&context->arena, fir_fft_new(context->kernels->precision, kind, length),
                           release_fft);
}

void fir_fftw_filter_init(FirFftwFilter *filter, FirEngineContext *context)
{
    const FirMatrix *matrix = &context->matrix;
    const size_t length = fir_fft_smooth_length(context->plan.transform_length);
    const size_t samples = fir_round_up(length + 2, fir_tile_samples(context->kernels));

    *filter = (FirFftwFilter){.context = context,
                              .length = length,
                              .tiles = samples / fir_tile_samples(context->kernels)};
    filter->forward = plan_fft(context, FIR_FFT_REAL_FORWARD, length);
    filter->inverse = plan_fft(context, FIR_FFT_REAL_INVERSE, length);
    filter->scratch = fir_engine_new_scratch(context, matrix->inputs + 2, samples);
    filter->spectra = fir_arena_alloc(&context->arena, matrix->filter_count, sizeof(void *));
    for (size_t i = 0; i < matrix->filter_count && !context->arena.failed; i++) {
        void *block = filter->scratch[0][0];

        filter->spectra[i] = fir_arena_alloc(&context->arena, samples, context->sample_size);
        memset(block, 0, samples * context->sample_size);
        context->kernels->from_taps(block, &matrix->filters[i], 1 / (double)length, false);
        if (filter->spectra[i])
            fir_fft_run(filter->forward, block, filter->spectra[i]);
    }
}

typedef struct {
    const FirFftwFilter *filter;
    FirPlanarSpan in;
    void *const *outputs;
    unsigned caller;
} Block;

static void filter_group(void *data, size_t index, unsigned thread)
{
    const Block *block = data;
    const FirFftwFilter *filter = block->filter;
    const FirEngineContext *context = filter->context;
    const FirMatrix *matrix = &context->matrix;
    void **spectra = filter->scratch[block->caller + thread];
    void *sum = spectra[matrix->inputs], *aligned = spectra[matrix->inputs + 1];

    FIR_FOR_CHANNELS(input, matrix->groups[index].inputs) {
        memcpy(aligned, fir_at(context, block->in.planes[input], block->in.first),
               filter->length * context->sample_size);
        fir_fft_run(filter->forward, aligned, spectra[input]);
    }
    FIR_FOR_CHANNELS(output, matrix->groups[index].outputs) {
        bool add = false;

        FIR_FOR_ENTRIES(entry, matrix, output) {
            context->kernels->multiply_pairs(sum, filter->spectra[entry->filter],
                                             spectra[entry->input], filter->tiles, add);
            add = true;
        }
        fir_fft_run(filter->inverse, sum, block->outputs[output]);
    }
}

void fir_fftw_filter_run(const FirFftwFilter *filter, FirPlanarSpan in, void *const *outputs,
                         unsigned thread, FirPool *pool)
{
    FIR_ASSERT(!pool || thread == 0);
    fir_pool_run(pool, filter->context->matrix.group_count, filter_group,
                 &(Block){filter, in, outputs, thread});
}
