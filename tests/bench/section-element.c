/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* The element against itself, from one situation to another. */
#include <math.h>

#include "tests/bench/engine.h"
#include "tests/bench/report.h"
#include "tests/bench/sections.h"

#define FRAMES 256
#define LIVE_FRAMES 480
#define MAX_SHAPES 5

static const size_t typical_lengths[] = {64, 65536};

/* Gives each shape's CPU in nanoseconds a frame. */
static void race_shapes(const BenchShape *shapes, size_t count, size_t frames, double *cpu)
{
    BenchWork *works[MAX_SHAPES];
    BenchRunner *lanes[MAX_SHAPES];
    for (size_t i = 0; i < count; i++) {
        works[i] = bench_work_new(shapes[i]);
        lanes[i] = bench_element_new((BenchJob){.work = works[i], .frames = frames}, "");
    }
    bench_race(lanes, count, BENCH_CAREFUL);
    for (size_t i = 0; i < count; i++) {
        cpu[i] = lanes[i]->cpu * shapes[i].inputs;
        bench_runner_free(lanes[i]);
        bench_work_free(works[i]);
    }
}

void bench_scaling(void)
{
    static const BenchShape shapes[] = {{.taps = 48000, .inputs = 2},
                                        {.taps = 480000, .inputs = 2}};
    BenchTable *table =
        bench_table_new("scaling", "frames|48000 taps, ns|480000 taps|ratio|target");
    for (size_t frames = 64; frames <= 1024; frames *= 4) {
        if (!bench_wanted("%zu", frames))
            continue;
        double cpu[2];
        race_shapes(shapes, 2, frames, cpu);
        bench_table_row(table, "%zu|%s|%s|%.2f|%s", frames, bench_number(cpu[0] / 2),
                        bench_number(cpu[1] / 2), cpu[1] / cpu[0],
                        bench_target(cpu[1] < 2.5 * cpu[0], "2.5"));
    }
    bench_table_end(table);
}

/* The bytes that the element holds once it has played the filter's length. */
static double memory_in_use(size_t taps, size_t frames)
{
    g_autoptr(BenchWork) work = bench_work_new((BenchShape){.taps = taps, .inputs = 2});
    double before = bench_resident();
    BenchRunner *runner = bench_element_new((BenchJob){.work = work, .frames = frames}, "");
    double bytes = bench_resident() - before;
    bench_runner_free(runner);
    return bytes;
}

void bench_memory(void)
{
    static const size_t lengths[] = {1, 48000, 144000, 1440000};
    const size_t last = G_N_ELEMENTS(lengths) - 1;
    BenchTable *table =
        bench_table_new("memory", "frames|1 tap, MB|48000 taps|144000|1440000|bytes for each "
                                  "further tap and channel|constant, MB|target");
    memory_in_use(1, FRAMES); /* loads the plugin */
    for (size_t frames = 64; frames <= 1024; frames *= 4) {
        if (!bench_wanted("%zu", frames))
            continue;
        double bytes[G_N_ELEMENTS(lengths)], constant = 0;
        const char *cells = "";
        for (size_t i = 0; i <= last; i++) {
            bytes[i] = memory_in_use(lengths[i], frames);
            cells = bench_text("%s|%s", cells, bench_number(bytes[i] / 1e6));
        }
        double slope = (bytes[last] - bytes[1]) / (double)(lengths[last] - lengths[1]);
        for (size_t i = 0; i <= last; i++)
            constant = fmax(constant, bytes[i] - slope * (double)lengths[i]);
        bench_table_row(table, "%zu%s|%s|%s|%s", frames, cells, bench_number(slope / 2),
                        bench_number(constant / 1e6), bench_target(slope / 2 < 32, "32 bytes"));
    }
    bench_table_end(table);
}

void bench_sharing(void)
{
    BenchTable *table =
        bench_table_new("sharing", "taps|one filter, ns a frame|a second on the same "
                                   "input adds|stereo pair|true stereo|ratio");
    for (size_t taps = 2048; taps <= 65536; taps *= 32) {
        if (!bench_wanted("%zu", taps))
            continue;
        const BenchShape shapes[] = {
            {.taps = taps, .inputs = 1},
            {.taps = taps, .inputs = 1, .outputs = 2, .routing = BENCH_MATRIX},
            {.taps = taps, .inputs = 2},
            {.taps = taps, .inputs = 2, .outputs = 2, .routing = BENCH_MATRIX},
        };
        double cpu[G_N_ELEMENTS(shapes)];
        race_shapes(shapes, G_N_ELEMENTS(shapes), FRAMES, cpu);
        bench_table_row(table, "%zu|%s|%s|%s|%s|%.2f", taps, bench_number(cpu[0]),
                        bench_number(cpu[1] - cpu[0]), bench_number(cpu[2]), bench_number(cpu[3]),
                        cpu[3] / cpu[2]);
    }
    bench_table_end(table);
}

void bench_silence(void)
{
    BenchTable *table = bench_table_new(
        "silence", "taps|noise, ns|zeros|GAP buffers|denormal input|denormal taps|target");
    for (size_t i = 0; i < G_N_ELEMENTS(typical_lengths); i++) {
        if (!bench_wanted("%zu", typical_lengths[i]))
            continue;
        BenchShape shapes[MAX_SHAPES];
        double cpu[MAX_SHAPES];
        for (BenchSignal signal = BENCH_NOISE; signal <= BENCH_DENORMAL_TAPS; signal++)
            shapes[signal] =
                (BenchShape){.taps = typical_lengths[i], .inputs = 2, .signal = signal};
        race_shapes(shapes, MAX_SHAPES, FRAMES, cpu);

        const char *cells = "";
        for (size_t k = 0; k < MAX_SHAPES; k++)
            cells = bench_text("%s|%s", cells, bench_number(cpu[k] / 2));
        double denormal = fmax(cpu[BENCH_DENORMAL_INPUT], cpu[BENCH_DENORMAL_TAPS]);
        bench_table_row(table, "%zu%s|%s", typical_lengths[i], cells,
                        bench_target(denormal <= 1.1 * cpu[BENCH_NOISE], "denormals within 10%%"));
    }
    bench_table_end(table);
}

/* Bypasses a filter that has played, and waits for the fade. */
static BenchRunner *bypassed_new(BenchJob job)
{
    BenchRunner *runner = bench_element_new(job, "");
    g_object_set(bench_rig(runner)->element, "bypass", TRUE, NULL);
    for (size_t frame = 0; frame < BENCH_RATE / 2; frame += job.frames)
        bench_call(runner);
    bench_engine(runner)->unfiltered = true;
    bench_engine_check(bench_engine(runner));
    return runner;
}

void bench_bypass(void)
{
    static const size_t lengths[] = {2048, 65536};
    BenchTable *table =
        bench_table_new("bypass", "taps|playing, ns|bypassed|GAP buffers|`identity`");
    for (size_t i = 0; i < G_N_ELEMENTS(lengths); i++) {
        if (!bench_wanted("%zu", lengths[i]))
            continue;
        BenchShape shape = {.taps = lengths[i], .inputs = 2};
        g_autoptr(BenchWork) noise = bench_work_new(shape);
        shape.signal = BENCH_GAPS;
        g_autoptr(BenchWork) gaps = bench_work_new(shape);
        BenchJob job = {.work = noise, .frames = LIVE_FRAMES};
        BenchRunner *lanes[] = {bench_element_new(job, ""), bypassed_new(job),
                                bench_element_new((BenchJob){gaps, LIVE_FRAMES, 0}, ""),
                                bench_identity_new(job)};
        bench_race(lanes, G_N_ELEMENTS(lanes), BENCH_CAREFUL);
        bench_table_row(table, "%zu%s", lengths[i], bench_cpu_cells(lanes, G_N_ELEMENTS(lanes)));
        bench_runners_free(lanes, G_N_ELEMENTS(lanes));
    }
    bench_table_end(table);
}

void bench_threads(void)
{
    static const struct {
        const char *method;
        size_t taps;
        unsigned channels;
        size_t frames;
        double target;
        bool published;
    } rows[] = {
        {"direct", 512, 1, 32768, 1.6, false},  {"direct", 512, 1, 4096, 0.95, false},
        {"direct", 512, 1, 256, 0.95, false},   {"auto", 144000, 8, 16384, 1.6, true},
        {"auto", 144000, 8, 1024, 0.95, true},  {"auto", 144000, 8, 64, 0.95, false},
        {"auto", 144000, 1, 65536, 0.95, true}, {"auto", 65536, 2, 256, 0.95, true},
    };
    BenchTable *table = bench_table_new(
        "threads",
        "~method|taps|channels|frames|one thread, elapsed ns|two threads|speed-up|target");
    for (size_t i = 0; i < G_N_ELEMENTS(rows); i++) {
        if (!bench_wanted("%zu/%u/%zu", rows[i].taps, rows[i].channels, rows[i].frames))
            continue;
        g_autoptr(BenchWork) work =
            bench_work_new((BenchShape){.taps = rows[i].taps, .inputs = rows[i].channels});
        BenchJob job = {.work = work, .frames = rows[i].frames};
        BenchRunner *lanes[2];
        for (size_t k = 0; k < 2; k++)
            lanes[k] = bench_element_new(
                job, bench_text("method=%s n-threads=%zu", rows[i].method, k + 1));
        lanes[1]->threaded = true;
        bench_race(lanes, 2, BENCH_CAREFUL);
        double gain = lanes[0]->wall / lanes[1]->wall;
        bench_table_row(table, "%s%s|%zu|%u|%zu|%s|%s|%.2fx|%s", rows[i].published ? "" : "~",
                        rows[i].method, rows[i].taps, rows[i].channels, rows[i].frames,
                        bench_number(lanes[0]->wall), bench_number(lanes[1]->wall), gain,
                        bench_target(gain >= rows[i].target, "%gx", rows[i].target));
        bench_runners_free(lanes, 2);
    }
    bench_table_end(table);
}
