/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* The walk over firconvolve's controls, file formats and stream formats. */
#include <math.h>

#include "tests/bench/samples.h"
#include "tests/soak/library.h"
#include "tests/soak/soak.h"
#include "tests/soak/walk.h"

#define ERROR_LIMIT_DB (-115)
#define WATCHED "watched.wav"

typedef struct {
    SoakStream stream; /* first, so that a step can find the rest */
    SoakLibrary library;
} ControlsRun;

static const SoakLibrary *library_of(SoakStream *stream)
{
    return &((ControlsRun *)stream)->library;
}

static unsigned pick(SoakStream *stream, size_t count)
{
    return (unsigned)g_rand_int_range(stream->random, 0, (int)count);
}

static void set_file(SoakStream *stream, const char *name)
{
    g_object_set(stream->rig.element, "ir", name, NULL);
}

static void set_any_file(SoakStream *stream)
{
    const GArray *files = library_of(stream)->files;
    set_file(stream, g_array_index(files, SoakFile, pick(stream, files->len)).name);
}

static void set_watched_file(SoakStream *stream)
{
    set_file(stream, soak_path(WATCHED));
}

static void export_again(const BenchWork *work)
{
    bench_sample_copy(soak_path(WATCHED), work->file);
}

static void rewrite_watched_file(SoakStream *stream)
{
    const SoakLibrary *library = library_of(stream);
    export_again(g_rand_boolean(stream->random) ? library->stereo : library->mono);
}

static void maybe_automate_gain(SoakStream *stream)
{
    soak_automate(stream->rig.element, "output-gain", g_rand_boolean(stream->random) ? 1 : 0);
}

static void change_caps(SoakStream *stream, unsigned channels)
{
    static const GstAudioFormat formats[] = {GST_AUDIO_FORMAT_F32, GST_AUDIO_FORMAT_F64,
                                             GST_AUDIO_FORMAT_S16, GST_AUDIO_FORMAT_S24,
                                             GST_AUDIO_FORMAT_S32};
    static const int rates[] = {BENCH_RATE, 44100, 96000};
    GRand *random = stream->random;
    GstAudioInfo info;
    gst_audio_info_set_format(&info, formats[g_rand_int_range(random, 0, G_N_ELEMENTS(formats))],
                              rates[g_rand_int_range(random, 0, G_N_ELEMENTS(rates))],
                              (int)channels, NULL);
    info.layout =
        g_rand_boolean(random) ? GST_AUDIO_LAYOUT_INTERLEAVED : GST_AUDIO_LAYOUT_NON_INTERLEAVED;
    soak_stream_play_other(stream, &info, g_rand_int_range(random, 1, 12));
}

static void change_stereo_caps(SoakStream *stream)
{
    change_caps(stream, 2);
}

static const SoakStep steps[] = {
    {"bypass", .values = {"true", "false", "false"}},
    {"output-gain", .values = {"-120", "-6", "0", "3"}},
    {"dry", .values = {"0", "0.5"}},
    {"wet", .values = {"0", "0.5", "1"}},
    {"crossfade", .values = {"0", "5000000", "50000000"}},
    {"normalize", .values = {"none", "energy", "peak", "safe"}},
    {"ir-start", .values = {"-1", "0", "200000"}},
    {"ir-duration", .values = {"0", "2000000", "50000000"}},
    {"phase", .values = {"original", "original", "minimum"}},
    {"pre-delay", .values = {"0", "1000000", "200000000"}},
    {"ir-delay", .values = {"-1", "0", "10"}},
    {"head-yaw", .values = {"-90", "0", "45"}},
    {"watch", .values = {"true", "true", "false"}},
    {"kernel",
     .values = {"<>", "<1, 2, 1, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, "
                      "0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 1>"}},
    {.take = maybe_automate_gain},
    {.take = set_any_file},
    {.take = set_watched_file},
    {.take = rewrite_watched_file},
    {.take = change_stereo_caps},
    {.take = soak_stream_seek_anywhere},
};

/* With all controls at rest but the gain and the pre-delay. The pre-delay is new and is set last,
 * so that no filter from before, which may yet take effect, gives the expected output. */
static double settle_as(SoakStream *stream, const BenchWork *work)
{
    static const char *const defaults[][2] = {
        {"bypass", "false"}, {"dry", "0"},         {"wet", "1"},          {"normalize", "none"},
        {"ir-start", "0"},   {"ir-duration", "0"}, {"phase", "original"},
    };
    soak_automate(stream->rig.element, "output-gain", 0);
    for (size_t i = 0; i < G_N_ELEMENTS(defaults); i++)
        soak_set(stream, defaults[i][0], "%s", defaults[i][1]);

    double gain_db = g_rand_double_range(stream->random, -20, 0);
    stream->work = work;
    stream->gain = pow(10, gain_db / 20);
    stream->delay = 100 + (stream->delay + 1) % 100;
    g_object_set(stream->rig.element, "output-gain", gain_db, "pre-delay",
                 bench_time_of(stream->delay), NULL);
    return soak_stream_settle(stream, ERROR_LIMIT_DB);
}

static double settle_on(SoakStream *stream, const char *file, const BenchWork *work)
{
    soak_set(stream, "ir-delay", "0");
    set_file(stream, file);
    return settle_as(stream, work);
}

static double settle_on_mono(SoakStream *stream)
{
    const BenchWork *mono = library_of(stream)->mono;
    return settle_on(stream, mono->file, mono);
}

static double end_through_watch(SoakStream *stream)
{
    const SoakLibrary *library = library_of(stream);
    export_again(library->mono);
    soak_set(stream, "watch", "true");
    settle_on(stream, soak_path(WATCHED), library->mono);
    export_again(library->stereo);
    stream->work = library->stereo;
    return soak_stream_settle(stream, ERROR_LIMIT_DB);
}

static double end_through_bypass(SoakStream *stream)
{
    soak_set(stream, "bypass", "true");
    stream->bypassed = true;
    soak_stream_check(stream, ERROR_LIMIT_DB);
    stream->bypassed = false;
    const BenchWork *stereo = library_of(stream)->stereo;
    return settle_on(stream, stereo->file, stereo);
}

static double end_through_other_channels(SoakStream *stream)
{
    settle_on_mono(stream);
    change_caps(stream, 1 + pick(stream, BENCH_MAX_CHANNELS));
    return soak_stream_check(stream, ERROR_LIMIT_DB);
}

static double end_through_preset(SoakStream *stream)
{
    const BenchWork *stereo = library_of(stream)->stereo;
    GstPreset *preset = GST_PRESET(stream->rig.element);
    settle_on(stream, stereo->file, stereo);
    const SoakStream saved = *stream;
    g_assert_true(gst_preset_save_preset(preset, "soak"));
    settle_on_mono(stream);

    g_assert_true(gst_preset_load_preset(preset, "soak"));
    g_assert_true(gst_preset_delete_preset(preset, "soak"));
    stream->work = saved.work;
    stream->gain = saved.gain;
    stream->delay = saved.delay;
    return soak_stream_settle(stream, ERROR_LIMIT_DB);
}

/* These two leave the next round a filter that does not depend on their property. */
static double end_through_true_stereo(SoakStream *stream)
{
    const BenchWork *work = library_of(stream)->true_stereo;
    settle_on(stream, work->file, work);
    soak_set(stream, "routing", "true-stereo");
    double error_db = settle_on(stream, work->file, work);
    soak_set(stream, "routing", "auto");
    return fmax(error_db, settle_on_mono(stream));
}

static double end_through_named_rate(SoakStream *stream)
{
    settle_on_mono(stream);
    soak_set(stream, "ir-rate", "-1");
    soak_set(stream, "ir-files", "<\"%s\", \"%s\">", soak_path("left-48k.f32"),
             soak_path("right-48k.f32"));
    double error_db = settle_as(stream, library_of(stream)->stereo);
    soak_set(stream, "ir-rate", "0");
    return fmax(error_db, settle_on_mono(stream));
}

static double end_through_refusals(SoakStream *stream)
{
    const GPtrArray *refused = library_of(stream)->refused;
    settle_on_mono(stream);
    for (guint i = 0; i < refused->len; i++) {
        bench_rig_took_filter(&stream->rig); /* empties the bus */
        set_file(stream, refused->pdata[i]);
        g_autoptr(GstMessage) verdict = soak_stream_await_verdict(stream);
        if (GST_MESSAGE_TYPE(verdict) != GST_MESSAGE_WARNING)
            g_error("%s is not refused", (const char *)refused->pdata[i]);
    }
    double error_db = soak_stream_check(stream, ERROR_LIMIT_DB);
    return fmax(error_db, settle_on_mono(stream));
}

/* A filter without an exact answer must take effect, and then meets a head tracker. */
static double end_on_file(SoakStream *stream, const SoakFile *file)
{
    if (file->work)
        return settle_on(stream, file->name, file->work);

    double error_db = settle_on_mono(stream);
    bench_rig_took_filter(&stream->rig);
    set_file(stream, file->name);
    soak_stream_await_filter(stream);
    for (int turn = 0; turn < 10; turn++) {
        g_object_set(stream->rig.element, "head-yaw",
                     g_rand_double_range(stream->random, -180, 180), NULL);
        g_assert_true(soak_stream_play(stream, BENCH_RATE / 50));
        g_usleep(500);
    }
    return error_db;
}

static double (*const endings[])(SoakStream *) = {
    end_through_watch,       end_through_bypass,     end_through_other_channels,
    end_through_true_stereo, end_through_named_rate, end_through_refusals,
    end_through_preset,
};

/* Each ending has its share of the files, so as many rounds as there are endings leave none out. */
static double settle(SoakStream *stream, unsigned round)
{
    const GArray *files = library_of(stream)->files;
    size_t turn = round % G_N_ELEMENTS(endings);
    double error_db = endings[turn](stream);
    for (size_t i = turn; i < files->len; i += G_N_ELEMENTS(endings))
        error_db = fmax(error_db, end_on_file(stream, &g_array_index(files, SoakFile, i)));
    return error_db;
}

static void rest(SoakStream *stream)
{
    soak_set(stream, "watch", "false");
    stream->delay = 0;
    settle_on_mono(stream);
}

static void walk_with(ControlsRun *run, const char *description, double rounds)
{
    /* A step may replace the watched file in the middle of a load. */
    static const SoakWalk walk = {steps, G_N_ELEMENTS(steps), settle, rest,
                                  "clip|watched.wav: the file changed|" SOAK_REFUSED};
    SoakStream *stream = &run->stream;
    const BenchWork *stereo = run->library.stereo;
    g_print("%s\n", description);
    export_again(stereo);
    soak_stream_init(stream, description, stereo);
    set_file(stream, stereo->file);
    g_assert_true(bench_rig_start(&stream->rig, 2));
    soak_stream_check(stream, ERROR_LIMIT_DB);
    soak_walk(&walk, stream, (unsigned)rounds);
    soak_stream_clear(stream);
}

void soak_controls(double rounds)
{
    ControlsRun run;
    soak_library_init(&run.library);
    walk_with(&run, "firconvolve", ceil(rounds));
    walk_with(&run, "firconvolve n-threads=2 max-latency=100000000", ceil(rounds / 4));
    soak_library_clear(&run.library);
}
