/* SPDX-License-Identifier: LGPL-2.1-or-later */
#include "dsp/convolver/convolver.h"

#include <stdlib.h>
#include <string.h>

#include "dsp/convolver/cost-model.h"
#include "dsp/convolver/reblocker.h"
#include "dsp/core/denormals.h"

/* Stands for an unknown size of call: the mean of calls that vary. */
#define DEFAULT_CALL_FRAMES 999

struct FirConvolver {
    FirEngine *engine;
    FirEngineContext context;
    FirConvolverInfo info;
    FirConvolverConfig config; /* without its paths */
};

static FirCallSize known_size(FirCallSize calls)
{
    return calls.frames ? calls : (FirCallSize){DEFAULT_CALL_FRAMES, true};
}

static bool fft_size_is_usable(const FirConvolverConfig *config)
{
    if (!config->fft_size ||
        (config->method != FIR_METHOD_OVERLAP_ADD && config->method != FIR_METHOD_OVERLAP_SAVE))
        return true;
    for (size_t i = 0; i < config->path_count; i++) {
        if (config->paths[i].length > config->fft_size)
            return false;
    }
    return config->fft_size <= FIR_MAX_FFT_SIZE;
}

static FirStatus plan(const FirConvolverConfig *config, FirEngineContext *context,
                      FirConvolverInfo *info)
{
    FirConvolverConfig known = *config;

    FIR_ASSERT(config->inputs >= 1 && config->inputs <= FIR_MAX_CHANNELS);
    FIR_ASSERT(config->outputs >= 1 && config->outputs <= FIR_MAX_CHANNELS);
    FIR_ASSERT(fir_isa_available(config->isa));
    if (!fft_size_is_usable(config))
        return FIR_ERROR_FFT_SIZE;
    if (!fir_matrix_init(&context->matrix, config))
        return FIR_ERROR_MEMORY;

    known.calls = known_size(config->calls);
    context->kernels = fir_kernels(config->isa, config->precision);
    context->pool = config->pool;
    context->sample_size = fir_sample_size(config->precision);
    context->in_frame_size = config->inputs * context->sample_size;
    context->out_frame_size = config->outputs * context->sample_size;
    context->plan =
        config->plan ? *config->plan : fir_plan_choose(&known, &context->matrix, &fir_cost_model);
    *info = (FirConvolverInfo){
        .method = context->plan.method,
        .latency = context->plan.latency,
        .paths = context->matrix.entry_count,
        /* The other engines start their blocks afresh with every call. */
        .block = context->plan.latency || context->plan.stage_count ? context->plan.block : 1,
        .cost = context->plan.cost,
    };
    return FIR_OK;
}

FirStatus fir_convolver_plan(const FirConvolverConfig *config, FirConvolverInfo *info)
{
    FirEngineContext context = {0};
    FirStatus status = plan(config, &context, info);

    fir_matrix_clear(&context.matrix);
    return status;
}

static FirEngine *new_method(FirEngineContext *context)
{
    switch (context->plan.method) {
    case FIR_METHOD_OVERLAP_ADD:
    case FIR_METHOD_OVERLAP_SAVE:
        return fir_overlap_new(context);
    case FIR_METHOD_PARTITIONED:
        fir_matrix_measure(&context->matrix);
        return fir_partitioned_new(context);
    case FIR_METHOD_DIRECT:
        if (fir_filters_interleaved(&context->matrix, context->kernels))
            return fir_short_filter_new(context);
        return fir_time_domain_new(context);
    default:
        return fir_time_domain_new(context);
    }
}

static FirEngine *new_engine(FirEngineContext *context)
{
    const FirFloatMode mode = fir_float_mode_flush_denormals();
    FirEngine *engine = new_method(context);

    fir_float_mode_restore(mode);
    return engine && context->plan.latency ? fir_reblocker_new(context, engine) : engine;
}

FirStatus fir_convolver_new(const FirConvolverConfig *config, FirConvolver **convolver)
{
    FirConvolver *self = calloc(1, sizeof *self);
    FirStatus status = self ? plan(config, &self->context, &self->info) : FIR_ERROR_MEMORY;

    if (status == FIR_OK) {
        self->config = *config;
        self->config.paths = NULL;
        self->engine = new_engine(&self->context);
        status = self->engine ? FIR_OK : FIR_ERROR_MEMORY;
    }
    if (status != FIR_OK) {
        fir_convolver_free(self);
        self = NULL;
    }
    *convolver = self;
    return status;
}

void fir_convolver_free(FirConvolver *convolver)
{
    if (!convolver)
        return;
    fir_arena_clear(&convolver->context.arena);
    fir_matrix_clear(&convolver->context.matrix);
    free(convolver);
}

const FirConvolverInfo *fir_convolver_info(const FirConvolver *convolver)
{
    return &convolver->info;
}

double fir_convolver_cost_if_replanned(const FirConvolver *convolver, FirCallSize calls)
{
    const FirEngineContext *context = &convolver->context;
    FirConvolverConfig config = convolver->config;

    config.calls = known_size(calls);
    config.max_latency = context->plan.latency;

    const FirPlan other = fir_plan_choose(&config, &context->matrix, &fir_cost_model);
    const FirWorkload load =
        fir_workload(&fir_cost_model, &context->matrix, context->kernels, config.calls);
    const double now = fir_plan_cost(&load, &context->plan);

    return other.latency == context->plan.latency && now > 0 ? other.cost / now : 1;
}

void fir_convolver_process(FirConvolver *convolver, const void *in, void *out, size_t frames)
{
    if (frames == 0)
        return;

    const FirFloatMode mode = fir_float_mode_flush_denormals();
    convolver->engine->process(convolver->engine,
                               &(FirCall){in, out, frames, out ? convolver->context.pool : NULL});
    fir_float_mode_restore(mode);
}

void fir_convolver_peek(FirConvolver *convolver, void *out, size_t first, size_t frames)
{
    FIR_ASSERT(first + frames <= convolver->info.latency);
    if (frames == 0)
        return;

    const FirFloatMode mode = fir_float_mode_flush_denormals();
    fir_reblocker_peek(convolver->engine, out, first, frames);
    fir_float_mode_restore(mode);
}

void fir_convolver_reset(FirConvolver *convolver)
{
    fir_arena_zero_state(&convolver->context.arena);
}
