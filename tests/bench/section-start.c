/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* The time from naming a filter file to the first buffer of output. Each run is a new process, so
 * that it pays for its page faults as a real start does. */
#include <errno.h>
#include <glib/gstdio.h>

#include "tests/bench/command.h"
#include "tests/bench/measure.h"
#include "tests/bench/process.h"
#include "tests/bench/report.h"
#include "tests/bench/rig.h"
#include "tests/bench/samples.h"
#include "tests/bench/sections.h"

#define FRAMES 256
#define RUNS 5
#define SOFA_DIRECTIONS 1800

typedef enum {
    START_WAV,
    START_TEXT,
    START_EQUALISER,
    START_SOFA,
} StartKind;

typedef struct {
    const char *name; /* of the case */
    const char *title;
    StartKind kind;
    unsigned channels; /* of the stream */
    size_t seconds;
    int rate;
    double target; /* milliseconds, or 0 */
} StartRow;

static const StartRow rows[] = {
    {"eq", "Ten-band equaliser", START_EQUALISER, 2, .target = 20},
#ifdef HAVE_SOFA
    {"sofa", "SOFA, 7.1 to binaural", START_SOFA, 8, .target = 300},
#endif
    {"3/48000", "3 s WAV", START_WAV, 2, 3, BENCH_RATE, 50},
    {"3/44100", "3 s WAV at 44.1 kHz", START_WAV, 2, 3, 44100, 150},
    {"3/96000", "3 s WAV at 96 kHz", START_WAV, 2, 3, 96000, 0},
    {"3/text", "3 s of text", START_TEXT, 2, 3, BENCH_RATE, 0},
    {"30/48000", "30 s WAV", START_WAV, 2, 30, BENCH_RATE, 0},
    {"30/44100", "30 s WAV at 44.1 kHz", START_WAV, 2, 30, 44100, 0},
};

static GstFlowReturn take_output(GstPad *pad, G_GNUC_UNUSED GstObject *parent, GstBuffer *buffer)
{
    *(bool *)gst_pad_get_element_private(pad) = true;
    gst_buffer_unref(buffer);
    return GST_FLOW_OK;
}

static double milliseconds_to_start(const char *file, const BenchWork *input)
{
    BenchRig rig;
    bool heard = false;
    bench_rig_init(&rig, "firconvolve", take_output, &heard);

    double start = bench_now();
    g_object_set(rig.element, "ir", file, NULL);
    bool playing = bench_rig_start(&rig, input->shape.inputs);
    /* A resampled filter rings before time zero, so the first buffer in may give none out. */
    for (size_t frame = 0; playing && !heard && frame < BENCH_RATE; frame += FRAMES)
        playing = gst_pad_push(rig.source, bench_rig_buffer(input, frame, FRAMES)) == GST_FLOW_OK;
    double time = bench_now() - start;

    if (!heard)
        bench_fail("%s does not play: %s", file, bench_rig_complaint(&rig));
    if (!bench_rig_took_filter(&rig))
        bench_fail("%s plays without a filter", file);
    bench_rig_clear(&rig);
    return time / 1e6;
}

void bench_start_once(const char *file, unsigned channels)
{
    g_autoptr(BenchWork) input = bench_work_new((BenchShape){.taps = 1, .inputs = channels});
    gst_object_unref(gst_plugin_load_by_name("firconvolve"));

    double before = bench_process_size("VmRSS");
    double first = milliseconds_to_start(file, input);
    double peak = bench_process_size("VmHWM") - before;
    g_print("%f %f %f\n", first, milliseconds_to_start(file, input), peak / 1e6);
}

/* The caller removes and frees the file. */
static char *write_file(const StartRow *row)
{
    char *path =
        g_build_filename(BENCH_FOLDER, row->kind == START_SOFA ? "start.sofa" : "start.txt", NULL);
    if (row->kind == START_EQUALISER) {
        bench_sample_write_equaliser(path);
    } else if (row->kind == START_SOFA) {
        bench_sample_write_sofa(path, SOFA_DIRECTIONS);
    } else {
        g_autoptr(BenchWork) work =
            bench_work_new((BenchShape){.taps = row->seconds * row->rate, .inputs = 2});
        if (row->kind == START_WAV) {
            g_free(path);
            return bench_work_write(work, row->rate);
        }
        bench_sample_write_taps(path, work, 2);
    }
    return path;
}

static void measure(BenchTable *table, const StartRow *row, const char *file)
{
    enum {
        FIRST,
        AGAIN,
        PEAK,
        FIGURES
    };
    const char *argv[] = {"/proc/self/exe",
                          "--start-once",
                          file,
                          "--channels",
                          bench_text("%u", row->channels),
                          NULL};
    size_t runs = bench_quick() ? 1 : RUNS;
    double figures[FIGURES][RUNS];
    for (size_t run = 0; run < runs; run++) {
        char *text = (char *)bench_command_run(NULL, argv).output;
        for (size_t i = 0; i < FIGURES; i++)
            figures[i][run] = g_ascii_strtod(text, &text);
    }

    GStatBuf status;
    g_assert_no_errno(g_stat(file, &status));
    double first = bench_median(figures[FIRST], runs);
    bench_table_row(
        table, "%s|%s|%s|%s|%s|%s", row->title, bench_number((double)status.st_size / 1e3),
        bench_number(first), bench_number(bench_median(figures[AGAIN], runs)),
        bench_number(bench_median(figures[PEAK], runs)),
        row->target > 0 ? bench_target(first <= row->target, "%g ms", row->target) : "");
}

void bench_start(void)
{
    BenchTable *table = bench_table_new(
        "start", "filter|file, kB|first buffer, ms|~a second time, ms|peak memory, MB|target");
    for (const StartRow *row = rows; row < rows + G_N_ELEMENTS(rows); row++) {
        if (!bench_wanted("%s", row->name))
            continue;
        g_autofree char *file = write_file(row);
        measure(table, row, file);
        g_remove(file);
    }
    bench_table_end(table);
}
