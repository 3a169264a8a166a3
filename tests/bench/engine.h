/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* A convolver, ours or a peer's, as a runner that is fed a BenchWork and whose output is checked.
 * Its samples are those of the input: frames times channels. */
#pragma once

#include "dsp/convolver/convolver.h"
#include "dsp/kernels/kernels.h"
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

    double start_time; /* nanoseconds from nothing to the end of the first buffer */
    double memory;     /* bytes of heap that it held then */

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
/* A FirConvolver, without the element around it. */
BenchRunner *bench_convolver_new(BenchJob job, FirMethod method, FirIsa isa, size_t fft_size);
/* One entry of a kernel table, on input that has its history in front of it. */
BenchRunner *bench_kernel_new(BenchJob job, FirFilterKernel *kernel, const char *name);
BenchRunner *bench_zita_new(BenchJob job, size_t smallest, size_t largest, bool vector_mode);
BenchRunner *bench_afir_new(BenchJob job, size_t smallest, size_t largest);
BenchRunner *bench_volk_new(BenchJob job);

static inline BenchEngine *bench_engine(BenchRunner *runner)
{
    return (BenchEngine *)runner;
}

/* Of a runner that is an element. */
BenchRig *bench_rig(BenchRunner *runner);

/* Nanoseconds from nothing to the first buffer out of firconvolve, had the IR file this rate. */
double bench_element_start_time(BenchJob job, int ir_rate);

/* Runs on until enough of the output has been compared, and fails unless it is right. */
void bench_engine_check(BenchEngine *engine);

/* For those who write an engine: begin, set it up, start, check. */

/* `size` is that of the struct which starts with the engine. */
void *bench_engine_begin(size_t size, BenchJob job);
void bench_engine_start(BenchEngine *engine);

/* From run(): the next output, as one pointer a channel with samples `stride` apart. */
void bench_engine_output(BenchEngine *engine, const float *const *channels, size_t stride,
                         size_t frames);

G_END_DECLS
