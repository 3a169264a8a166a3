/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* The line-up that compares the element, with default properties, with the peers. A lane is a place
 * in it, and is NULL where that contestant does not run. */
#pragma once

#include "tests/bench/peers.h"

enum {
    OURS,
    OURS_AVX2, /* capped at AVX2; runs only where the element has better kernels */
    FIRST_PEER,
    ZITA = FIRST_PEER + BENCH_ZITA,
    AFIR = FIRST_PEER + BENCH_AFIR,
    AUDIOFIRFILTER = FIRST_PEER + BENCH_AUDIOFIRFILTER,
    VOLK = FIRST_PEER + BENCH_VOLK,
    LANES = FIRST_PEER + BENCH_PEER_COUNT,
    RIVAL_LANES = AFIR + 1, /* the lanes that the factors come from */
};

const char *bench_lane_name(size_t lane);

/* The peers take only powers of two as their buffer, so they get the next one up. */
BenchRunner *bench_lane_new(size_t lane, BenchJob job, BenchGoal goal);

/* Fills the first `count` lanes. */
void bench_line_up(BenchRunner **lanes, size_t count, BenchJob job, BenchGoal goal);

/* The factor by which a lane's figure is below the better rival's, or NaN. There is a figure for
 * each of RIVAL_LANES, and NaN for an empty lane. */
double bench_factor(const double *figures, size_t lane);

/* Table cells with those figures and both factors, and their heading: `unit` is that of the
 * figures, and `gain` heads the factor. */
const char *bench_comparison(const double *figures);
const char *bench_comparison_heading(const char *unit, const char *gain);

/* The same for the lanes' CPU. */
const char *bench_cpu_comparison(BenchRunner *const *lanes);
const char *bench_cpu_heading(void);

/* A cell that says whether our factor reaches `target`, which is 0 for none; and one with the
 * rivals' partition sizes. */
const char *bench_verdict(const double *figures, double target);
const char *bench_rival_settings(BenchRunner *const *lanes);

/* Gives the figures of RIVAL_LANES from the lanes' CPU. */
void bench_cpu_figures(BenchRunner *const *lanes, double *figures);
