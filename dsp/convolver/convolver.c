/* SPDX-License-Identifier: LGPL-2.1-or-later */
#include "dsp/convolver/convolver.h"

#include <stdlib.h>
#include <string.h>

#include "dsp/convolver/cost-model.h"
#include "dsp/convolver/reblocker.h"
#include "dsp/core/denormals.h"

/* Stands for an unknown size of call: a usual one that fits no block. */
#define DEFAULT_CALL_FRAMES 999

struct FirConvolver {
    FirEngineContext setup;
    FirEngine *engine;
    FirChannelMask silent_outputs;
    FirConvolverInfo info;
    FirConvolverConfig config; /* without its paths */
};

static FirCallSize known_size(FirCallSize calls)
{
    return calls.frames ? calls : (FirCallSize){.frames = DEFAULT_CALL_FRAMES};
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

static FirStatus plan(const FirConvolverConfig *config, FirEngineContext *setup,
                      FirConvolverInfo *info)
{
    FirConvolverConfig known = *config;

    if (!fft_size_is_usable(config))
        return FIR_ERROR_FFT_SIZE;
    if (!fir_matrix_init(&setup->graph, config->paths, config->path_count))
        return FIR_ERROR_MEMORY;

    known.calls = known_size(config->calls);
    setup->kernels = fir_kernels(config->isa, config->precision);
    setup->pool = config->pool;
    setup->plan = fir_plan_choose(&known, &setup->graph);
    *info = (FirConvolverInfo){
        .method = setup->plan.method,
        .latency = setup->plan.latency,
        .paths = setup->graph.link_count,
        /* The other engines start their blocks afresh with every call. */
        .block = setup->plan.latency || setup->plan.stage_count ? setup->plan.block : 1,
        .cost = setup->plan.cost,
    };
    return FIR_OK;
}

FirStatus fir_convolver_plan(const FirConvolverConfig *config, FirConvolverInfo *info)
{
    FirEngineContext setup = {0};
    FirStatus status = plan(config, &setup, info);

    fir_matrix_clear(&setup.graph);
    return status;
}

static FirEngine *new_method(FirEngineContext *setup)
{
    switch (setup->plan.method) {
    case FIR_METHOD_OVERLAP_ADD:
        return fir_overlap_add_new(setup);
    case FIR_METHOD_OVERLAP_SAVE:
        return fir_overlap_save_new(setup);
    case FIR_METHOD_PARTITIONED:
        return fir_partitioned_new(setup);
    default:
        return fir_time_domain_new(setup);
    }
}

static FirEngine *new_engine(FirEngineContext *setup)
{
    const FirFloatMode mode = fir_float_mode_flush_denormals();
    FirEngine *engine = new_method(setup);

    fir_float_mode_restore(mode);
    return engine && setup->plan.latency ? fir_reblocker_new(setup, engine) : engine;
}

FirStatus fir_convolver_new(const FirConvolverConfig *config, FirConvolver **convolver)
{
    FirConvolver *self = calloc(1, sizeof *self);
    FirStatus status = self ? plan(config, &self->setup, &self->info) : FIR_ERROR_MEMORY;

    if (status == FIR_OK) {
        self->config = *config;
        self->config.paths = NULL;
        self->silent_outputs = (~(FirChannelMask)0 >> (FIR_MAX_CHANNELS - config->outputs)) &
                               ~self->setup.graph.linked.outputs;
        self->engine = new_engine(&self->setup);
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
    fir_arena_clear(&convolver->setup.arena);
    fir_matrix_clear(&convolver->setup.graph);
    free(convolver);
}

const FirConvolverInfo *fir_convolver_info(const FirConvolver *convolver)
{
    return &convolver->info;
}

double fir_convolver_cost_if_replanned(const FirConvolver *convolver, FirCallSize calls)
{
    const FirEngineContext *setup = &convolver->setup;
    FirConvolverConfig config = convolver->config;

    config.calls = known_size(calls);
    config.max_latency = setup->plan.latency;

    const FirPlan other = fir_plan_choose(&config, &setup->graph);
    const double now = fir_plan_cost(&setup->plan, &setup->graph, setup->kernels, config.calls);

    return other.latency == setup->plan.latency && now > 0 ? other.cost / now : 1;
}

static void write_silence(const FirConvolver *convolver, void *const *outputs, size_t frames)
{
    FIR_FOR_CHANNELS(output, outputs ? convolver->silent_outputs : 0)
        memset(outputs[output], 0, fir_bytes(&convolver->setup, frames));
}

void fir_convolver_process(FirConvolver *convolver, const void *const *inputs, void *const *outputs,
                           size_t frames)
{
    const FirFloatMode mode = fir_float_mode_flush_denormals();

    convolver->engine->process(
        convolver->engine,
        (FirCall){inputs, outputs, 0, frames, outputs ? convolver->setup.pool : NULL});
    write_silence(convolver, outputs, frames);
    fir_float_mode_restore(mode);
}

void fir_convolver_peek(FirConvolver *convolver, void *const *outputs, size_t first, size_t frames)
{
    if (frames == 0)
        return;

    const FirFloatMode mode = fir_float_mode_flush_denormals();
    fir_reblocker_peek(convolver->engine, outputs, first, frames);
    write_silence(convolver, outputs, frames);
    fir_float_mode_restore(mode);
}

void fir_convolver_reset(FirConvolver *convolver)
{
    fir_arena_zero_state(&convolver->setup.arena);
}
