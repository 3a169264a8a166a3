/* SPDX-License-Identifier: LGPL-2.1-or-later */
#include <glib/gstdio.h>
#include <math.h>

#include "tests/soak/growth.h"
#include "tests/soak/soak.h"
#include "tests/soak/stream.h"

#define CHANGES_A_DAY 10000
#define SLOT ((guint64)24 * 3600 * BENCH_RATE / CHANGES_A_DAY) /* frames for each change */
#define ERROR_LIMIT_DB (-115)
#define CHANGES_TO_JUDGE_MEMORY 1000

static const BenchShape shapes[] = {
    /* Each stage ends on this one, whose memory does not depend on the recent buffer sizes. */
    {.taps = 5, .inputs = 2, .routing = BENCH_SHARED},
    {.taps = 48000, .inputs = 2},
    {.taps = 100, .inputs = 2},
    {.taps = 3000, .inputs = 2, .routing = BENCH_SHARED},
    {.taps = 20000, .inputs = 2, .outputs = 2, .routing = BENCH_MATRIX},
    {.taps = 96000, .inputs = 2},
};
#define FILTERS G_N_ELEMENTS(shapes)

typedef struct {
    SoakStream stream;
    BenchWork *works[FILTERS];
    char *other_rate; /* a file that needs resampling */
    guint64 frames;   /* to play in all */
    bool seeking;
    unsigned changes, seeks;
    double worst_error_db;
} Run;

static bool one_in(Run *run, int chances)
{
    return g_rand_int_range(run->stream.random, 0, chances) == 0;
}

static void maybe_seek(Run *run)
{
    if (!run->seeking || !one_in(run, 5))
        return;
    soak_stream_seek_anywhere(&run->stream);
    run->seeks++;
}

/* Some seeks fall into the loading, and some into the fade. */
static void change_filter(Run *run, const char *file)
{
    g_object_set(run->stream.rig.element, "ir", file, NULL);
    maybe_seek(run);
    soak_stream_await_filter(&run->stream);
    maybe_seek(run);
    run->changes++;
}

static void play_slot(Run *run, const BenchWork *work)
{
    SoakStream *stream = &run->stream;
    if (one_in(run, 20))
        change_filter(run, run->other_rate);
    change_filter(run, work->file);
    stream->work = work;
    if (one_in(run, 20))
        g_object_set(stream->rig.element, "ir", "/dev/null/no-such-file.wav", NULL);
    run->worst_error_db = fmax(run->worst_error_db, soak_stream_check(stream, ERROR_LIMIT_DB));

    guint64 end = MIN(run->changes * SLOT, run->frames);
    g_assert_true(soak_stream_play(stream, end - MIN(end, stream->played)));
}

static SoakMemory play_stage(Run *run, unsigned last_change)
{
    run->worst_error_db = -INFINITY;
    while (run->changes + 1 < last_change)
        play_slot(run, run->works[g_rand_int_range(run->stream.random, 1, FILTERS)]);
    play_slot(run, run->works[0]);

    bench_rig_took_filter(&run->stream.rig);
    SoakMemory memory = soak_memory_now();
    g_print("%6.2f %8u %6u %10.1f %9u %9.0f %12.1f\n",
            (double)run->stream.played / BENCH_RATE / 3600, run->changes, run->seeks,
            run->worst_error_db, (unsigned)run->stream.worst_drift, memory.heap / 1e3,
            memory.resident / 1e6);
    return memory;
}

void soak_endurance(double hours)
{
    Run run = {.frames = (guint64)(hours * 3600 * BENCH_RATE)};
    for (size_t i = 0; i < FILTERS; i++)
        run.works[i] = bench_work_new(shapes[i]);
    run.other_rate = bench_work_write(run.works[3], 44100);
    soak_stream_init(&run.stream, "firconvolve", run.works[0]);
    g_object_set(run.stream.rig.element, "ir", run.works[0]->file, NULL);
    g_assert_true(bench_rig_start(&run.stream.rig, 2));
    soak_stream_check(&run.stream, ERROR_LIMIT_DB);
    g_assert_true(bench_rig_took_filter(&run.stream.rig));

    g_print(" hours  changes  seeks  error, dB drift, ns  heap, kB resident, MB\n");
    SoakMemory memory[SOAK_STAGES];
    for (unsigned stage = 0; stage < SOAK_STAGES; stage++) {
        /* A seek would hide drift, so the second half has none. */
        run.seeking = stage < SOAK_STAGES / 2;
        memory[stage] = play_stage(
            &run, (unsigned)ceil(hours * CHANGES_A_DAY * (stage + 1) / (24 * SOAK_STAGES)));
    }
    g_assert_cmpuint(run.stream.out, ==, run.stream.in);
    soak_judge_growth(memory, run.changes >= CHANGES_TO_JUDGE_MEMORY);

    soak_stream_clear(&run.stream);
    g_remove(run.other_rate);
    g_free(run.other_rate);
    for (size_t i = 0; i < FILTERS; i++)
        bench_work_free(run.works[i]);
}
