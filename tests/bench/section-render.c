/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* `firconvolve render` beside other programs that filter a file, each timed as a whole command. */
#include <glib/gstdio.h>
#include <math.h>
#include <sndfile.h>

#include "tests/bench/command.h"
#include "tests/bench/engine.h"
#include "tests/bench/report.h"
#include "tests/bench/samples.h"
#include "tests/bench/sections.h"

#define FOLDER BENCH_FOLDER "/render"
#define TAPS ((size_t)3 * BENCH_RATE)
#define LEVEL 0.5 /* of the input, so that those who compute in integers do not clip */
#define ROUNDS 3
#define MAX_SETTINGS 3
#define CHECKED_FRAMES 64
#define MAX_ERROR_DB (-100) /* below full scale */

typedef struct {
    const char *name;
    const char *program;
    const char *version_option;         /* NULL for ours */
    const char *settings[MAX_SETTINGS]; /* whole argument lists, of which the fastest counts */
    size_t advance;                     /* frames that it cuts from the start of the output */
    bool first_filter;                  /* it has one filter for all channels */

    const char *fastest;
    double elapsed[ROUNDS], cpu[ROUNDS];
} Contestant;

static const char *const files[] = {"in.wav", "out.wav", "ir.wav", "ir.txt", "ir.conf"};

static void write_input(const BenchWork *work, size_t frames)
{
    short period[BENCH_PERIOD * 2];
    for (size_t i = 0; i < G_N_ELEMENTS(period); i++)
        period[i] = (short)lrint(work->interleaved[i] * LEVEL * 32768);

    SF_INFO info = {
        .samplerate = BENCH_RATE, .channels = 2, .format = SF_FORMAT_WAV | SF_FORMAT_PCM_16};
    SNDFILE *file = sf_open(FOLDER "/in.wav", SFM_WRITE, &info);
    for (size_t done = 0; done < frames; done += BENCH_PERIOD) {
        sf_count_t count = (sf_count_t)MIN(BENCH_PERIOD, frames - done);
        if (!file || sf_writef_short(file, period, count) != count)
            bench_fail("cannot write %s/in.wav: %s", FOLDER, sf_strerror(file));
    }
    sf_close(file);
}

static void write_files(const BenchWork *work, size_t frames)
{
    g_mkdir_with_parents(FOLDER, 0777);
    write_input(work, frames);
    bench_sample_copy(FOLDER "/ir.wav", work->file);
    bench_sample_write_taps(FOLDER "/ir.txt", work, 1);
    bench_sample_write(FOLDER "/ir.conf",
                       "/convolver/new 2 2 8192 %zu\n"
                       "/impulse/read 1 1 1 0 0 0 1 ir.wav\n"
                       "/impulse/read 2 2 1 0 0 0 2 ir.wav\n",
                       TAPS);
}

/* Compares frames near the end, so that a program which stops early or drifts does not pass. */
static void check_output(const Contestant *contestant, const BenchWork *work, size_t frames)
{
    size_t first = frames - TAPS; /* even with its advance, this is within the input */
    float samples[CHECKED_FRAMES][2];
    SF_INFO info = {0};
    SNDFILE *file = sf_open(FOLDER "/out.wav", SFM_READ, &info);
    if (!file || info.channels != 2 || sf_seek(file, (sf_count_t)first, SEEK_SET) < 0 ||
        sf_readf_float(file, samples[0], CHECKED_FRAMES) != CHECKED_FRAMES)
        bench_fail("%s did not write the whole stereo file", contestant->program);
    sf_close(file);

    double sum = 0;
    for (size_t i = 0; i < CHECKED_FRAMES; i++) {
        for (unsigned channel = 0; channel < 2; channel++) {
            double exact = bench_work_expect(work, channel, first + i + contestant->advance,
                                             contestant->first_filter);
            sum += pow(samples[i][channel] - LEVEL * exact, 2);
        }
    }
    double error_db = 10 * log10(sum / CHECKED_FRAMES / 2);
    if (!(error_db < MAX_ERROR_DB))
        bench_fail("%s is wrong: the error is %.0f dB", contestant->program, error_db);
}

static BenchOutcome render(const Contestant *contestant, const char *setting)
{
    g_auto(GStrv) arguments = g_strsplit(setting, " ", -1);
    g_autoptr(GStrvBuilder) builder = g_strv_builder_new();
    g_strv_builder_add(builder, contestant->program);
    for (char **argument = arguments; *argument; argument++)
        g_strv_builder_add(builder, *argument);
    g_auto(GStrv) argv = g_strv_builder_end(builder);

    g_remove(FOLDER "/out.wav");
    return bench_command_run(FOLDER, (const char *const *)argv);
}

static void find_fastest(Contestant *contestant, const BenchWork *work, size_t frames)
{
    double least = INFINITY;
    for (size_t i = 0; i < MAX_SETTINGS && contestant->settings[i]; i++) {
        double elapsed = render(contestant, contestant->settings[i]).elapsed;
        check_output(contestant, work, frames);
        if (elapsed < least)
            contestant->fastest = contestant->settings[i];
        least = fmin(least, elapsed);
    }
}

static void race(Contestant *contestants, size_t count, size_t rounds)
{
    for (size_t round = 0; round < rounds; round++) {
        for (Contestant *each = contestants; each < contestants + count; each++) {
            BenchOutcome outcome = render(each, each->fastest);
            each->elapsed[round] = outcome.elapsed;
            each->cpu[round] = outcome.cpu;
        }
    }
}

static void report(Contestant *contestants, size_t count, size_t rounds, size_t seconds)
{
    BenchTable *table = bench_table_new(
        "render",
        bench_text("%zu s of sound|elapsed, s|CPU, s|times as long|target|~arguments", seconds));
    double ours = bench_median(contestants[0].elapsed, rounds);
    for (Contestant *each = contestants; each < contestants + count; each++) {
        double elapsed = bench_median(each->elapsed, rounds);
        const char *option = each->version_option;
        bench_table_row(table, "%s %s|%s|%s|%.1fx|%s|%s", each->name,
                        option ? bench_command_version(each->program, option) : "",
                        bench_number(elapsed), bench_number(bench_median(each->cpu, rounds)),
                        elapsed / ours, option ? bench_target(elapsed >= 2 * ours, "2x") : "",
                        each->fastest);
    }
    bench_table_end(table);
}

static const char *ffmpeg_setting(size_t partition)
{
    return bench_text("-nostdin -v error -i in.wav -i ir.wav -lavfi afir=%s -c:a pcm_f32le out.wav",
                      bench_afir_options(partition, partition));
}

#define SOX_FILES "in.wav -e floating-point -b 32 out.wav fir ir.txt"

void bench_render(void)
{
    size_t seconds = bench_quick() ? 10 : 300, rounds = bench_quick() ? 1 : ROUNDS;
    if (!bench_wanted("%zu", seconds))
        return;

    Contestant contestants[] = {
        {.name = "`firconvolve render`",
         .program = BENCH_PLUGIN_FOLDER "/tool/firconvolve",
         .settings = {"render ir=ir.wav in.wav out.wav"}},
        {.name = "`fir` of SoX",
         .program = "sox",
         .version_option = "--version",
         .settings = {SOX_FILES, "--multi-threaded --buffer 1048576 " SOX_FILES},
         .advance = (TAPS - 1) / 2,
         .first_filter = true},
        {.name = "`afir` of FFmpeg",
         .program = "ffmpeg",
         .version_option = "-version",
         .settings = {ffmpeg_setting(8192), ffmpeg_setting(16384), ffmpeg_setting(32768)}},
        {.name = "`fconvolver`",
         .program = "fconvolver",
         .version_option = "-h",
         .settings = {"ir.conf in.wav out.wav", "-V ir.conf in.wav out.wav"}},
    };
    size_t count = bench_with_peers() ? G_N_ELEMENTS(contestants) : 1;

    g_autoptr(BenchWork) work = bench_work_new((BenchShape){.taps = TAPS, .inputs = 2});
    write_files(work, seconds * BENCH_RATE);
    for (size_t i = 0; i < count; i++)
        find_fastest(&contestants[i], work, seconds * BENCH_RATE);
    race(contestants, count, rounds);
    report(contestants, count, rounds, seconds);
    for (size_t i = 0; i < G_N_ELEMENTS(files); i++)
        g_remove(bench_text("%s/%s", FOLDER, files[i]));
}
