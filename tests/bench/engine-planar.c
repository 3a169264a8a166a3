/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* The engines that read and write plain arrays: our FirConvolver, and bare filter kernels. */
#include "tests/bench/engine-planar.h"

#include <stdlib.h>
#include <string.h>
#include <volk/volk.h>

#include "tests/bench/report.h"

typedef struct {
    BenchEngine engine;
    size_t history; /* frames kept in front of each input */
    float *inputs[BENCH_MAX_CHANNELS];
    float *outputs[BENCH_MAX_CHANNELS];
    FirConvolver *convolver;
    FirFilterKernel *kernel;
    float *reversed[BENCH_MAX_CHANNELS];
} Planar;

static float *new_samples(size_t count)
{
    return bench_floats_new(count + FIR_KERNEL_PADDING);
}

static void load(BenchEngine *engine, size_t offset)
{
    Planar *self = (Planar *)engine;
    size_t start = (offset + BENCH_PERIOD - self->history % BENCH_PERIOD) % BENCH_PERIOD;
    for (unsigned channel = 0; channel < engine->job.work->shape.inputs; channel++)
        memcpy(self->inputs[channel], engine->job.work->planes[channel] + start,
               (self->history + engine->frames) * sizeof(float));
}

static void clear(BenchRunner *runner)
{
    Planar *self = (Planar *)runner;
    fir_convolver_free(self->convolver);
    for (unsigned channel = 0; channel < BENCH_MAX_CHANNELS; channel++) {
        free(self->inputs[channel]);
        free(self->outputs[channel]);
        free(self->reversed[channel]);
    }
}

static Planar *begin(BenchJob job, size_t history)
{
    g_assert(job.frames != BENCH_VARYING && history + job.frames <= BENCH_MAX_FRAMES);
    Planar *self = bench_engine_begin(sizeof *self, job);
    self->engine.load = load;
    self->engine.runner.clear = clear;
    self->history = history;
    for (unsigned channel = 0; channel < job.work->shape.inputs; channel++)
        self->inputs[channel] = new_samples(history + job.frames);
    for (unsigned channel = 0; channel < job.work->shape.outputs; channel++)
        self->outputs[channel] = new_samples(job.frames);
    return self;
}

static void give_output(Planar *self)
{
    bench_engine_output(&self->engine, (const float *const *)self->outputs, 1, self->engine.frames);
}

static BenchRunner *finish(Planar *self)
{
    bench_engine_start(&self->engine);
    bench_engine_check(&self->engine);
    return &self->engine.runner;
}

static void run_convolver(BenchRunner *runner)
{
    Planar *self = (Planar *)runner;
    fir_convolver_process(self->convolver, self->inputs[0], self->outputs[0], self->engine.frames);
    give_output(self);
}

static FirConvolver *new_convolver(const BenchWork *work, FirConvolverConfig config)
{
    const BenchShape *shape = &work->shape;
    g_assert(shape->inputs == 1 && shape->outputs == 1);
    g_autofree double *taps = g_new(double, shape->taps);
    for (size_t k = 0; k < shape->taps; k++)
        taps[k] = work->filters[k];

    config.paths = &(FirPath){.taps = taps, .length = shape->taps};
    config.path_count = config.inputs = config.outputs = 1;
    FirConvolver *convolver;
    if (fir_convolver_new(&config, &convolver) != FIR_OK)
        bench_fail("cannot make a convolver of %zu taps", shape->taps);
    return convolver;
}

BenchRunner *bench_convolver_new(BenchJob job, FirMethod method, FirIsa isa, size_t fft_size)
{
    Planar *self = begin(job, 0);
    self->engine.setting = bench_text("method %d with %s", method, fir_isa_name(isa));
    self->engine.runner.run = run_convolver;
    self->convolver = new_convolver(job.work, (FirConvolverConfig){.precision = FIR_F32,
                                                                   .isa = isa,
                                                                   .method = method,
                                                                   .max_latency = job.max_latency,
                                                                   .fft_size = fft_size,
                                                                   .calls.frames = job.frames});
    const FirConvolverInfo *info = fir_convolver_info(self->convolver);
    self->engine.delay = info->latency;
    if (info->method != FIR_METHOD_PARTITIONED)
        self->engine.runner.cycle = info->block * job.work->shape.inputs;
    return finish(self);
}

static void run_kernel(BenchRunner *runner)
{
    Planar *self = (Planar *)runner;
    const BenchShape *shape = &self->engine.job.work->shape;
    for (unsigned channel = 0; channel < shape->inputs; channel++)
        self->kernel(self->outputs[channel], self->inputs[channel], self->reversed[channel],
                     shape->taps, self->engine.frames, false);
    give_output(self);
}

BenchRunner *bench_kernel_new(BenchJob job, FirFilterKernel *kernel, const char *name)
{
    const BenchWork *work = job.work;
    size_t taps = work->shape.taps;
    Planar *self = begin(job, taps - 1);
    self->engine.setting = name;
    self->engine.runner.run = run_kernel;
    self->engine.runner.cycle = 0;
    self->kernel = kernel;
    for (unsigned channel = 0; channel < work->shape.inputs; channel++) {
        const float *filter = work->filters + bench_work_filter(work, channel, channel) * taps;
        self->reversed[channel] = new_samples(taps);
        for (size_t k = 0; k < taps; k++)
            self->reversed[channel][k] = filter[taps - 1 - k];
    }
    return finish(self);
}

static void filter_with_volk(void *out, const void *in, const void *taps, size_t length,
                             size_t frames, G_GNUC_UNUSED bool add)
{
    for (size_t i = 0; i < frames; i++)
        volk_32f_x2_dot_prod_32f_u((float *)out + i, (const float *)in + i, taps, length);
}

BenchRunner *bench_volk_new(BenchJob job)
{
    return bench_kernel_new(job, filter_with_volk, "dot product");
}
