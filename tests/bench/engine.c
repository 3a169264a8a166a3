/* SPDX-License-Identifier: LGPL-2.1-or-later */
#include "tests/bench/engine.h"

#include <math.h>

#include "tests/bench/report.h"

#define CHECKS 64
#define CHECK_SPACING 263   /* frames */
#define MAX_ERROR_DB (-100) /* below full scale */
#define MAX_CYCLE 65536     /* frames */

static size_t prepare(BenchRunner *runner)
{
    BenchEngine *engine = bench_engine(runner);
    /* Knuth's multiplicative hash, cut to 11 bits. */
    size_t scattered = (guint32)(++engine->buffers * 2654435761U) >> 21;
    engine->frames = engine->job.frames == BENCH_VARYING ? scattered + 1 : engine->job.frames;
    engine->load(engine, engine->frames_in % BENCH_PERIOD);
    engine->frames_in += engine->frames;
    return engine->frames * engine->job.work->shape.inputs;
}

void *bench_engine_begin(size_t size, BenchJob job)
{
    if (job.frames > BENCH_MAX_FRAMES)
        bench_fail("a buffer has at most %d frames", BENCH_MAX_FRAMES);
    BenchEngine *engine = g_malloc0(size);
    engine->job = job;
    engine->runner.prepare = prepare;
    /* No partition is longer than this, so a slice of this length holds each one's work. */
    size_t cycle = MIN((size_t)1 << g_bit_storage(job.work->shape.taps - 1), MAX_CYCLE);
    engine->runner.cycle = cycle * job.work->shape.inputs;
    engine->start_time = bench_now();
    return engine;
}

void bench_engine_start(BenchEngine *engine)
{
    engine->start_time = bench_now() - engine->start_time;
    engine->start_time += bench_call(&engine->runner);
}

void bench_engine_output(BenchEngine *engine, const float *const *channels, size_t stride,
                         size_t frames)
{
    const BenchWork *work = engine->job.work;
    for (; engine->checks_left > 0 && engine->next_check < engine->frames_out + frames;
         engine->checks_left--, engine->next_check += CHECK_SPACING) {
        for (unsigned channel = 0; channel < work->shape.outputs; channel++) {
            size_t frame = engine->next_check - engine->delay;
            double exact = engine->unfiltered
                               ? work->planes[channel][frame % BENCH_PERIOD]
                               : bench_work_expect(work, channel, frame, engine->first_filter);
            double error =
                channels[channel][(engine->next_check - engine->frames_out) * stride] - exact;
            engine->squared_error += error * error;
        }
    }
    engine->frames_out += frames;
}

void bench_engine_check(BenchEngine *engine)
{
    const BenchShape *shape = &engine->job.work->shape;
    engine->next_check = MAX(engine->frames_out, shape->taps + engine->delay);
    engine->checks_left = CHECKS;
    engine->squared_error = 0;

    size_t patience = engine->frames_in + 32 * (shape->taps + BENCH_MAX_FRAMES);
    while (engine->checks_left > 0) {
        if (engine->frames_in > patience)
            bench_fail("%s gives no output at %zu taps", engine->setting, shape->taps);
        bench_call(&engine->runner);
    }
    double error_db = 10 * log10(engine->squared_error / CHECKS / shape->outputs);
    if (!(error_db < MAX_ERROR_DB))
        bench_fail("%s is wrong at %zu taps, %u channels and %zu frames: the error is %.0f dB",
                   engine->setting, shape->taps, shape->inputs, engine->job.frames, error_db);
    if (engine->frames_in - engine->frames_out > engine->job.max_latency)
        bench_fail("%s holds back %zu frames, and may hold %zu", engine->setting,
                   engine->frames_in - engine->frames_out, engine->job.max_latency);
}
