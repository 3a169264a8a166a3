/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* The other convolvers, each at the setting that suits a job best without more latency than the
 * job allows. The settings are found by trying them all, and remembered in the build folder.
 * A quick run guesses one instead. */
#pragma once

#include "tests/bench/engine.h"

typedef enum {
    BENCH_ZITA,
    BENCH_AFIR,
    BENCH_AUDIOFIRFILTER,
    BENCH_VOLK,
    BENCH_PEER_COUNT,
} BenchPeer;

typedef enum {
    BENCH_LEAST_CPU,
    BENCH_LEAST_PERCENTILE, /* the 99.9th, of a buffer's time */
} BenchGoal;

const char *bench_peer_name(BenchPeer peer);

/* The job's buffers must be a power of two. NULL for a time-domain peer with a long filter, where
 * it has no chance, or with a matrix. */
BenchRunner *bench_peer_new(BenchPeer peer, BenchJob job, BenchGoal goal);

void bench_peers_forget_settings(void);
