/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* firbank beside time-domain decimators, in nanoseconds an input frame for all channels. Only the
 * ratios of a case's frequencies count, so all run at BENCH_RATE. */
#include <complex.h>
#include <math.h>

#include "dsp/design/lowpass.h"
#include "tests/bench/bank-runners.h"
#include "tests/bench/report.h"
#include "tests/bench/sections.h"

#define FRAMES 19200
#define NO_FLOOR_DB (-200)
#define FLOOR_DB (-100)
#define EFFORT ((BenchEffort){.rounds = 9, .slice_seconds = 0.008})

typedef struct {
    double rate;
    double bandwidth;
    unsigned channels;
    unsigned factors[BANK_MAX_STAGES];
    bool in_one_stage_too;
} Case;

GArray *bank_lowpass_new(const BankJob *job, unsigned spacing, unsigned factor, bool last)
{
    const double pass = job->bandwidth / 2 * spacing, stop = 1.25 * pass;
    const FirLowpass band = {pass, last ? stop : 1.0 / factor - stop};
    const size_t half = (size_t)fir_lowpass_half_length(band);
    GArray *taps = g_array_set_size(g_array_new(FALSE, FALSE, sizeof(double)), 2 * half + 1);

    fir_lowpass_design(band, (void *)taps->data, half);
    return taps;
}

/* Of the component at `frequency`, in turns a sample. A Hann window keeps the others off. */
static double level_at(const float complex *samples, size_t count, double frequency)
{
    double complex sum = 0;

    for (size_t n = 0; n < count; n++) {
        sum += samples[n] * cexp(-2 * M_PI * I * frequency * (double)n) *
               (1 - cos(2 * M_PI * (double)n / (double)count));
    }
    return cabs(sum) / (double)count;
}

/* The designs differ, but each must give the last channel's line at its frequency and level. */
static BenchRunner *checked(BankRunner *runner)
{
    const BankJob *job = &runner->job;
    const double line = (double)bank_line(job, job->channels - 1) / BENCH_PERIOD;
    const double offset = line - bank_frequency(job, job->channels - 1);
    const size_t filling = (size_t)(70 / job->bandwidth / job->decimation);
    const size_t count = MAX(16 * BENCH_PERIOD / job->decimation, 16);
    g_autoptr(GArray) kept = runner->kept = g_array_new(FALSE, FALSE, sizeof(float));

    while (kept->len < 2 * (filling + count))
        bench_call(&runner->runner);
    runner->kept = NULL;

    const double gain =
        level_at((float complex *)(void *)kept->data + filling, count, offset * job->decimation) /
        level_at((const void *)job->work->interleaved, (size_t)2 * BENCH_PERIOD, line);

    if (!(fabs(gain - 1) < 0.01))
        bench_fail("a channel of the bank has a gain of %g", gain);
    return &runner->runner;
}

static BenchRunner *ours(const BankJob *job, bool one_stage, double error_floor)
{
    BenchRunner *runner = checked(bank_element_new(job, one_stage, error_floor));

    /* A slice must hold several of its blocks, which are a few times as long as the filter. */
    runner->cycle = job->frames * (size_t)ceil((one_stage ? 2000 / job->bandwidth : 1e6) / FRAMES);
    return runner;
}

/* Both libraries, each with a shifted and a real first stage. */
#define PEERS 4

static void add_peers(BenchRunner **lanes, const BankJob *job, bool one_stage)
{
    for (int i = 0; bench_with_peers() && i < PEERS; i++)
        lanes[i] = checked(bank_peer_new(job, i / 2 ? BANK_LIQUID : BANK_VOLK, one_stage, i % 2));
}

static double cpu(const BenchRunner *runner)
{
    return runner ? runner->cpu : NAN;
}

static double best_of(BenchRunner *const *peers, BankLibrary library)
{
    return fmin(cpu(peers[library == BANK_LIQUID ? 2 : 0]),
                cpu(peers[library == BANK_LIQUID ? 3 : 1]));
}

static void race(BenchTable *peers, BenchTable *stages, const Case *row, const BankJob *job)
{
    enum {
        OURS,
        STAGED_PEERS,
        GIVEN = STAGED_PEERS + PEERS,
        FLOORED,
        SINGLE_PEERS,
        LANES = SINGLE_PEERS + PEERS
    };
    BenchRunner *lanes[LANES] = {[OURS] = ours(job, false, NO_FLOOR_DB)};

    add_peers(lanes + STAGED_PEERS, job, false);
    if (row->in_one_stage_too) {
        lanes[GIVEN] = ours(job, true, NO_FLOOR_DB);
        lanes[FLOORED] = ours(job, true, FLOOR_DB);
        add_peers(lanes + SINGLE_PEERS, job, true);
    }
    bench_race(lanes, LANES, EFFORT);

    const double volk = best_of(lanes + STAGED_PEERS, BANK_VOLK);
    const double liquid = best_of(lanes + STAGED_PEERS, BANK_LIQUID);
    const char *name = bench_text("%g|%g|%u|%s", row->rate / 1e6, row->bandwidth / 1e3,
                                  job->channels, bench_number(cpu(lanes[OURS])));

    bench_table_row(peers, "%s|%s|%s|%s", name, bench_number(volk), bench_number(liquid),
                    bench_number(fmin(volk, liquid) / cpu(lanes[OURS])));
    if (row->in_one_stage_too) {
        bench_table_row(stages, "%s%s|%s|%s", name, bench_cpu_cells(lanes + GIVEN, 2),
                        bench_number(best_of(lanes + SINGLE_PEERS, BANK_VOLK)),
                        bench_number(best_of(lanes + SINGLE_PEERS, BANK_LIQUID)));
    }
    bench_runners_free(lanes, LANES);
}

void bench_bank(void)
{
    static const Case cases[] = {
        {2.4e6, 12500, 1, {20, 5, 1}, true},    {2.4e6, 12500, 16, {20, 5, 1}, true},
        {2.4e6, 12500, 100, {20, 5, 1}, false}, {2.4e6, 12500, 500, {20, 5, 1}, false},
        {20e6, 12500, 100, {100, 8, 1}, false}, {2.4e6, 200, 1, {150, 16, 4}, true},
    };
    g_autoptr(BenchWork) work = bench_work_new((BenchShape){.taps = 1, .inputs = 2});
    BenchTable *peers = bench_table_new(
        "bank", "MS/s|bandwidth, kHz|channels|firbank, ns|VOLK, ns|liquid-dsp, ns|times less CPU");
    BenchTable *stages = bench_table_new(
        "bank-stages", "MS/s|bandwidth, kHz|channels|firbank, designed|one stage: firbank|"
                       "with `error-floor=-100`|VOLK|liquid-dsp");

    for (const Case *row = cases; row < cases + G_N_ELEMENTS(cases); row++) {
        BankJob job = {work, row->channels, FRAMES, 1, row->bandwidth / row->rate, {0}};

        for (size_t i = 0; i < BANK_MAX_STAGES; i++)
            job.decimation *= job.factors[i] = row->factors[i];
        if (bench_wanted("%.0f/%.0f/%u", row->rate, row->bandwidth, row->channels))
            race(peers, stages, row, &job);
    }
    bench_table_end(peers);
    bench_table_end(stages);
}
