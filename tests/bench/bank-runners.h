/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* Ways to split one I/Q signal into mixed, filtered and decimated I/Q channels. */
#pragma once

#include "tests/bench/measure.h"
#include "tests/bench/work.h"

#define BANK_MAX_STAGES 3

/* Frequencies are shares of the input rate. */
typedef struct {
    const BenchWork *work; /* its two inputs are I and Q */
    unsigned channels;
    size_t frames; /* in a call; a multiple of the decimation */
    unsigned decimation;
    double bandwidth;
    unsigned factors[BANK_MAX_STAGES]; /* of the decimation, for a peer that works in stages */
} BankJob;

/* Its samples are input frames. */
typedef struct {
    BenchRunner runner;
    BankJob job;
    guint64 position; /* of the next input frame */
    GArray *kept;     /* unless NULL, the floats of the last channel are appended here */
} BankRunner;

/* The input repeats, so its spectrum has lines. This is the number of the one in a channel. */
static inline int bank_line(const BankJob *job, unsigned channel)
{
    return (int)(((channel + 0.4321) / job->channels - 0.5) * 0.8 * BENCH_PERIOD);
}

/* Spread over the band, and on no bin of a transform. */
static inline double bank_frequency(const BankJob *job, unsigned channel)
{
    return (double)bank_line(job, channel) / BENCH_PERIOD + 0.1234 * job->bandwidth;
}

/* The taps of a low-pass that runs on every `spacing`-th input frame and keeps one in `factor`. The
 * `last` stage has the channel's slopes, and any other only keeps aliases off them. */
GArray *bank_lowpass_new(const BankJob *job, unsigned spacing, unsigned factor, bool last);

/* firbank, driven through its pads, with its own design or else with `one_stage` as its kernel. */
BankRunner *bank_element_new(const BankJob *job, bool one_stage, double error_floor);

typedef enum {
    BANK_VOLK,
    BANK_LIQUID,
} BankLibrary;

/* Time-domain decimators on the library's dot products, which compute only the outputs they keep.
 * The first has `shifted` complex taps and mixes its output, or else mixes first and has real taps.
 */
BankRunner *bank_peer_new(const BankJob *job, BankLibrary library, bool one_stage, bool shifted);
