/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* What the methods are worth: one channel, without the element around them. */
#include "tests/bench/engine-planar.h"
#include "tests/bench/peak.h"
#include "tests/bench/report.h"
#include "tests/bench/sections.h"

#define FRAMES 2048 /* input and output fit a first-level cache */

static BenchWork *mono_work(size_t taps)
{
    return bench_work_new((BenchShape){.taps = taps, .inputs = 1});
}

static bool wanted(FirIsa isa, size_t taps)
{
    return fir_isa_available(isa) && bench_wanted("%s/%zu", fir_isa_name(isa), taps);
}

/* Races and frees the runners, and gives their CPU as cells that each start with '|'. */
static const char *race_to_cells(BenchRunner *const *lanes, size_t count, double *cpu)
{
    bench_race(lanes, count, BENCH_QUICK);
    const char *cells = bench_cpu_cells(lanes, count);
    for (size_t i = 0; i < count; i++)
        cpu[i] = lanes[i]->cpu;
    bench_runners_free(lanes, count);
    return cells;
}

void bench_peak(void)
{
    static const size_t lengths[] = {64, 100, 128, 256, 1024, 4096};
    BenchTable *table =
        bench_table_new("peak", "kernels|taps|peak, G multiply-adds a second|direct|share|target");
    for (FirIsa isa = FIR_ISA_AVX2; isa <= FIR_ISA_AVX512; isa++) {
        for (size_t i = 0; i < G_N_ELEMENTS(lengths); i++) {
            if (!wanted(isa, lengths[i]))
                continue;
            g_autoptr(BenchWork) work = mono_work(lengths[i]);
            BenchRunner *lanes[] = {
                bench_peak_new(isa),
                bench_kernel_new((BenchJob){work, FRAMES, 0}, fir_kernels(isa, FIR_F32)->direct,
                                 "direct"),
            };
            bench_race(lanes, 2, (BenchEffort){.rounds = 31, .slice_seconds = 0.002});
            double peak = 1 / lanes[0]->cpu, direct = (double)lengths[i] / lanes[1]->cpu;
            bench_table_row(table, "%s|%zu|%s|%s|%.0f%%|%s", fir_isa_name(isa), lengths[i],
                            bench_number(peak), bench_number(direct), 100 * direct / peak,
                            bench_target(direct >= 0.9 * peak, "90%%"));
            bench_runners_free(lanes, 2);
        }
    }
    bench_table_end(table);
}

void bench_methods(void)
{
    static const size_t lengths[] = {8, 64, 256};
    static const FirMethod methods[] = {FIR_METHOD_SCALAR, FIR_METHOD_INNER, FIR_METHOD_OUTER,
                                        FIR_METHOD_OUTER_INNER, FIR_METHOD_DIRECT};
    enum {
        COUNT = G_N_ELEMENTS(methods)
    };
    BenchTable *table = bench_table_new(
        "methods", "taps|kernels|scalar, ns|inner|outer|outer-inner|direct|direct against scalar");
    for (size_t i = 0; i < G_N_ELEMENTS(lengths); i++) {
        g_autoptr(BenchWork) work = mono_work(lengths[i]);
        for (FirIsa isa = FIR_ISA_C; isa < FIR_ISA_COUNT; isa++) {
            if (!wanted(isa, lengths[i]))
                continue;
            BenchRunner *lanes[COUNT];
            for (size_t m = 0; m < COUNT; m++)
                lanes[m] = bench_convolver_new((BenchJob){work, FRAMES, 0}, methods[m], isa, 0);
            double cpu[COUNT];
            const char *cells = race_to_cells(lanes, COUNT, cpu);
            bench_table_row(table, "%zu|%s%s|%.0fx", lengths[i], fir_isa_name(isa), cells,
                            cpu[0] / cpu[COUNT - 1]);
        }
    }
    bench_table_end(table);
}

void bench_registers(void)
{
    enum {
        TAPS = 8
    };
    g_autoptr(BenchWork) work = mono_work(TAPS);
    BenchJob job = {.work = work, .frames = FRAMES};
    BenchTable *table =
        bench_table_new("registers", "kernels|8 taps in memory, ns|in registers|speed-up");
    for (FirIsa isa = FIR_ISA_C; isa < FIR_ISA_COUNT; isa++) {
        if (!wanted(isa, TAPS) || fir_kernels(isa, FIR_F32)->short_length < TAPS)
            continue;
        const FirKernels *kernels = fir_kernels(isa, FIR_F32);
        BenchRunner *lanes[] = {bench_kernel_new(job, kernels->direct, "direct"),
                                bench_kernel_new(job, kernels->direct_short, "direct_short")};
        double cpu[2];
        const char *cells = race_to_cells(lanes, 2, cpu);
        bench_table_row(table, "%s%s|%.2fx", fir_isa_name(isa), cells, cpu[0] / cpu[1]);
    }
    bench_table_end(table);
}

void bench_crossover(void)
{
    static const FirMethod methods[] = {FIR_METHOD_DIRECT, FIR_METHOD_PARTITIONED,
                                        FIR_METHOD_OVERLAP_SAVE};
    enum {
        COUNT = G_N_ELEMENTS(methods)
    };
    BenchTable *table = bench_table_new(
        "crossover", "kernels|taps|direct, ns|partitioned|overlap-save|cheaper without latency");
    FirIsa best = fir_isa_best(FIR_ISA_COUNT - 1);
    for (FirIsa isa = MIN(best, FIR_ISA_AVX2); isa <= best; isa++) {
        for (size_t taps = 16; taps <= 1024; taps *= 2) {
            if (!wanted(isa, taps))
                continue;
            g_autoptr(BenchWork) work = mono_work(taps);
            BenchRunner *lanes[COUNT];
            for (size_t m = 0; m < COUNT; m++)
                lanes[m] = bench_convolver_new((BenchJob){work, 1024, 0}, methods[m], isa, 0);
            double cpu[COUNT];
            const char *cells = race_to_cells(lanes, COUNT, cpu);
            bench_table_row(table, "%s|%zu%s|%s", fir_isa_name(isa), taps, cells,
                            cpu[0] <= cpu[1] ? "direct" : "partitioned");
        }
    }
    bench_table_end(table);
}

void bench_overlap(void)
{
    FirIsa isa = fir_isa_best(FIR_ISA_COUNT - 1);
    BenchTable *table =
        bench_table_new("overlap", "taps|overlap factor|`fft-size`|overlap-add, ns|overlap-save");
    for (size_t overlap = 256; overlap <= 16384; overlap *= 64) {
        g_autoptr(BenchWork) work = mono_work(overlap + 1);
        BenchJob job = {.work = work, .frames = FRAMES};
        /* Factor 0 leaves the choice to the cost model. */
        for (size_t factor = 0; factor <= 32; factor = MAX(2 * factor, 2)) {
            if (!bench_wanted("%zu/%zu", overlap + 1, factor))
                continue;
            size_t size = factor * overlap;
            BenchRunner *lanes[] = {bench_convolver_new(job, FIR_METHOD_OVERLAP_ADD, isa, size),
                                    bench_convolver_new(job, FIR_METHOD_OVERLAP_SAVE, isa, size)};
            double cpu[2];
            bench_table_row(table, "%zu|%s|%zu%s", overlap + 1,
                            factor ? bench_text("%zu", factor) : "by cost", size,
                            race_to_cells(lanes, 2, cpu));
        }
    }
    bench_table_end(table);
}
