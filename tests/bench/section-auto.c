/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* The element's `auto` against each explicit method that adds no latency either. */
#include "tests/bench/engine.h"
#include "tests/bench/report.h"
#include "tests/bench/sections.h"

#define ALLOWED 1.1

static const size_t lengths[] = {1, 8, 32, 64, 128, 256, 512, 2048, 16384, 131072, 1 << 20};
static const size_t buffers[] = {64, 441, 480, 1024, 1920, BENCH_VARYING};
static const unsigned channel_counts[] = {1, 2, 8};

/* A method is left out for filters longer than `longest` taps, where it has no chance. */
static const struct {
    const char *name;
    size_t longest;
} methods[] = {
    {"auto", G_MAXSIZE}, {"partitioned", G_MAXSIZE}, {"direct", 2048},
    {"outer", 64},       {"outer-inner", 64},        {"inner", 8},
    {"scalar", 1},
};
#define METHODS G_N_ELEMENTS(methods)

typedef struct {
    double ratio; /* of auto's CPU to the best other's */
    const char *text;
} Outcome;

static size_t best_explicit(BenchRunner *const *lanes)
{
    size_t best = 1;
    for (size_t i = 2; i < METHODS; i++)
        if (lanes[i] && lanes[i]->cpu < lanes[best]->cpu)
            best = i;
    return best;
}

static Outcome race(BenchJob job, FirIsa isa)
{
    BenchRunner *lanes[METHODS] = {0};
    for (size_t i = 0; i < METHODS; i++)
        if (job.work->shape.taps <= methods[i].longest)
            lanes[i] = bench_element_new_at(job, bench_text("method=%s", methods[i].name), isa);
    bench_race(lanes, METHODS, (BenchEffort){.rounds = 5, .slice_seconds = 0.0005});
    size_t best = best_explicit(lanes);

    /* Among hundreds of quick races some go wrong by chance, so a close one is run at length. */
    if (lanes[0]->cpu > lanes[best]->cpu * (1 + ALLOWED) / 2)
        bench_race((BenchRunner *[]){lanes[0], lanes[best]}, 2,
                   (BenchEffort){.rounds = 21, .slice_seconds = 0.001});

    Outcome outcome = {
        lanes[0]->cpu / lanes[best]->cpu,
        bench_text("%u|%s|%s (%s)|%s (%s)", job.work->shape.inputs,
                   job.frames == BENCH_VARYING ? "varying" : bench_text("%zu", job.frames),
                   bench_number(lanes[0]->cpu), bench_element_stat(lanes[0], "method"),
                   bench_number(lanes[best]->cpu), methods[best].name),
    };
    bench_runners_free(lanes, METHODS);
    return outcome;
}

/* The worst case over all channel counts and buffer sizes. Its ratio is 0 if none is wanted. */
static Outcome worst_outcome(FirIsa isa, size_t taps)
{
    Outcome worst = {0};
    for (size_t c = 0; c < G_N_ELEMENTS(channel_counts); c++) {
        g_autoptr(BenchWork) work = NULL;
        for (size_t b = 0; b < G_N_ELEMENTS(buffers); b++) {
            if (!bench_wanted("%s/%zu/%u/%zu", fir_isa_name(isa), taps, channel_counts[c],
                              buffers[b]))
                continue;
            if (!work)
                work = bench_work_new((BenchShape){.taps = taps, .inputs = channel_counts[c]});
            Outcome outcome = race((BenchJob){.work = work, .frames = buffers[b]}, isa);
            if (outcome.ratio > worst.ratio)
                worst = outcome;
        }
    }
    return worst;
}

void bench_auto(void)
{
    BenchTable *table = bench_table_new(
        "auto", "kernels|taps|worst case: channels|frames|auto, ns|best explicit|ratio|target");
    FirIsa best = fir_isa_best(FIR_ISA_COUNT - 1);
    for (FirIsa isa = MIN(best, FIR_ISA_AVX2); isa <= best; isa++) {
        for (size_t i = 0; i < G_N_ELEMENTS(lengths); i++) {
            Outcome worst = worst_outcome(isa, lengths[i]);
            if (worst.ratio > 0)
                bench_table_row(table, "%s|%zu|%s|%.2f|%s", fir_isa_name(isa), lengths[i],
                                worst.text, worst.ratio,
                                bench_target(worst.ratio <= ALLOWED, "%.2f", ALLOWED));
        }
    }
    bench_table_end(table);
}
