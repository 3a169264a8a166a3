/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* A seeded random walk over all controls and all kinds of event at once. However they meet, the
 * element soon plays exactly what its properties say. */
#include <math.h>

#include "tests/support/rig.h"

#define ROUNDS 6
#define STEPS 12
#define LONGEST 6000
#define PROBE 2000
#define PATIENCE (30 * G_TIME_SPAN_SECOND)

/* Whole frames at RATE, and whole nanoseconds. */
#define TICK_FRAMES 48
#define TICK GST_MSECOND

typedef struct {
    Rig *rig;
    Sound h; /* no frames for no filter */
    size_t delay;
    size_t start; /* frames, as is the next */
    size_t pre_delay;
    gboolean safe;
    gboolean bypass;
    double dry;
    double wet;
    double output_db;
    GstClockTime base; /* of the next segment */
} Walk;

static void new_filter(Walk *walk)
{
    const size_t taps = random_between(400, random_between(0, 1) ? LONGEST : 500);
    const gboolean none = random_between(0, 4) == 0;

    walk->h = none ? (Sound){0} : sparse_room(taps, random_between(1, 2));
    walk->delay = random_between(0, 1) * random_between(0, taps / 2);
    g_object_set(walk->rig->element, "ir", none ? NULL : write_wav(walk->h, RATE), "ir-delay",
                 (gint64)walk->delay, NULL);
}

static void turn_a_control(Walk *walk)
{
    GObject *element = G_OBJECT(walk->rig->element);

    switch (random_between(0, 7)) {
    case 0:
        walk->start = random_between(0, 3) * TICK_FRAMES;
        g_object_set(element, "ir-start", (gint64)(walk->start / TICK_FRAMES * TICK), NULL);
        break;
    case 1:
        walk->pre_delay = random_between(0, 40) * TICK_FRAMES;
        g_object_set(element, "pre-delay", walk->pre_delay / TICK_FRAMES * TICK, NULL);
        break;
    case 2:
        walk->safe = !walk->safe;
        gst_util_set_object_arg(element, "normalize", walk->safe ? "safe" : "none");
        break;
    case 3:
    case 4:
        walk->bypass = !walk->bypass && random_between(0, 1);
        g_object_set(element, "bypass", walk->bypass, NULL);
        break;
    case 5:
        walk->dry = (double)random_between(0, 2) / 4;
        walk->wet = (double)random_between(1, 2) / 2;
        g_object_set(element, "dry", walk->dry, "wet", walk->wet, NULL);
        break;
    case 6:
        walk->output_db = -6.0 * (double)random_between(0, 1);
        g_object_set(element, "output-gain", walk->output_db, NULL);
        break;
    default:
        g_object_set(element, "crossfade", random_between(0, 3) * 40 * GST_MSECOND, NULL);
    }
}

static void new_segment(Walk *walk, double rate)
{
    GstSegment segment = segment_from(random_between(0, 100) * GST_SECOND);

    segment.base = walk->base += 1000 * GST_SECOND;
    segment.rate = rate;
    segment.stop = rate < 0 ? segment.start + 100 * GST_SECOND : GST_CLOCK_TIME_NONE;
    rig_segment(walk->rig, segment);
}

static void new_caps(Walk *walk, int rate, unsigned channels)
{
    GstAudioInfo info = audio_info(
        random_between(0, 1) ? GST_AUDIO_FORMAT_F32 : GST_AUDIO_FORMAT_F64, rate, channels);

    if (random_between(0, 3) == 0)
        info.layout = GST_AUDIO_LAYOUT_NON_INTERLEAVED;
    rig_set_info(walk->rig, info);
}

static void play(Rig *rig, size_t frames)
{
    rig_push(rig, noise(frames, rig->info.channels), random_between(0, 1) ? 0 : frames);
}

static void send_an_event(Walk *walk)
{
    Rig *rig = walk->rig;

    switch (random_between(0, 7)) {
    case 0:
        rig_send(rig, gst_event_new_eos());
        G_GNUC_FALLTHROUGH;
    case 1:
        rig_flush(rig);
        new_segment(walk, 1);
        break;
    case 2:
        rig_send(rig, gst_event_new_stream_group_done(1));
        rig_send(rig, gst_event_new_stream_start("next"));
        new_segment(walk, 1);
        break;
    case 3:
        new_segment(walk, -1);
        play(rig, random_between(1, 1000));
        new_segment(walk, 1);
        break;
    case 4:
        rig_gap(rig, random_between(1, 3 * LONGEST));
        break;
    case 5:
        rig->flags = GST_BUFFER_FLAG_GAP;
        rig_push(rig, silence(random_between(1, 3 * LONGEST), rig->info.channels), 0);
        rig->flags = 0;
        break;
    default:
        new_caps(walk, random_between(0, 2) ? RATE : 44100, random_between(1, 2));
    }
}

/* The taps that the properties describe, before `delay` is taken out. */
static Sound shaped(const Walk *walk)
{
    Sound cut = from(walk->h, walk->start);
    Sound h = silence(walk->pre_delay + cut.frames, cut.channels);
    double sums[2] = {0};

    for (size_t i = 0; i < cut.frames * cut.channels; i++)
        sums[i % cut.channels] += fabs(cut.samples[i]);
    add_to(from(h, walk->pre_delay), cut, walk->safe ? 1 / MAX(sums[0], sums[1]) : 1);
    return h;
}

static Sound expected(const Walk *walk, Sound x)
{
    Sound want = silence(x.frames, MAX(x.channels, walk->h.channels));

    if (walk->h.frames == 0 || walk->bypass) {
        add_to(want, x, 1);
        return want;
    }
    add_to(want, part(convolve(x, shaped(walk)), walk->delay, x.frames), walk->wet);
    add_to(want, x, walk->dry);
    return scaled(want, pow(10, walk->output_db / 20));
}

/* Plays one stretch of noise over and over, until its end comes out right. */
static void settle(Walk *walk)
{
    Rig *rig = walk->rig;
    const gint64 end = g_get_monotonic_time() + PATIENCE;
    Sound x = noise(3 * LONGEST, rig->info.channels), all = expected(walk, x), got, want;

    if (rig->info.rate != RATE)
        new_caps(walk, RATE, x.channels);
    do {
        g_usleep(2000);
        rig_push(rig, part(x, 0, x.frames - PROBE), PROBE);
        rig_push(rig, from(x, x.frames - PROBE), PROBE);
        got = item_sound(&g_array_index(rig->items, Item, rig->items->len - 1));
        want = part(all, x.frames - rig_latency(rig) - got.frames, got.frames);
    } while (error_db(got, want) > EXACT_F32 && g_get_monotonic_time() < end);
    assert_close(got, want, EXACT_F32);
}

GST_START_TEST(the_element_ends_up_playing_what_is_set)
{
    static const char *const methods[] = {"auto", "auto max-latency=30000000", "auto n-threads=2"};

    for (int skipped = 0; skipped < __i__; skipped++)
        noise(100, 1);

    g_autoptr(Rig) rig = rig_begin(rig_new("method=%s", methods[__i__ % 3]), 2);
    Walk walk = {.rig = rig, .wet = 1};

    for (int step = 1; step <= ROUNDS * STEPS; step++) {
        size_t choice = random_between(0, 9);

        if (choice < 2)
            new_filter(&walk);
        else if (choice < 6)
            turn_a_control(&walk);
        else
            send_an_event(&walk);
        g_usleep(random_between(0, 1) * 1000);
        for (size_t count = random_between(0, 2); count > 0; count--)
            play(rig, random_between(1, 1000));
        if (step % STEPS == 0)
            settle(&walk);
    }
    assert_equals_string(rig_complaints(rig, GST_MESSAGE_ANY), "");
}
GST_END_TEST

static Suite *settle_walk_suite(void)
{
    Suite *suite = suite_create("settle-walk");

    tcase_add_loop_test(sound_case_new(suite, "settle-walk"),
                        the_element_ends_up_playing_what_is_set, 0, 12);
    return suite;
}

GST_CHECK_MAIN(settle_walk)
