/* SPDX-License-Identifier: LGPL-2.1-or-later */
#include "tests/bench/measure.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>
#include <time.h>

#include "tests/bench/report.h"

#define MAX_ROUNDS 64
#define ALIGNMENT 64 /* bytes: the widest vector */

typedef struct {
    size_t samples; /* of a slice */
    double cpu[MAX_ROUNDS];
    double wall[MAX_ROUNDS];
} Lane;

static bool quick;

void bench_set_quick(void)
{
    quick = true;
}

bool bench_quick(void)
{
    return quick;
}

static double read_clock(clockid_t clock)
{
    static time_t origin; /* subtracted, so that a double resolves single nanoseconds */
    struct timespec time;
    clock_gettime(clock, &time);
    if (clock == CLOCK_MONOTONIC) {
        origin = origin ? origin : time.tv_sec;
        time.tv_sec -= origin;
    }
    return (double)time.tv_sec * 1e9 + (double)time.tv_nsec;
}

double bench_now(void)
{
    return read_clock(CLOCK_MONOTONIC);
}

double bench_cpu_of_other_threads(void)
{
    double own = read_clock(CLOCK_THREAD_CPUTIME_ID);
    return read_clock(CLOCK_PROCESS_CPUTIME_ID) - own;
}

static int compare(const void *a, const void *b)
{
    double left = *(const double *)a, right = *(const double *)b;
    return (left > right) - (left < right);
}

double bench_quantile(double *values, size_t count, double fraction)
{
    qsort(values, count, sizeof *values, compare);
    return values[MIN(count - 1, (size_t)(fraction * (double)count))];
}

double bench_median(double *values, size_t count)
{
    return bench_quantile(values, count, 0.5);
}

double bench_percentile(const BenchRunner *runner, double fraction)
{
    g_autofree double *calls = g_memdup2(runner->calls->data, runner->calls->len * sizeof(double));
    return bench_quantile(calls, runner->calls->len, fraction);
}

/* The nanoseconds that reading the clock adds to a measurement. */
static double clock_cost(void)
{
    static double cost = -1;
    if (cost < 0) {
        double gaps[101];
        for (size_t i = 0; i < G_N_ELEMENTS(gaps); i++) {
            double start = bench_now();
            gaps[i] = bench_now() - start;
        }
        cost = bench_median(gaps, G_N_ELEMENTS(gaps));
    }
    return cost;
}

static double time_run(BenchRunner *runner)
{
    double start = bench_now();
    runner->run(runner);
    double end = bench_now();
    return fmax(end - start - clock_cost(), 1);
}

double bench_call(BenchRunner *runner)
{
    runner->prepare(runner);
    return time_run(runner);
}

/* Makes calls for at least `samples`; returns how many it was, and adds their time to *inside. */
static size_t run_for(BenchRunner *runner, size_t samples, double interval, double *inside)
{
    size_t done = 0;
    double due = bench_now();
    while (done < samples) {
        done += runner->prepare(runner);
        while (interval > 0 && bench_now() < due)
            continue;
        due += interval;
        double time = time_run(runner);
        g_array_append_val(runner->calls, time);
        *inside += time;
    }
    return done;
}

static void let_threads_finish(const BenchRunner *runner)
{
    if (runner->threaded)
        g_usleep(1000);
}

static size_t slice_samples(BenchRunner *runner, BenchEffort effort)
{
    size_t cycle = MAX(runner->cycle, 1), samples = 0;
    double inside = 0;
    while (inside < effort.slice_seconds * 1e9 / 8)
        samples += run_for(runner, cycle, 0, &inside);
    let_threads_finish(runner);

    double calls = fmax(effort.slice_seconds * 1e9 / inside * runner->calls->len,
                        (double)effort.least_calls / effort.rounds);
    return cycle * (size_t)ceil(calls * (double)samples / runner->calls->len / (double)cycle);
}

static void run_slice(BenchRunner *runner, Lane *lane, unsigned round, double interval)
{
    /* Warms the caches again, since the runner before this one has used them. */
    double inside = 0;
    guint recorded = runner->calls->len;
    run_for(runner, lane->samples / 8 + 1, interval, &inside);
    g_array_set_size(runner->calls, recorded);

    inside = 0;
    double cpu = read_clock(CLOCK_PROCESS_CPUTIME_ID), start = bench_now();
    double samples = (double)run_for(runner, lane->samples, interval, &inside);
    double outside = bench_now() - start - inside;
    cpu = read_clock(CLOCK_PROCESS_CPUTIME_ID) - cpu;

    lane->cpu[round] = (cpu - outside) / samples;
    lane->wall[round] = inside / samples;
    let_threads_finish(runner);
}

void bench_race(BenchRunner *const *runners, size_t count, BenchEffort effort)
{
    g_assert(effort.rounds > 0 && effort.rounds <= MAX_ROUNDS);
    if (quick) {
        effort.rounds = MIN(effort.rounds, 3);
        effort.slice_seconds /= 4;
        effort.least_calls /= 10;
    }
    g_autofree Lane *lanes = g_new0(Lane, count);
    for (size_t i = 0; i < count; i++) {
        if (!runners[i])
            continue;
        if (!runners[i]->calls)
            runners[i]->calls = g_array_new(FALSE, FALSE, sizeof(double));
        g_array_set_size(runners[i]->calls, 0);
        lanes[i].samples = slice_samples(runners[i], effort);
        g_array_set_size(runners[i]->calls, 0);
    }
    for (unsigned round = 0; round < effort.rounds; round++)
        for (size_t i = 0; i < count; i++)
            if (runners[i])
                run_slice(runners[i], &lanes[i], round, effort.interval);
    for (size_t i = 0; i < count; i++) {
        if (!runners[i])
            continue;
        runners[i]->cpu = bench_median(lanes[i].cpu, effort.rounds);
        runners[i]->wall = bench_median(lanes[i].wall, effort.rounds);
    }
}

const char *bench_cpu_cells(BenchRunner *const *runners, size_t count)
{
    const char *cells = "";
    for (size_t i = 0; i < count; i++)
        cells = bench_text("%s|%s", cells, bench_number(runners[i] ? runners[i]->cpu : NAN));
    return cells;
}

float *bench_floats_new(size_t count)
{
    void *floats;
    if (posix_memalign(&floats, ALIGNMENT, count * sizeof(float)) != 0)
        bench_fail("out of memory");
    return memset(floats, 0, count * sizeof(float));
}

void bench_runner_free(BenchRunner *runner)
{
    if (!runner)
        return;
    if (runner->clear)
        runner->clear(runner);
    if (runner->calls)
        g_array_unref(runner->calls);
    g_free(runner);
}

void bench_runners_free(BenchRunner *const *runners, size_t count)
{
    for (size_t i = 0; i < count; i++)
        bench_runner_free(runners[i]);
}
