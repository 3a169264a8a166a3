/* SPDX-License-Identifier: LGPL-2.1-or-later */
#include "tests/bench/work.h"

#include <glib/gstdio.h>
#include <math.h>
#include <sndfile.h>

#define INPUT_FRAMES (BENCH_PERIOD + BENCH_MAX_FRAMES)
#define DENORMAL 1e-39
#define INPUT_STEPS                                                                                \
    4096 /* to one standard deviation, so that 16 bits hold half the input exactly */

/* Uniform noise of unit power. */
static double noise(GRand *random)
{
    return (g_rand_int(random) / 2147483648.0 - 1) * sqrt(3);
}

static void make_filters(BenchWork *work, GRand *random)
{
    size_t taps = work->shape.taps;
    double level = work->shape.signal == BENCH_DENORMAL_TAPS ? DENORMAL : 1 / sqrt((double)taps);
    work->filters = g_malloc_n(work->filter_count * taps, sizeof(float));
    work->folded = g_malloc0_n(work->filter_count, sizeof(double[BENCH_PERIOD]));
    for (size_t filter = 0; filter < work->filter_count; filter++) {
        for (size_t k = 0; k < taps; k++) {
            float tap = (float)(level * noise(random));
            work->filters[filter * taps + k] = tap;
            work->folded[filter * BENCH_PERIOD + k % BENCH_PERIOD] += tap;
        }
    }
}

static void make_input(BenchWork *work, GRand *random)
{
    BenchSignal signal = work->shape.signal;
    bool silent = signal == BENCH_ZEROS || signal == BENCH_GAPS;
    double level = signal == BENCH_DENORMAL_INPUT ? DENORMAL : 0.25;
    size_t channels = work->shape.inputs;
    work->interleaved = g_malloc_n(channels * INPUT_FRAMES, sizeof(float));
    for (size_t channel = 0; channel < channels; channel++) {
        float *plane = work->planes[channel] = g_new0(float, INPUT_FRAMES);
        for (size_t i = 0; i < BENCH_PERIOD && !silent; i++)
            plane[i] = (float)(level * round(noise(random) * INPUT_STEPS) / INPUT_STEPS);
        for (size_t i = 0; i < INPUT_FRAMES; i++)
            work->interleaved[i * channels + channel] = plane[i] = plane[i % BENCH_PERIOD];
    }
}

BenchWork *bench_work_new(BenchShape shape)
{
    if (shape.routing != BENCH_MATRIX)
        shape.outputs = shape.inputs;
    g_assert(shape.taps > 0 && MAX(shape.inputs, shape.outputs) <= BENCH_MAX_CHANNELS);

    BenchWork *work = g_new0(BenchWork, 1);
    work->shape = shape;
    work->filter_count = bench_work_filter(work, shape.inputs - 1, shape.outputs - 1) + 1;
    g_autoptr(GRand) random = g_rand_new_with_seed(1);
    make_input(work, random);
    make_filters(work, random);
    work->file = bench_work_write(work, BENCH_RATE);
    return work;
}

void bench_work_free(BenchWork *work)
{
    g_remove(work->file);
    g_free(work->file);
    for (unsigned channel = 0; channel < work->shape.inputs; channel++)
        g_free(work->planes[channel]);
    g_free(work->interleaved);
    g_free(work->filters);
    g_free(work->folded);
    g_free(work);
}

int bench_work_filter(const BenchWork *work, unsigned input, unsigned output)
{
    if (work->shape.routing == BENCH_MATRIX)
        return (int)(input * work->shape.outputs + output);
    if (input != output)
        return -1;
    return work->shape.routing == BENCH_SHARED ? 0 : (int)input;
}

char *bench_work_write(const BenchWork *work, int rate)
{
    size_t taps = work->shape.taps, count = work->filter_count;
    g_autofree float *frames = g_malloc_n(taps * count, sizeof(float));
    for (size_t filter = 0; filter < count; filter++)
        for (size_t k = 0; k < taps; k++)
            frames[k * count + filter] = work->filters[filter * taps + k];

    char *path = g_build_filename(g_get_tmp_dir(), "firconvolve-XXXXXX.wav", NULL);
    SF_INFO info = {
        .samplerate = rate, .channels = (int)count, .format = SF_FORMAT_WAV | SF_FORMAT_FLOAT};
    SNDFILE *file = sf_open_fd(g_mkstemp(path), SFM_WRITE, &info, SF_TRUE);
    if (!file || sf_writef_float(file, frames, (sf_count_t)taps) != (sf_count_t)taps)
        g_error("cannot write %s: %s", path, sf_strerror(file));
    sf_close(file);
    return path;
}

double bench_work_expect(const BenchWork *work, unsigned output, size_t frame, bool first_filter)
{
    double sum = 0;
    for (unsigned input = 0; input < work->shape.inputs; input++) {
        int filter = bench_work_filter(work, input, output);
        if (filter < 0)
            continue;
        const double *taps = work->folded + (first_filter ? 0 : (size_t)filter * BENCH_PERIOD);
        const float *newest = work->planes[input] + BENCH_PERIOD + frame % BENCH_PERIOD;
        for (size_t k = 0; k < MIN(work->shape.taps, BENCH_PERIOD); k++)
            sum += taps[k] * *(newest - k);
    }
    return sum;
}
