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
    size_t width; /* the engine's frames in one of the caller's */
    FirEngineContext context;
    FirMatrix matrix;
    FirPlan plan;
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

/* Clear the matrix whatever this returns. */
static FirStatus make_plan(const FirConvolverConfig *config, FirMatrix *matrix, FirPlan *plan,
                           FirConvolverInfo *info)
{
    FirConvolverConfig known = *config;

    FIR_ASSERT(config->inputs >= 1 && config->inputs <= FIR_MAX_CHANNELS);
    FIR_ASSERT(config->outputs >= 1 && config->outputs <= FIR_MAX_CHANNELS);
    FIR_ASSERT(fir_isa_available(config->isa));
    if (!fft_size_is_usable(config))
        return FIR_ERROR_FFT_SIZE;
    if (!fir_matrix_init(matrix, config))
        return FIR_ERROR_MEMORY;

    known.calls = known_size(config->calls);
    *plan = config->plan ? *config->plan : fir_plan_choose(&known, matrix, &fir_cost_model);
    *info = (FirConvolverInfo){
        .method = plan->method,
        .latency = plan->latency,
        .paths = matrix->entry_count,
        /* The other engines start their blocks afresh with every call. */
        .block = plan->latency || plan->stage_count ? plan->block : 1,
        .cost = plan->cost,
    };
    return FIR_OK;
}

FirStatus fir_convolver_plan(const FirConvolverConfig *config, FirConvolverInfo *info)
{
    FirMatrix matrix = {0};
    FirPlan plan;
    FirStatus status = make_plan(config, &matrix, &plan, info);

    fir_matrix_clear(&matrix);
    return status;
}

static void init_context(FirConvolver *self)
{
    FirEngineContext *context = &self->context;

    context->kernels = fir_kernels(self->config.isa, self->config.precision);
    context->pool = self->config.pool;
    context->matrix = self->matrix.stereo && fir_plan_has_stages(&self->plan, context->kernels)
                          ? fir_matrix_as_mono(&self->matrix)
                          : self->matrix;
    self->width = context->matrix.width;
    context->plan = fir_plan_scaled(&self->plan, self->width);
    context->sample_size = fir_sample_size(self->config.precision);
    context->in_frame_size = context->matrix.inputs * context->sample_size;
    context->out_frame_size = context->matrix.outputs * context->sample_size;
}

static FirEngine *new_method(FirEngineContext *context)
{
    switch (context->plan.method) {
    case FIR_METHOD_OVERLAP_ADD:
    case FIR_METHOD_OVERLAP_SAVE:
        return fir_overlap_new(context);
    case FIR_METHOD_PARTITIONED:
        return fir_partitioned_new(context);
    case FIR_METHOD_DIRECT:
        if (fir_filters_interleaved(&context->matrix, context->kernels))
            return fir_short_filter_new(context);
        return fir_time_domain_new(context);
    default:
        return fir_time_domain_new(context);
    }
}

static FirEngine *new_engine(FirConvolver *self)
{
    const FirFloatMode mode = fir_float_mode_flush_denormals();
    FirEngineContext *context = &self->context;

    if (self->plan.method == FIR_METHOD_PARTITIONED)
        fir_matrix_measure(&self->matrix);
    init_context(self);

    FirEngine *engine = new_method(context);

    fir_float_mode_restore(mode);
    return engine && context->plan.latency ? fir_reblocker_new(context, engine) : engine;
}

FirStatus fir_convolver_new(const FirConvolverConfig *config, FirConvolver **convolver)
{
    FirConvolver *self = calloc(1, sizeof *self);
    FirStatus status =
        self ? make_plan(config, &self->matrix, &self->plan, &self->info) : FIR_ERROR_MEMORY;

    if (status == FIR_OK) {
        self->config = *config;
        self->config.paths = NULL;
        self->engine = new_engine(self);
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
    fir_matrix_clear(&convolver->matrix);
    free(convolver);
}

const FirConvolverInfo *fir_convolver_info(const FirConvolver *convolver)
{
    return &convolver->info;
}

double fir_convolver_cost_if_replanned(const FirConvolver *convolver, FirCallSize calls)
{
    const FirMatrix *matrix = &convolver->matrix;
    const FirPlan *plan = &convolver->plan;
    FirConvolverConfig config = convolver->config;

    config.calls = known_size(calls);
    config.max_latency = plan->latency;

    const FirPlan other = fir_plan_choose(&config, matrix, &fir_cost_model);
    const FirWorkload load =
        fir_workload(&fir_cost_model, matrix, convolver->context.kernels, config.calls);
    const double now = fir_plan_cost(&load, plan);

    return other.latency == plan->latency && now > 0 ? other.cost / now : 1;
}

void fir_convolver_process(FirConvolver *convolver, const void *in, void *out, size_t frames)
{
    if (frames == 0)
        return;

    const FirFloatMode mode = fir_float_mode_flush_denormals();
    convolver->engine->process(convolver->engine, &(FirCall){in, out, frames * convolver->width,
                                                             out ? convolver->context.pool : NULL});
    fir_float_mode_restore(mode);
}

void fir_convolver_peek(FirConvolver *convolver, void *out, size_t first, size_t frames)
{
    FIR_ASSERT(first + frames <= convolver->info.latency);
    if (frames == 0)
        return;

    const FirFloatMode mode = fir_float_mode_flush_denormals();
    fir_reblocker_peek(convolver->engine, out, first * convolver->width, frames * convolver->width);
    fir_float_mode_restore(mode);
}

void fir_convolver_reset(FirConvolver *convolver)
{
    fir_arena_zero_state(&convolver->context.arena);
}
