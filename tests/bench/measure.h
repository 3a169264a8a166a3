/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* Times things against each other. They take turns in short slices, and each figure is the median
 * of its slices, so that a ratio holds on a machine whose speed wanders. */
#pragma once

#include <glib.h>
#include <stdbool.h>

#include "tests/bench/process.h"

G_BEGIN_DECLS

typedef struct BenchRunner BenchRunner;

/* The first member of whatever is to be timed. Zero what is not set. */
struct BenchRunner {
    /* Makes the next call's input, and returns how many samples that is. Not timed. */
    size_t (*prepare)(BenchRunner *runner);
    void (*run)(BenchRunner *runner);
    /* Releases what the runner holds, but not the runner. May be NULL. */
    void (*clear)(BenchRunner *runner);
    size_t cycle;  /* samples after which uneven work repeats; a slice is a whole number of them */
    bool threaded; /* other threads may still be busy when run() returns */

    /* What the last race found. */
    double cpu;    /* nanoseconds a sample, of all threads */
    double wall;   /* nanoseconds a sample, inside run() */
    GArray *calls; /* of double: nanoseconds inside each run(), in order */
};

typedef struct {
    unsigned rounds;
    double slice_seconds;
    size_t least_calls; /* in all rounds together */
    /* If not 0, calls start this many nanoseconds apart, and `cpu` means nothing. */
    double interval;
} BenchEffort;

#define BENCH_QUICK ((BenchEffort){.rounds = 7, .slice_seconds = 0.002})
#define BENCH_CAREFUL ((BenchEffort){.rounds = 15, .slice_seconds = 0.008})

/* Runners that are NULL are left out. */
void bench_race(BenchRunner *const *runners, size_t count, BenchEffort effort);

/* One call, and the nanoseconds inside run(). */
double bench_call(BenchRunner *runner);

/* The nanoseconds that this fraction of the last race's calls stayed within. */
double bench_percentile(const BenchRunner *runner, double fraction);

/* Each runner's `cpu` as a table cell that starts with '|'; a dash for one that is NULL. */
const char *bench_cpu_cells(BenchRunner *const *runners, size_t count);

/* Zeroed and aligned. Release with free(). */
float *bench_floats_new(size_t count);

/* For runners from g_malloc(). Takes NULL too. */
void bench_runner_free(BenchRunner *runner);
void bench_runners_free(BenchRunner *const *runners, size_t count);

/* These sort `values`. */
double bench_quantile(double *values, size_t count, double fraction);
double bench_median(double *values, size_t count);

/* Nanoseconds on the monotonic clock. */
double bench_now(void);

/* Nanoseconds of CPU that the process has used outside the calling thread. */
double bench_cpu_of_other_threads(void);

/* A quick run shows that all works, and gives rough figures. bench_race() shortens itself. */
void bench_set_quick(void);
bool bench_quick(void);

G_END_DECLS
