/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* The element beside the other convolvers: F32 at 48 kHz, default properties. All rows of a table
 * run in one race, so that they compare with each other on a machine whose speed wanders. */
#include <math.h>

#include "tests/bench/chart.h"
#include "tests/bench/lanes.h"
#include "tests/bench/machine.h"
#include "tests/bench/report.h"
#include "tests/bench/sections.h"

#define STARTS 3

/* The published tables that a row is in. The terminal has all rows. */
enum {
    IN_CPU = 1,
    IN_RESOURCES = 2,
    IN_README = 4,
};

typedef struct {
    const char *title;
    const char *suffix; /* of the case's name */
    BenchShape shape;   /* without the taps */
    size_t max_latency;
} Kind;

static const Kind stereo = {"stereo", "", {.inputs = 2}, 0};
static const Kind shared = {
    "stereo, mono IR", "/mono-ir", {.inputs = 2, .routing = BENCH_SHARED}, 0};
static const Kind offline = {"stereo, `max-latency` 2 s", "", {.inputs = 2}, 2 * BENCH_RATE};
static const Kind true_stereo = {
    "true stereo", "/true-stereo", {.inputs = 2, .outputs = 2, .routing = BENCH_MATRIX}, 0};
static const Kind binaural = {
    "7.1 to binaural", "/binaural", {.inputs = 8, .outputs = 2, .routing = BENCH_MATRIX}, 0};

typedef struct {
    const Kind *kind;
    size_t taps, frames;
    double less_cpu; /* the target as a factor, or 0 */
    unsigned tables;
} Row;

static const Row rows[] = {
    {&stereo, 8, 2048, 10, IN_CPU},
    {&shared, 8, 2048, 10, 0},
    {&stereo, 64, 2048, 5, IN_CPU | IN_README},
    {&shared, 64, 2048, 5, 0},
    {&stereo, 2048, 256, 2, 0},
    {&stereo, 2048, 480, 2, IN_CPU | IN_README},
    {&stereo, 65536, 64, 5, IN_CPU},
    {&stereo, 65536, 256, 4, IN_CPU},
    {&stereo, 65536, 480, 3, IN_CPU | IN_RESOURCES | IN_README},
    {&stereo, 65536, 1024, 4, 0},
    {&stereo, 480000, 256, 4, IN_CPU | IN_RESOURCES | IN_README},
    {&offline, 144000, 8192, 2, IN_CPU | IN_RESOURCES},
    {&true_stereo, 65536, 480, 0, IN_CPU},
    {&binaural, 512, 480, 0, IN_CPU},
    {&binaural, 16384, 480, 0, IN_CPU},
};
#define ROWS G_N_ELEMENTS(rows)

static double cpu_of(const BenchRunner *runner)
{
    return runner ? runner->cpu : NAN;
}

static const char *describe(const Row *row, unsigned table)
{
    return bench_text("%s%s|%zu|%zu", row->tables & table ? "" : "~", row->kind->title, row->taps,
                      row->frames);
}

static void report_resources(BenchTable *table, const Row *row, BenchJob job)
{
    static const size_t lanes[] = {OURS, ZITA, AFIR};
    const char *time_cells = "", *memory_cells = "";
    size_t starts = bench_quick() ? 1 : STARTS;
    for (size_t i = 0; i < G_N_ELEMENTS(lanes); i++) {
        double times[STARTS], bytes[STARTS];
        for (size_t start = 0; start < starts; start++) {
            double before = bench_resident();
            BenchRunner *runner = bench_lane_new(lanes[i], job, BENCH_LEAST_CPU);
            times[start] = runner ? bench_engine(runner)->start_time : NAN;
            bytes[start] = runner ? bench_resident() - before : NAN;
            bench_runner_free(runner);
        }
        time_cells =
            bench_text("%s|%s", time_cells, bench_number(bench_median(times, starts) / 1e6));
        /* Small blocks fill pages that are resident already, so a finer figure would be noise. */
        memory_cells =
            bench_text("%s|%.1f", memory_cells, fmax(bench_median(bytes, starts), 0) / 1e6);
    }
    bench_table_row(table, "%s%s%s", describe(row, IN_RESOURCES), time_cells, memory_cells);
}

static void report_cpu(BenchTable *table, BenchTable *summary, const Row *row,
                       BenchRunner *const *lanes)
{
    double figures[RIVAL_LANES];
    bench_cpu_figures(lanes, figures);
    bench_table_row(table, "%s|%s|%s%s|%s", describe(row, IN_CPU), bench_comparison(figures),
                    bench_verdict(figures, row->less_cpu),
                    bench_cpu_cells(lanes + RIVAL_LANES, LANES - RIVAL_LANES),
                    bench_rival_settings(lanes));
    if (row->tables & IN_README)
        bench_table_row(summary, "%zu|%zu|%s", row->taps, row->frames, bench_comparison(figures));
}

void bench_targets(void)
{
    BenchTable *cpu = bench_table_new(
        "targets-cpu",
        bench_text("stream|taps|frames|%s|target|~`audiofirfilter`|~VOLK|~partitions",
                   bench_cpu_heading()));
    BenchTable *summary = bench_table_new(
        "targets-summary", bench_text("taps|frames a buffer|%s", bench_cpu_heading()));
    BenchTable *resources = bench_table_new(
        "targets-resources",
        "stream|taps|frames|start-up: firconvolve, ms|zita-convolver|`afir`|memory: "
        "firconvolve, MB|zita-convolver|`afir`");
    BenchWork *works[ROWS] = {0};
    BenchRunner *lanes[ROWS * LANES] = {0};
    for (size_t i = 0; i < ROWS; i++) {
        const Row *row = &rows[i];
        if (!bench_wanted("%zu/%zu%s", row->taps, row->frames, row->kind->suffix))
            continue;
        BenchShape shape = row->kind->shape;
        shape.taps = row->taps;
        works[i] = bench_work_new(shape);
        BenchJob job = {works[i], row->frames, row->kind->max_latency};
        bench_line_up(lanes + i * LANES, LANES, job, BENCH_LEAST_CPU);
    }
    bench_race(lanes, ROWS * LANES, BENCH_CAREFUL);
    for (size_t i = 0; i < ROWS; i++)
        if (works[i])
            report_cpu(cpu, summary, &rows[i], lanes + i * LANES);
    bench_runners_free(lanes, ROWS * LANES);

    for (size_t i = 0; i < ROWS; i++) {
        if (works[i] && works[i]->shape.routing == BENCH_PER_CHANNEL)
            report_resources(resources, &rows[i],
                             (BenchJob){works[i], rows[i].frames, rows[i].kind->max_latency});
        g_clear_pointer(&works[i], bench_work_free);
    }
    bench_table_end(cpu);
    bench_table_end(resources);
    bench_table_end_excerpt(
        summary,
        bench_text("CPU nanoseconds a sample for stereo F32 on one %s core with %s, beside %s, "
                   "each at its best setting for the same latency. The factor is against the "
                   "better of these two, and says nothing of other convolvers.",
                   bench_processor_name(), bench_kernels_name(), bench_rival_versions()));
}

void bench_length(void)
{
    enum {
        FRAMES = 256,
        POINTS = 9,
        LATE = LANES,
        SERIES
    };
    double x[POINTS], y[SERIES][POINTS];
    size_t points = 0;
    BenchTable *table =
        bench_table_new("length", "taps|firconvolve, ns|with AVX2|zita-convolver|`afir`|"
                                  "`audiofirfilter`|VOLK|`audiofirfilter`, late");
    BenchWork *works[POINTS];
    BenchRunner *lanes[POINTS * SERIES];
    for (size_t taps = 8; taps < (size_t)8 << 2 * POINTS; taps *= 4) {
        if (!bench_wanted("%zu", taps))
            continue;
        works[points] = bench_work_new((BenchShape){.taps = taps, .inputs = 2});
        BenchJob job = {.work = works[points], .frames = FRAMES};
        BenchRunner **row = lanes + points++ * SERIES;
        bench_line_up(row, LANES, job, BENCH_LEAST_CPU);
        row[LATE] = bench_with_peers() ? bench_audiofirfilter_new(job, true) : NULL;
    }
    bench_race(lanes, points * SERIES, (BenchEffort){.rounds = 11, .slice_seconds = 0.004});

    for (size_t point = 0; point < points; point++) {
        BenchRunner **row = lanes + point * SERIES;
        for (size_t lane = 0; lane < SERIES; lane++)
            y[lane][point] = cpu_of(row[lane]);
        x[point] = (double)works[point]->shape.taps;
        bench_table_row(table, "%.0f%s", x[point], bench_cpu_cells(row, SERIES));
        bench_runners_free(row, SERIES);
        bench_work_free(works[point]);
    }
    bench_table_end(table);
    if (points < POINTS)
        return;

    BenchSeries series[SERIES];
    for (size_t lane = 0; lane < SERIES; lane++)
        series[lane] =
            (BenchSeries){lane == LATE ? "audiofirfilter, late" : bench_lane_name(lane), y[lane]};
    bench_chart_draw(
        &(BenchChart){.block = "length-chart",
                      .file = "cost-over-length.svg",
                      .title = "CPU cost over filter length: stereo, 256 frames a buffer",
                      .x_label = "taps",
                      .y_label = "nanoseconds a sample",
                      .log_x = true,
                      .x = x,
                      .points = POINTS,
                      .series = series,
                      .series_count = SERIES});
}
