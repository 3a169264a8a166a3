/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* The walk over firbank's controls. One pad is checked, while others come and go beside it. */
#include <math.h>

#include "tests/soak/soak.h"
#include "tests/soak/walk.h"

#define ERROR_LIMIT_DB (-100)
#define PAD "bank::src_0::"
#define GUESTS 4

typedef struct {
    SoakStream stream; /* first, so that a step can find the rest */
    GstElement *bank;
    GstPad *guests[GUESTS]; /* not linked; NULL where there is none */
    BenchWork *works[2];
    BenchWork *marker; /* a filter that no step sets */
} BankRun;

static void release_guest(BankRun *run, size_t place)
{
    if (run->guests[place])
        gst_element_release_request_pad(run->bank, run->guests[place]);
    gst_clear_object(&run->guests[place]);
}

static void replace_guest(SoakStream *stream)
{
    static const unsigned decimations[] = {1, 2, 6, 48, 240};
    BankRun *run = (BankRun *)stream;
    GRand *random = stream->random;
    int place = g_rand_int_range(random, 0, GUESTS);
    release_guest(run, place);
    run->guests[place] = gst_element_request_pad_simple(run->bank, "src_%u");
    g_object_set(run->guests[place], "decimation",
                 decimations[g_rand_int_range(random, 0, G_N_ELEMENTS(decimations))], "iq",
                 g_rand_boolean(random), "continuous-phase", g_rand_boolean(random), NULL);
}

static void retune_guests(SoakStream *stream)
{
    BankRun *run = (BankRun *)stream;
    for (size_t place = 0; place < GUESTS; place++)
        if (run->guests[place])
            g_object_set(run->guests[place], "frequency",
                         g_rand_double_range(stream->random, -20000, 20000), "shift",
                         g_rand_double_range(stream->random, -50, 50), NULL);
}

static void sweep_frequency(SoakStream *stream, double amplitude)
{
    g_autoptr(GstPad) pad = gst_element_get_static_pad(((BankRun *)stream)->bank, "src_0");
    soak_automate(pad, "frequency", amplitude);
}

static void maybe_sweep_frequency(SoakStream *stream)
{
    sweep_frequency(stream, g_rand_boolean(stream->random) ? 1 : 0);
}

static void design_filter(SoakStream *stream)
{
    soak_set(stream, PAD "ir", "\"\"");
}

static void give_filter(SoakStream *stream)
{
    BankRun *run = (BankRun *)stream;
    soak_set(stream, PAD "ir", "\"%s\"", run->works[g_rand_boolean(stream->random)]->file);
}

static void change_caps(SoakStream *stream)
{
    static const GstAudioFormat formats[] = {GST_AUDIO_FORMAT_U8, GST_AUDIO_FORMAT_S8,
                                             GST_AUDIO_FORMAT_S16};
    GstAudioInfo info;
    gst_audio_info_set_format(&info,
                              formats[g_rand_int_range(stream->random, 0, G_N_ELEMENTS(formats))],
                              BENCH_RATE, 2, NULL);
    soak_stream_play_other(stream, &info, g_rand_int_range(stream->random, 1, 12));
}

static const SoakStep steps[] = {
    {PAD "frequency", .values = {"-12345.6", "1000", "7000.25"}},
    {PAD "frequency", .values = {"0", "20000"}},
    {PAD "continuous-phase", .values = {"true", "false"}},
    {PAD "shift", .values = {"-700", "0", "1500"}},
    {PAD "bandwidth", .values = {"0", "500", "6000"}},
    {PAD "ir-delay", .values = {"-1", "0", "20"}},
    {.take = maybe_sweep_frequency},
    {.take = design_filter},
    {.take = give_filter},
    {.take = replace_guest},
    {.take = retune_guests},
    {.take = change_caps},
    {.take = soak_stream_seek_anywhere},
};

static double change_to(SoakStream *stream, const BenchWork *work)
{
    soak_set(stream, PAD "ir", "\"%s\"", work->file);
    stream->work = work;
    return soak_stream_settle(stream, ERROR_LIMIT_DB);
}

/* At 0 Hz and without decimation, a channel is a plain convolution. `work` may still be playing
 * from before, with other filters on their way; once the marker is heard, none is. */
static double settle_on(SoakStream *stream, const BenchWork *work)
{
    sweep_frequency(stream, 0);
    soak_set(stream, PAD "continuous-phase", "false");
    soak_set(stream, PAD "frequency", "0");
    soak_set(stream, PAD "shift", "0");
    soak_set(stream, PAD "ir-delay", "0");
    change_to(stream, ((BankRun *)stream)->marker);
    return change_to(stream, work);
}

static double settle(SoakStream *stream, unsigned round)
{
    return settle_on(stream, ((BankRun *)stream)->works[round % 2]);
}

static void rest(SoakStream *stream)
{
    BankRun *run = (BankRun *)stream;
    for (size_t place = 0; place < GUESTS; place++)
        release_guest(run, place);
    settle_on(stream, run->works[0]);
}

void soak_bank(double rounds)
{
    BenchShape shape = {.taps = 100, .inputs = 2, .routing = BENCH_SHARED};
    g_autoptr(BenchWork) brief = bench_work_new(shape);
    shape.taps = 5000;
    g_autoptr(BenchWork) lengthy = bench_work_new(shape);
    shape.taps = 7;
    g_autoptr(BenchWork) marker = bench_work_new(shape);

    BankRun run = {.works = {brief, lengthy}, .marker = marker};
    soak_stream_init(&run.stream, "firbank name=bank bank.src_0 ! identity", brief);
    run.bank = gst_bin_get_by_name(GST_BIN(run.stream.rig.element), "bank");
    g_assert_true(bench_rig_start(&run.stream.rig, 2));
    settle_on(&run.stream, brief);

    soak_walk(&(SoakWalk){steps, G_N_ELEMENTS(steps), settle, rest, NULL}, &run.stream,
              (unsigned)ceil(rounds));

    gst_object_unref(run.bank);
    soak_stream_clear(&run.stream);
}
