/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* firbank beside time-domain decimators, in nanoseconds an input frame for all channels. */
#include <math.h>

#include "dsp/design/lowpass.h"
#include "tests/bench/bank-runners.h"
#include "tests/bench/report.h"
#include "tests/bench/sections.h"
#include "tests/dsp/bank/definition.h"

#define FRAMES 16384
#define CHECKED_FRAMES 32768
#define FLOOR_DB (-80)
#define NO_FLOOR_DB (-200)

/* The mean over up to 16 channels, against the definition. Above `allowed` the benchmark ends. */
static double checked_error_db(BankRunner *runner, double allowed)
{
    const BankJob *job = &runner->job;
    const BankInput input = {job->work->interleaved, CHECKED_FRAMES, 0, BENCH_RATE, 1, true};
    g_autoptr(GPtrArray) kept = g_ptr_array_new_with_free_func((GDestroyNotify)g_array_unref);
    double sum = 0, checked = 0;

    for (unsigned i = 0; i < job->channels; i++)
        g_ptr_array_add(kept, g_array_new(FALSE, FALSE, sizeof(float)));
    runner->kept = (GArray **)kept->pdata;
    while (runner->position < CHECKED_FRAMES)
        bench_call(&runner->runner);
    runner->kept = NULL;

    for (unsigned i = 0; i < job->channels; i += job->channels / 17 + 1) {
        const GArray *output = kept->pdata[i];
        const FirBankTuning tuning = {job->taps,       BANK_TAPS, 0, bank_frequency(job, i),
                                      BANK_DECIMATION, true,      0};

        if (output->len < CHECKED_FRAMES / BANK_DECIMATION)
            bench_fail("a channel of the bank gave too few frames");
        sum +=
            pow(10, bank_error_db(&input, &tuning, (void *)output->data, 0, output->len / 2) / 10);
        checked++;
    }
    double error = 10 * log10(sum / checked);

    if (error > allowed)
        bench_fail("the bank's channels have an error of %.1f dB", error);
    return error;
}

static BenchRunner *ours(const BankJob *job, double error_floor, double *error)
{
    BankRunner *runner = bank_element_new(job, error_floor);

    *error = checked_error_db(runner, fmax(error_floor + 3, -100));
    return &runner->runner;
}

/* VOLK's mixer drifts in single precision, which is no reason to leave it out. */
static BenchRunner *peer(const BankJob *job, BankLibrary library, bool shifted)
{
    if (!bench_with_peers())
        return NULL;

    BankRunner *runner = bank_peer_new(job, library, shifted);

    checked_error_db(runner, -60);
    return &runner->runner;
}

static double cpu(const BenchRunner *runner)
{
    return runner ? runner->cpu : NAN;
}

/* The cost of the first channel is measured again in each race, so that its ratio holds. */
static void race(BenchTable *peers, BenchTable *floors, const char *filter, const BankJob *job)
{
    enum {
        OURS,
        VOLK_SHIFTED,
        VOLK_MIXED,
        LIQUID_SHIFTED,
        LIQUID_MIXED,
        FLOORED,
        FIRST,
        LANES
    };
    BankJob single = *job;
    double error, floored_error, unused;

    single.channels = 1;

    BenchRunner *lanes[LANES] = {
        [OURS] = ours(job, NO_FLOOR_DB, &error),
        [VOLK_SHIFTED] = peer(job, BANK_VOLK, true),
        [VOLK_MIXED] = peer(job, BANK_VOLK, false),
        [LIQUID_SHIFTED] = peer(job, BANK_LIQUID, true),
        [LIQUID_MIXED] = peer(job, BANK_LIQUID, false),
        [FLOORED] = ours(job, FLOOR_DB, &floored_error),
        [FIRST] = job->channels > 1 ? ours(&single, NO_FLOOR_DB, &unused) : NULL,
    };

    bench_race(lanes, LANES, (BenchEffort){.rounds = 9, .slice_seconds = 0.008});

    double volk = fmin(cpu(lanes[VOLK_SHIFTED]), cpu(lanes[VOLK_MIXED]));
    double liquid = fmin(cpu(lanes[LIQUID_SHIFTED]), cpu(lanes[LIQUID_MIXED]));
    double ratio = fmin(volk, liquid) / cpu(lanes[OURS]);
    double further = (cpu(lanes[OURS]) / cpu(lanes[FIRST]) - 1) / (job->channels - 1.0);

    bench_table_row(peers, "%s|%u|%zu|%s|%s|%s|%s|%s|%s|%s", filter, job->channels, job->frames,
                    bench_number(cpu(lanes[OURS])), bench_number(volk), bench_number(liquid),
                    bench_number(ratio),
                    job->channels == 16 && !isnan(ratio) ? bench_target(ratio >= 5, "5") : "",
                    bench_number(further),
                    job->channels > 1 ? bench_target(further < 0.25, "0.25") : "");
    if (job->frames == FRAMES) {
        bench_table_row(floors, "%s|%u|%s|%.1f|%s|%.1f|%.0f%%", filter, job->channels,
                        bench_number(cpu(lanes[OURS])), error, bench_number(cpu(lanes[FLOORED])),
                        floored_error, 100 * (1 - cpu(lanes[FLOORED]) / cpu(lanes[OURS])));
    }
    bench_runners_free(lanes, LANES);
}

void bench_bank(void)
{
    static const struct {
        bool symmetric;
        unsigned channels;
        size_t frames;
    } cases[] = {{true, 1, FRAMES}, {true, 4, FRAMES},   {true, 16, FRAMES},  {true, 256, FRAMES},
                 {true, 16, 1024},  {false, 16, FRAMES}, {false, 256, FRAMES}};
    g_autoptr(BenchWork) work = bench_work_new((BenchShape){.taps = 1, .inputs = 2});
    BenchTable *peers = bench_table_new(
        "bank", "filter|channels|frames a buffer|firbank, ns|VOLK, ns|liquid-dsp, ns|"
                "times less CPU|target|a further channel over the first|target");
    BenchTable *floors = bench_table_new(
        "bank-floor",
        "filter|channels|default: ns|error, dB|`error-floor=-80`: ns|error, dB|saved");
    double symmetric[BANK_TAPS], skewed[BANK_TAPS];

    fir_lowpass_design((FirLowpass){0.4 / BANK_DECIMATION, 0.5 / BANK_DECIMATION}, symmetric,
                       BANK_TAPS / 2);
    for (size_t k = 0; k < BANK_TAPS; k++)
        skewed[k] = symmetric[k] * exp(1 - 2.0 * (double)k / BANK_TAPS);

    for (size_t i = 0; i < G_N_ELEMENTS(cases); i++) {
        const char *filter = cases[i].symmetric ? "symmetric" : "skewed";
        BankJob job = {work, cases[i].symmetric ? symmetric : skewed, cases[i].channels,
                       cases[i].frames};

        if (bench_wanted("%s/%u/%zu", filter, job.channels, job.frames))
            race(peers, floors, filter, &job);
    }
    bench_table_end(peers);
    bench_table_end(floors);
}
