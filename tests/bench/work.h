/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* The filters and the input that every convolver in a race is given, and the exact answer.
 *
 * The input is noise that repeats after BENCH_PERIOD frames. So it takes little of the caches from
 * the convolvers, and an exact output sample takes no more products than that at any length. Works
 * with the same signal and number of inputs have the same input. The soak test uses them too. */
#pragma once

#include <glib.h>
#include <stdbool.h>

G_BEGIN_DECLS

#define BENCH_RATE 48000
#define BENCH_PERIOD 4099 /* a prime, so that no block size hides a misplaced block */
#define BENCH_MAX_FRAMES 65536
#define BENCH_MAX_CHANNELS 8

typedef enum {
    BENCH_PER_CHANNEL, /* each channel has a filter of its own */
    BENCH_SHARED,      /* one filter for all channels */
    BENCH_MATRIX,      /* a filter from each input to each output */
} BenchRouting;

typedef enum {
    BENCH_NOISE,
    BENCH_ZEROS,
    BENCH_GAPS, /* zeros, flagged as such */
    BENCH_DENORMAL_INPUT,
    BENCH_DENORMAL_TAPS,
} BenchSignal;

typedef struct {
    size_t taps;
    unsigned inputs;
    unsigned outputs; /* for BENCH_MATRIX; else it is set to `inputs` */
    BenchRouting routing;
    BenchSignal signal;
} BenchShape;

typedef struct {
    BenchShape shape;
    unsigned filter_count;
    float *filters; /* one after the other, each of unit energy */
    /* From any place in the first period, BENCH_MAX_FRAMES can be read without wrapping. */
    float *planes[BENCH_MAX_CHANNELS];
    float *interleaved;
    double *folded; /* each filter, wrapped around the period */
    char *file;     /* the filters as a WAV file at BENCH_RATE */
} BenchWork;

BenchWork *bench_work_new(BenchShape shape);
void bench_work_free(BenchWork *work);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(BenchWork, bench_work_free)

/* The number of the filter from `input` to `output`, or -1. */
int bench_work_filter(const BenchWork *work, unsigned input, unsigned output);

/* Writes the filters to a WAV file that claims this rate. The caller removes and frees it. */
char *bench_work_write(const BenchWork *work, int rate);

/* The exact output, from frame `taps` on. With `first_filter`, that one stands in for all. */
double bench_work_expect(const BenchWork *work, unsigned output, size_t frame, bool first_filter);

G_END_DECLS
