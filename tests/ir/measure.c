/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* No test: prints the table of load times and memory in docs/ir-files.md. Each run is a new
 * process, so that it pays for its page faults as a first load does. */
#include <glib/gstdio.h>
#include <sndfile.h>
#include <stdlib.h>
#include <sys/mman.h>
#include <sys/resource.h>
#include <sys/wait.h>
#include <unistd.h>

#include "gst/ir/ir.h"

#define RATE 48000
#define RUNS 9

typedef struct {
    double milliseconds;
    double mebibytes;
} Cost;

static void write_ir(const char *path, int seconds, int rate, gboolean as_text)
{
    SF_INFO info = {.samplerate = rate, .channels = 2, .format = SF_FORMAT_WAV | SF_FORMAT_PCM_24};
    SNDFILE *sound = as_text ? NULL : sf_open(path, SFM_WRITE, &info);
    FILE *text = as_text ? g_fopen(path, "w") : NULL;

    if (!sound && !text)
        g_error("cannot write %s", path);
    for (int i = 0; i < seconds * rate; i++) {
        double frame[] = {g_random_double_range(-0.01, 0.01), g_random_double_range(-0.01, 0.01)};

        if (text)
            fprintf(text, "%.9e,%.9e\n", frame[0], frame[1]);
        else
            sf_writef_double(sound, frame, 1);
    }
    if (text ? fclose(text) : sf_close(sound))
        g_error("cannot write %s", path);
}

static gboolean load(const char *path)
{
    FirIr *ir = fir_ir_load(&(FirIrRequest){.files = (const char *[]){path, NULL}}, NULL);

    return ir && fir_ir_prepare(ir, RATE, 2, NULL, NULL);
}

static GstElement *pipeline;

static gboolean play(const char *path)
{
    g_object_set(gst_bin_get_by_name(GST_BIN(pipeline), "f"), "ir", path, NULL);
    gst_element_set_state(pipeline, GST_STATE_PAUSED);
    return gst_element_get_state(pipeline, NULL, NULL, 60 * GST_SECOND) == GST_STATE_CHANGE_SUCCESS;
}

static Cost used_so_far(void)
{
    struct rusage usage;

    getrusage(RUSAGE_SELF, &usage);
    return (Cost){(double)g_get_monotonic_time() / 1000, (double)usage.ru_maxrss / 1024};
}

static int compare_times(const void *a, const void *b)
{
    double difference = ((const Cost *)a)->milliseconds - ((const Cost *)b)->milliseconds;

    return (difference > 0) - (difference < 0);
}

static void print_median(gboolean (*job)(const char *), const char *path)
{
    Cost *costs =
        mmap(NULL, RUNS * sizeof(Cost), PROT_READ | PROT_WRITE, MAP_SHARED | MAP_ANONYMOUS, -1, 0);

    for (int run = 0; run < RUNS; run++) {
        int status = 1;

        if (costs != MAP_FAILED && fork() == 0) {
            Cost before = used_so_far();
            gboolean done = job(path);
            Cost after = used_so_far();

            costs[run] = (Cost){after.milliseconds - before.milliseconds,
                                after.mebibytes - before.mebibytes};
            _exit(!done);
        }
        if (wait(&status) < 0 || status != 0)
            g_error("a run with %s failed", path);
    }
    qsort(costs, RUNS, sizeof *costs, compare_times);
    g_print(" %.0f ms, %.0f MiB |", costs[RUNS / 2].milliseconds, costs[RUNS / 2].mebibytes);
    munmap(costs, RUNS * sizeof(Cost));
}

int main(void)
{
    static const struct {
        const char *name;
        int rate;
        gboolean as_text;
    } kinds[] = {{"WAV", RATE, FALSE},
                 {"WAV at 44.1 kHz", 44100, FALSE},
                 {"WAV at 96 kHz", 96000, FALSE},
                 {"CSV", RATE, TRUE}};
    g_autoptr(GError) error = NULL;
    g_autofree char *path = NULL;

    gst_init(NULL, NULL);
    pipeline =
        gst_parse_launch("audiotestsrc samplesperbuffer=256 ! audio/x-raw,format=" GST_AUDIO_NE(
                             F32) ",rate=48000,channels=2 ! firconvolve name=f ! fakesink",
                         &error);
    if (error || !g_close(g_file_open_tmp("firconvolve-XXXXXX", &path, NULL), &error))
        g_error("%s", error->message);
    g_print("| stereo IR | loading alone | to the first buffer |\n|---|---|---|\n");
    for (size_t i = 0; i < G_N_ELEMENTS(kinds); i++) {
        for (int seconds = 3; seconds <= 30; seconds *= 10) {
            write_ir(path, seconds, kinds[i].rate, kinds[i].as_text);
            g_print("| %d s, %s |", seconds, kinds[i].name);
            print_median(load, path);
            print_median(play, path);
            g_print("\n");
        }
    }
    return g_remove(path) != 0;
}
