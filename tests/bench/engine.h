/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* A convolver, ours or a peer's, as a runner that is fed a BenchWork and whose output is checked.
 * Its samples are those of the input: frames times channels. */
#pragma once

#include "dsp/core/cpu.h"
#include "tests/bench/measure.h"
#include "tests/bench/rig.h"

G_BEGIN_DECLS

#define BENCH_VARYING 0 /* as a number of frames: 1 to 2048, another in each buffer */

typedef struct {
    const BenchWork *work;
    size_t frames;      /* of a buffer */
    size_t max_latency; /* frames that may be held back */
} BenchJob;

typedef struct BenchEngine BenchEngine;

struct BenchEngine {
    BenchRunner runner;
    BenchJob job;
    const char *setting; /* for the report */
    /* Takes the next buffer: `frames` from `offset` of the work's input. Not timed. */
    void (*load)(BenchEngine *engine, size_t offset);
    size_t frames;
    size_t delay;      /* frames of silence that the output starts with */
    bool first_filter; /* it has one filter for all channels, whatever the work says */
    bool unfiltered;   /* its output should be its input */

    double start_time; /* nanoseconds from nothing to the end of the first buffer */

    size_t buffers, frames_in, frames_out;
    size_t next_check, checks_left;
    double squared_error;
};

/* Each of these gives an engine that has run for the filter's length, with the right output. */

/* The firconvolve element, through its pads. `properties` are as in gst-launch-1.0. */
BenchRunner *bench_element_new(BenchJob job, const char *properties);
/* The same with FIRCONVOLVE_ISA set. */
BenchRunner *bench_element_new_at(BenchJob job, const char *properties, FirIsa isa);
/* Without FFT it adds no latency; with it, several times the filter's length. */
BenchRunner *bench_audiofirfilter_new(BenchJob job, bool fft);
/* GStreamer's `identity`: what any element costs. */
BenchRunner *bench_identity_new(BenchJob job);
/* `smallest` and `largest` are partition sizes. */
BenchRunner *bench_zita_new(BenchJob job, size_t smallest, size_t largest, bool vector_mode);
BenchRunner *bench_afir_new(BenchJob job, size_t smallest, size_t largest);
BenchRunner *bench_volk_new(BenchJob job);

static inline BenchEngine *bench_engine(BenchRunner *runner)
{
    return (BenchEngine *)runner;
}

/* The rig of a runner that is an element, and a string from the `stats` of a firconvolve. */
BenchRig *bench_rig(BenchRunner *runner);
const char *bench_element_stat(BenchRunner *runner, const char *field);

/* The options that make afir convolve at unity gain, with these partition sizes. */
const char *bench_afir_options(size_t smallest, size_t largest);

/* Runs on until enough of the output has been compared, and fails unless it is right. */
void bench_engine_check(BenchEngine *engine);

/* A new kind of engine calls begin, sets itself up, and then calls start and check. */

/* `size` is that of the struct which starts with the engine. */
void *bench_engine_begin(size_t size, BenchJob job);
void bench_engine_start(BenchEngine *engine);

/* From run(): the next output, as one pointer a channel with samples `stride` apart. */
void bench_engine_output(BenchEngine *engine, const float *const *channels, size_t stride,
                         size_t frames);

G_END_DECLS
