/* SPDX-License-Identifier: LGPL-2.1-or-later */
#include <stdio.h>
#include <stdlib.h>

#include "tests/bench/machine.h"
#include "tests/bench/peers.h"
#include "tests/bench/publish.h"
#include "tests/bench/report.h"
#include "tests/bench/sections.h"

typedef struct {
    const char *name;
    const char *cases;
    const char *title;
    void (*run)(void);
} Section;

static const Section sections[] = {
    {"machine", "", "The machine and the peers", bench_describe_machine},
    {"targets", "TAPS/FRAMES/ROUTING", "Beside the peers", bench_targets},
    {"paced", "TAPS/FRAMES", "In real time", bench_paced},
    {"slowest", "TAPS/FRAMES", "The slowest buffers", bench_slowest},
    {"length", "TAPS", "Cost over filter length", bench_length},
    {"scaling", "FRAMES", "Ten times the taps", bench_scaling},
    {"memory", "FRAMES", "Memory a tap", bench_memory},
    {"start", "SECONDS/RATE|eq|sofa", "The first buffer", bench_start},
    {"swap", "TAPS", "A new filter while playing", bench_swap},
    {"bypass", "TAPS", "Bypass and gaps", bench_bypass},
    {"silence", "TAPS", "Silence and denormals", bench_silence},
    {"sharing", "TAPS", "More filters on the same input", bench_sharing},
    {"threads", "TAPS/CHANNELS/FRAMES", "Two threads against one", bench_threads},
    {"render", "SECONDS", "firconvolve render beside other commands", bench_render},
    {"auto", "ISA/TAPS/CHANNELS/FRAMES", "auto against the best explicit method", bench_auto},
    {"peak", "ISA/TAPS", "direct against the multiply-add peak", bench_peak},
    {"methods", "ISA/TAPS", "The time-domain methods", bench_methods},
    {"registers", "ISA", "Taps in registers against taps in memory", bench_registers},
    {"crossover", "ISA/TAPS", "Where the FFT overtakes the time domain", bench_crossover},
    {"overlap", "TAPS/FACTOR", "Overlap-add against overlap-save", bench_overlap},
    {"transform", "LENGTH", "Our transform against FFTW's", bench_transform},
    {"bank", "RATE/BANDWIDTH/CHANNELS", "firbank beside VOLK and liquid-dsp", bench_bank},
};

static const char *wanted_cases = "*";
static gboolean publish, no_peers, quick;
static char *properties, *start_file;
static int taps, frames = 256, channels = 2;
static double seconds = 1;

static const GOptionEntry options[] = {
    {"publish", 0, 0, G_OPTION_ARG_NONE, &publish,
     "Rewrite the figures in README.md and docs/; by default runs the sections that they need",
     NULL},
    {"quick", 0, 0, G_OPTION_ARG_NONE, &quick, "Measure briefly, for rough figures", NULL},
    {"no-peers", 0, 0, G_OPTION_ARG_NONE, &no_peers, "Measure firconvolve alone", NULL},
    {"taps", 0, 0, G_OPTION_ARG_INT, &taps, "Run just the element, to profile it", "N"},
    {"frames", 0, 0, G_OPTION_ARG_INT, &frames, "With --taps: a buffer (256); 0 varies", "N"},
    {"channels", 0, 0, G_OPTION_ARG_INT, &channels, "With --taps: a filter for each (2)", "N"},
    {"set", 0, 0, G_OPTION_ARG_STRING, &properties, "With --taps: properties", "'NAME=VALUE...'"},
    {"seconds", 0, 0, G_OPTION_ARG_DOUBLE, &seconds, "With --taps: how long (1)", "S"},
    {"start-once", 0, G_OPTION_FLAG_HIDDEN, G_OPTION_ARG_FILENAME, &start_file, NULL, NULL},
    {0},
};

bool bench_wanted(const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    g_autofree char *name = g_strdup_vprintf(format, arguments);
    va_end(arguments);
    return g_pattern_match_simple(wanted_cases, name) ||
           g_pattern_match_simple(bench_text("%s/*", wanted_cases), name);
}

bool bench_with_peers(void)
{
    return !no_peers;
}

static const Section *find_section(const char *argument)
{
    g_autofree char *name = g_strndup(argument, strcspn(argument, ":"));
    for (size_t i = 0; i < G_N_ELEMENTS(sections); i++)
        if (g_str_equal(name, sections[i].name))
            return &sections[i];
    bench_fail("there is no section '%s'; --help lists them", name);
}

static void read_command_line(int *argc, char ***argv)
{
    g_autoptr(GString) list = g_string_new("Sections and their cases:\n");
    for (size_t i = 0; i < G_N_ELEMENTS(sections); i++)
        g_string_append_printf(list, "  %-32s %s\n",
                               bench_text("%s%s%s", sections[i].name, *sections[i].cases ? ":" : "",
                                          sections[i].cases),
                               sections[i].title);
    g_string_append(list, "\nA case may be cut short, and * stands for anything: "
                          "targets:65536/256 auto:avx2/*/2\n");

    g_autoptr(GOptionContext) context = g_option_context_new("[SECTION[:CASE]...]");
    g_option_context_add_main_entries(context, options, NULL);
    g_option_context_set_description(context, list->str);
    GError *error = NULL;
    if (!g_option_context_parse(context, argc, argv, &error))
        bench_fail("%s", error->message);
    if (taps < 0 || frames < 0 || channels < 1 || channels > BENCH_MAX_CHANNELS)
        bench_fail("--taps and --frames take positive numbers, --channels 1 to %d",
                   BENCH_MAX_CHANNELS);
    for (int i = 1; i < *argc; i++) {
        find_section((*argv)[i]);
        if (publish && strchr((*argv)[i], ':'))
            bench_fail("--publish takes whole sections");
    }
    if (publish && no_peers)
        bench_fail("--publish needs the peers");
}

static void run_section(const Section *section)
{
    printf("## %s\n\n", section->title);
    fflush(stdout);
    double start = bench_now();
    section->run();
    g_printerr("(%s took %.1f s)\n\n", section->name, (bench_now() - start) / 1e9);
}

static void run_element(void)
{
    g_autoptr(BenchWork) work = bench_work_new((BenchShape){.taps = taps, .inputs = channels});
    BenchJob job = {.work = work, .frames = frames};
    BenchRunner *runner = bench_element_new(job, properties ? properties : "");
    bench_race(&runner, 1, (BenchEffort){.rounds = 25, .slice_seconds = seconds / 25});

    g_autoptr(GstStructure) stats = NULL;
    g_object_get(bench_rig(runner)->element, "stats", &stats, NULL);
    g_autofree char *text = gst_structure_to_string(stats);
    printf("%s\nns a sample: %s of CPU, %s of time; us a buffer: median %s, 99.9%% %s, of %u\n",
           text, bench_number(runner->cpu), bench_number(runner->wall),
           bench_number(bench_percentile(runner, 0.5) / 1e3),
           bench_number(bench_percentile(runner, 0.999) / 1e3), runner->calls->len);
    bench_runner_free(runner);
}

static void run_everything(void)
{
    if (!quick)
        bench_peers_forget_settings();
    for (size_t i = 0; i < G_N_ELEMENTS(sections); i++)
        if (!publish || bench_publish_needs(sections[i].name))
            run_section(&sections[i]);
    if (publish)
        bench_publish_require_all();
}

int main(int argc, char **argv)
{
    read_command_line(&argc, &argv);
    g_setenv("GST_PLUGIN_PATH_1_0", BENCH_PLUGIN_FOLDER, TRUE);
    g_setenv("GST_REGISTRY_1_0", BENCH_FOLDER "/registry.bin", TRUE);
    gst_init(NULL, NULL);
    if (quick)
        bench_set_quick();
    if (start_file) {
        bench_start_once(start_file, channels);
        return EXIT_SUCCESS;
    }
    if (taps > 0) {
        run_element();
        return EXIT_SUCCESS;
    }

    if (publish)
        bench_publish_begin(argc == 1 ? NULL : bench_processor_name(), quick);
    if (argc == 1)
        run_everything();
    for (int i = 1; i < argc; i++) {
        const char *colon = strchr(argv[i], ':');
        wanted_cases = colon ? colon + 1 : "*";
        run_section(find_section(argv[i]));
    }
    bench_summary();
    return EXIT_SUCCESS;
}
