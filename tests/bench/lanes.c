/* SPDX-License-Identifier: LGPL-2.1-or-later */
#include "tests/bench/lanes.h"

#include <math.h>

#include "tests/bench/machine.h"
#include "tests/bench/report.h"
#include "tests/bench/sections.h"

const char *bench_lane_name(size_t lane)
{
    if (lane >= FIRST_PEER)
        return bench_peer_name((BenchPeer)(lane - FIRST_PEER));
    return bench_text("firconvolve, %s", lane == OURS ? bench_kernels_name() : "AVX2");
}

BenchRunner *bench_lane_new(size_t lane, BenchJob job, BenchGoal goal)
{
    if (lane == OURS)
        return bench_element_new(job, "");
    if (lane == OURS_AVX2)
        return bench_beyond_avx2() ? bench_element_new_at(job, "", FIR_ISA_AVX2) : NULL;
    job.frames = (size_t)1 << g_bit_storage(job.frames - 1);
    return bench_with_peers() ? bench_peer_new((BenchPeer)(lane - FIRST_PEER), job, goal) : NULL;
}

void bench_line_up(BenchRunner **lanes, size_t count, BenchJob job, BenchGoal goal)
{
    for (size_t lane = 0; lane < count; lane++)
        lanes[lane] = bench_lane_new(lane, job, goal);
}

double bench_factor(const double *figures, size_t lane)
{
    return fmin(figures[ZITA], figures[AFIR]) / figures[lane];
}

static const char *factor_cell(const double *figures, size_t lane)
{
    double factor = bench_factor(figures, lane);
    return isnan(factor) ? "-" : bench_text("%.1fx", factor);
}

const char *bench_comparison(const double *figures)
{
    const char *cells =
        bench_text("%s|%s|%s|%s", bench_number(figures[OURS]), bench_number(figures[ZITA]),
                   bench_number(figures[AFIR]), factor_cell(figures, OURS));
    if (!bench_beyond_avx2())
        return cells;
    return bench_text("%s|%s (%s)", cells, factor_cell(figures, OURS_AVX2),
                      bench_number(figures[OURS_AVX2]));
}

const char *bench_comparison_heading(const char *unit, const char *gain)
{
    return bench_text("firconvolve, %s|zita-convolver|`afir`|%s%s", unit, gain,
                      bench_beyond_avx2() ? bench_text("|with AVX2 (%s)", unit) : "");
}

void bench_cpu_figures(BenchRunner *const *lanes, double *figures)
{
    for (size_t lane = 0; lane < RIVAL_LANES; lane++)
        figures[lane] = lanes[lane] ? lanes[lane]->cpu : NAN;
}

const char *bench_cpu_comparison(BenchRunner *const *lanes)
{
    double figures[RIVAL_LANES];
    bench_cpu_figures(lanes, figures);
    return bench_comparison(figures);
}

const char *bench_cpu_heading(void)
{
    return bench_comparison_heading("ns", "less CPU");
}

const char *bench_verdict(const double *figures, double target)
{
    double factor = bench_factor(figures, OURS);
    return target > 0 && !isnan(factor) ? bench_target(factor >= target, "%gx", target) : "-";
}

const char *bench_rival_settings(BenchRunner *const *lanes)
{
    if (!lanes[ZITA] || !lanes[AFIR])
        return "-";
    return bench_text("%s, %s", bench_engine(lanes[ZITA])->setting,
                      bench_engine(lanes[AFIR])->setting);
}
