/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* The time that 99.9% of the buffers stay within, beside the other convolvers. */
#include <math.h>

#include "tests/bench/chart.h"
#include "tests/bench/lanes.h"
#include "tests/bench/report.h"
#include "tests/bench/sections.h"

#define PERCENTILE 0.999
#define PERCENTILE_BUFFERS 10000
#define REPLAYS 3
#define REPLAY_BUFFERS 2048
#define WARM_UP_BUFFERS 256
#define CHART_BUFFERS 128

typedef struct {
    size_t taps, frames;
    double target; /* as a factor */
    bool charted;
} Row;

static const Row rows[] = {
    {65536, 64, 4, false},   {65536, 256, 4, true},   {65536, 480, 3, false},
    {65536, 1024, 3, false}, {480000, 256, 3, false},
};

static double microseconds(const BenchRunner *runner, double fraction)
{
    return runner ? bench_percentile(runner, fraction) / 1e3 : NAN;
}

/* In a live stream zita-convolver's threads have the time between buffers to themselves. */
static double paced_percentile(BenchJob job)
{
    BenchRunner *zita = bench_peer_new(BENCH_ZITA, job, BENCH_LEAST_CPU);
    bench_race(&zita, 1, BENCH_QUICK);
    double busy = zita->cpu * (double)job.frames * job.work->shape.inputs;
    BenchEffort effort = {
        .rounds = 1, .slice_seconds = 1e-3, .least_calls = PERCENTILE_BUFFERS / 2};
    effort.interval = 3 * busy;
    bench_race(&zita, 1, effort);
    double result = microseconds(zita, PERCENTILE);
    bench_runner_free(zita);
    return result;
}

typedef struct {
    BenchRunner runner;
    double nanoseconds;
} Steady;

static size_t prepare_steady(G_GNUC_UNUSED BenchRunner *runner)
{
    return 1;
}

static void run_steady(BenchRunner *runner)
{
    double end = bench_now() + ((Steady *)runner)->nanoseconds;
    while (bench_now() < end)
        continue;
}

/* A loop that takes our mean time on every call. What it shows beyond that is the system's
 * interrupts, the floor of this measurement. */
static BenchRunner *steady_new(BenchRunner *ours, BenchJob job)
{
    bench_race(&ours, 1, BENCH_QUICK);
    Steady *steady = g_new(Steady, 1);
    *steady = (Steady){{.prepare = prepare_steady, .run = run_steady},
                       ours->wall * (double)job.frames * job.work->shape.inputs};
    return &steady->runner;
}

static void race(BenchTable *table, const Row *row, BenchJob job)
{
    BenchRunner *lanes[RIVAL_LANES + 1];
    bench_line_up(lanes, RIVAL_LANES, job, BENCH_LEAST_PERCENTILE);
    lanes[RIVAL_LANES] = steady_new(lanes[OURS], job);
    BenchEffort effort = BENCH_CAREFUL;
    effort.least_calls = PERCENTILE_BUFFERS;
    bench_race(lanes, RIVAL_LANES + 1, effort);

    double times[RIVAL_LANES + 1];
    for (size_t lane = 0; lane <= RIVAL_LANES; lane++)
        times[lane] = microseconds(lanes[lane], PERCENTILE);
    double paced = lanes[ZITA] ? paced_percentile(bench_engine(lanes[ZITA])->job) : NAN;
    bench_table_row(table, "%zu|%zu|%s|%s|%s|%s|%s|%s", row->taps, row->frames,
                    bench_comparison(times), bench_verdict(times, row->target), bench_number(paced),
                    bench_number(times[RIVAL_LANES]), bench_number(microseconds(lanes[OURS], 0.5)),
                    bench_rival_settings(lanes));
    bench_runners_free(lanes, RIVAL_LANES + 1);
}

static void draw(const Row *row, double times[RIVAL_LANES][REPLAY_BUFFERS])
{
    double x[CHART_BUFFERS];
    for (size_t i = 0; i < CHART_BUFFERS; i++)
        x[i] = (double)i;
    BenchSeries series[RIVAL_LANES];
    for (size_t lane = 0; lane < RIVAL_LANES; lane++)
        series[lane] = (BenchSeries){bench_lane_name(lane), times[lane]};
    bench_chart_draw(&(BenchChart){
        .block = "slowest-chart",
        .file = "time-per-buffer.svg",
        .title = bench_text("Time for each buffer: stereo, %zu taps, %zu frames a buffer",
                            row->taps, row->frames),
        .x_label = "buffer",
        .y_label = "microseconds",
        .x = x,
        .points = CHART_BUFFERS,
        .series = series,
        .series_count = G_N_ELEMENTS(series)});
}

/* Interrupts hit other buffers each time, while a convolver's own peaks come back in place. */
static void replay(BenchTable *table, const Row *row, BenchJob job)
{
    static double times[RIVAL_LANES][REPLAY_BUFFERS];
    for (size_t pass = 0; pass < (bench_quick() ? 1 : REPLAYS); pass++) {
        BenchRunner *lanes[RIVAL_LANES];
        bench_line_up(lanes, RIVAL_LANES, job, BENCH_LEAST_PERCENTILE);
        for (size_t lane = 0; lane < RIVAL_LANES; lane++) {
            for (size_t i = 0; lanes[lane] && i < WARM_UP_BUFFERS; i++)
                bench_call(lanes[lane]);
            for (size_t i = 0; i < REPLAY_BUFFERS; i++) {
                double time = lanes[lane] ? bench_call(lanes[lane]) / 1e3 : NAN;
                times[lane][i] = pass == 0 ? time : fmin(times[lane][i], time);
            }
        }
        bench_runners_free(lanes, RIVAL_LANES);
    }
    if (row->charted && bench_with_peers())
        draw(row, times);

    double peak[RIVAL_LANES];
    for (size_t lane = 0; lane < RIVAL_LANES; lane++)
        peak[lane] = bench_quantile(times[lane], REPLAY_BUFFERS, PERCENTILE);
    bench_table_row(table, "%zu|%zu|%s", row->taps, row->frames, bench_comparison(peak));
}

void bench_slowest(void)
{
    BenchTable *raw = bench_table_new(
        "slowest",
        bench_text("taps|frames|%s|target|zita-convolver, paced|floor|~our median|~partitions",
                   bench_comparison_heading("us", "shorter")));
    BenchTable *replayed =
        bench_table_new("slowest-replayed", bench_text("without interrupts: taps|frames|%s",
                                                       bench_comparison_heading("us", "shorter")));
    for (const Row *row = rows; row < rows + G_N_ELEMENTS(rows); row++) {
        if (!bench_wanted("%zu/%zu", row->taps, row->frames))
            continue;
        g_autoptr(BenchWork) work = bench_work_new((BenchShape){.taps = row->taps, .inputs = 2});
        BenchJob job = {.work = work, .frames = row->frames};
        race(raw, row, job);
        replay(replayed, row, job);
    }
    bench_table_end(raw);
    bench_table_end(replayed);
}
