/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* Streams that play in real time. The thread sleeps between buffers, so each finds cold caches. */
#include <math.h>

#include "tests/bench/lanes.h"
#include "tests/bench/report.h"
#include "tests/bench/sections.h"

#define PACED_ROUNDS 5
#define PACED_SLICE 32768 /* frames: a whole number of anyone's largest partition here */
#define SWAP_FRAMES 256
#define SWAPS 9

static void sleep_until(double time)
{
    g_usleep((gulong)(fmax(time - bench_now(), 0) / 1e3));
}

/* Nanoseconds a sample: the time inside each call, plus the CPU of other threads. That leaves out
 * the sleeping and waking of this thread, which the host pays with any convolver. */
static double play_paced(BenchRunner *runner, size_t frames)
{
    const BenchEngine *engine = bench_engine(runner);
    size_t first = engine->frames_in;
    double start = bench_now(), others = bench_cpu_of_other_threads(), inside = 0;
    while (engine->frames_in - first < frames) {
        inside += bench_call(runner);
        sleep_until(start + (double)bench_time_of(engine->frames_in - first));
    }
    others = bench_cpu_of_other_threads() - others;
    return (inside + others) / (double)(engine->frames_in - first) / engine->job.work->shape.inputs;
}

static void race_paced(BenchRunner *const *lanes)
{
    size_t slice = bench_quick() ? PACED_SLICE / 8 : PACED_SLICE;
    double costs[RIVAL_LANES][PACED_ROUNDS];
    for (size_t round = 0; round < PACED_ROUNDS; round++)
        for (size_t lane = 0; lane < RIVAL_LANES; lane++)
            costs[lane][round] = lanes[lane] ? play_paced(lanes[lane], slice) : NAN;
    for (size_t lane = 0; lane < RIVAL_LANES; lane++)
        if (lanes[lane])
            lanes[lane]->cpu = bench_median(costs[lane], PACED_ROUNDS);
}

void bench_paced(void)
{
    static const struct {
        size_t taps, frames;
    } rows[] = {{2048, 480}, {65536, 480}};

    BenchTable *table = bench_table_new("paced", bench_text("taps|frames|%s", bench_cpu_heading()));
    for (size_t i = 0; i < G_N_ELEMENTS(rows); i++) {
        if (!bench_wanted("%zu/%zu", rows[i].taps, rows[i].frames))
            continue;
        g_autoptr(BenchWork) work = bench_work_new((BenchShape){.taps = rows[i].taps, .inputs = 2});
        BenchRunner *lanes[RIVAL_LANES];
        bench_line_up(lanes, RIVAL_LANES, (BenchJob){work, rows[i].frames, 0}, BENCH_LEAST_CPU);
        race_paced(lanes);
        bench_table_row(table, "%zu|%zu|%s", rows[i].taps, rows[i].frames,
                        bench_cpu_comparison(lanes));
        bench_runners_free(lanes, RIVAL_LANES);
    }
    bench_table_end(table);
}

/* Plays until the new filter has faded in. Returns the nanoseconds until it took effect, and raises
 * *slowest to those of the slowest buffer. */
static double swap_filter(BenchRunner *runner, double *slowest)
{
    const double interval = 1e9 * SWAP_FRAMES / BENCH_RATE, fade = 100e6, patience = 10e9;
    BenchRig *rig = bench_rig(runner);
    bench_rig_took_filter(rig);

    double start = bench_now(), effect = INFINITY;
    g_object_set(rig->element, "ir", bench_engine(runner)->job.work->file, NULL);
    for (size_t buffer = 0; (double)buffer * interval < effect + fade; buffer++) {
        sleep_until(start + (double)buffer * interval);
        *slowest = fmax(*slowest, bench_call(runner));
        if (bench_rig_took_filter(rig))
            effect = bench_now() - start;
        if (bench_now() - start > patience)
            bench_fail("the new filter does not take effect");
    }
    return effect;
}

void bench_swap(void)
{
    static const size_t lengths[] = {65536, 480000};
    const double duration = 1e6 * SWAP_FRAMES / BENCH_RATE;
    const size_t swaps = bench_quick() ? 1 : SWAPS;
    BenchTable *table = bench_table_new(
        "swap", "taps|until it takes effect, ms|slowest buffer, us|a buffer lasts, us|target");
    for (size_t i = 0; i < G_N_ELEMENTS(lengths); i++) {
        if (!bench_wanted("%zu", lengths[i]))
            continue;
        g_autoptr(BenchWork) work = bench_work_new((BenchShape){.taps = lengths[i], .inputs = 2});
        BenchRunner *runner = bench_element_new((BenchJob){work, SWAP_FRAMES, 0}, "");
        double effects[SWAPS], slowest = 0;
        for (size_t swap = 0; swap < swaps; swap++)
            effects[swap] = swap_filter(runner, &slowest);
        bench_engine_check(bench_engine(runner));
        bench_table_row(table, "%zu|%s|%s|%.0f|%s", lengths[i],
                        bench_number(bench_median(effects, swaps) / 1e6),
                        bench_number(slowest / 1e3), duration,
                        bench_target(slowest / 1e3 < duration, "in time"));
        bench_runner_free(runner);
    }
    bench_table_end(table);
}
