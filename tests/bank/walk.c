/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* A random walk of firbank. Pads change, several at once and during each other's fades, and come
 * and go among buffers of all sizes, gaps and flushes. Every pad must leave no hole, and must match
 * its definition except while it changes. Pad 0 never changes. */
#include <math.h>

#include "tests/bank/rig.h"

#define PADS 4
#define FRAMES 300000
#define LONGEST ((size_t)250)
/* A change that nothing is in the way of is over after this many frames. */
#define CHANGE (RATE / 20 + 4 * LONGEST)
#define NEVER G_MAXSIZE

/* The input frames for which a pad must match a definition. */
typedef struct {
    Channel channel;
    size_t from;
    size_t until;
} Epoch;

typedef struct Walk Walk;

typedef struct {
    const Walk *walk;
    GstPad *pad; /* NULL while it is released */
    GstHarness *tap;
    GArray *epochs;
    size_t next; /* the input frame at which its output goes on, or NEVER before it joins */
    size_t compared;
} Watch;

struct Walk {
    Rig *rig;
    Sound x; /* since the last flush; silent from `position` on */
    gboolean iq;
    size_t position;
    size_t prepared; /* where all changes so far were known to be prepared, or NEVER */
    Watch watches[PADS];
};

static Epoch *latest(const Watch *watch)
{
    return &g_array_index(watch->epochs, Epoch, watch->epochs->len - 1);
}

/* `samples` is NULL for silence. */
static void compare(Watch *watch, size_t frame, const GstAudioInfo *info, const float *samples)
{
    const Walk *walk = watch->walk;
    const unsigned signals = walk->x.channels / (walk->iq ? 2 : 1);

    for (const Epoch *epoch = (Epoch *)(void *)watch->epochs->data; epoch <= latest(watch);
         epoch++) {
        const Channel *channel = &epoch->channel;
        const unsigned width = channel->iq ? 2 : 1, signal = random_between(0, signals - 1);

        if (frame < epoch->from || frame >= epoch->until)
            continue;
        assert_equals_int(info->rate, RATE / channel->decimation);
        assert_equals_int(info->channels, signals * width);

        const double complex want = channel_frame(walk->x, walk->iq, *channel, frame, signal);

        for (unsigned i = 0; i < width; i++) {
            const double got = samples ? samples[signal * width + i] : 0;

            fail_unless(fabs(got - (i ? cimag(want) : creal(want))) < 1e-5, "%s at frame %zu",
                        GST_PAD_NAME(watch->pad), frame);
        }
        watch->compared++;
    }
}

/* Each decimation that the pad may have gone through, even without giving a frame, moves its next
 * frame up to a multiple of itself. */
static size_t latest_start(const Watch *watch)
{
    size_t start = watch->next;

    for (const Epoch *epoch = (Epoch *)(void *)watch->epochs->data; epoch <= latest(watch);
         epoch++) {
        const size_t decimation = epoch->channel.decimation;

        if (epoch->from <= watch->next)
            start = watch->next;
        start = (start + decimation - 1) / decimation * decimation;
    }
    return start;
}

static void follow(Watch *watch, GstClockTime pts, GstClockTime duration, const float *samples)
{
    g_autoptr(GstCaps) caps = gst_pad_get_current_caps(watch->pad);
    GstAudioInfo info;

    fail_unless(gst_audio_info_from_caps(&info, caps));

    const size_t decimation = RATE / info.rate;
    const size_t start = gst_util_uint64_scale_int_round(pts, RATE, GST_SECOND);
    const size_t count = gst_util_uint64_scale_int_round(duration, info.rate, GST_SECOND);

    fail_unless(start % decimation == 0);
    fail_unless(watch->next == NEVER || (start >= watch->next && start <= latest_start(watch)),
                "%s goes on at frame %zu, not %zu", GST_PAD_NAME(watch->pad), start, watch->next);
    watch->next = start + count * decimation;
    for (size_t m = 0; m < count; m += random_between(1, MAX(400 / decimation, 1)))
        compare(watch, start + m * decimation, &info, samples ? samples + m * info.channels : NULL);
}

static GstPadProbeReturn listen_to(G_GNUC_UNUSED GstPad *pad, GstPadProbeInfo *probe,
                                   gpointer watch)
{
    GstClockTime pts, duration;
    GstMapInfo map;

    if (GST_IS_BUFFER(probe->data)) {
        GstBuffer *buffer = probe->data;

        fail_unless(gst_buffer_map(buffer, &map, GST_MAP_READ));
        follow(watch, buffer->pts, buffer->duration, (const void *)map.data);
        gst_buffer_unmap(buffer, &map);
        return GST_PAD_PROBE_DROP;
    }
    if (GST_EVENT_TYPE(probe->data) == GST_EVENT_GAP) {
        gst_event_parse_gap(probe->data, &pts, &duration);
        follow(watch, pts, duration, NULL);
    }
    return GST_PAD_PROBE_OK;
}

static double random_frequency(void)
{
    return (double)random_between(0, 479999) / 10 - 24000;
}

static Channel random_channel(void)
{
    static const unsigned decimations[] = {1, 2, 3, 8, 25, 60};
    const size_t taps = random_between(1, random_between(0, 1) ? 10 : LONGEST);

    return (Channel){room(taps, 1),
                     random_frequency(),
                     decimations[random_between(0, 5)],
                     random_between(0, 1),
                     random_between(0, 1) ? random_frequency() : 0,
                     (gint64)(random_between(0, 1) * random_between(0, taps - 1))};
}

static void watch_pad(Walk *walk, Watch *watch, GstPad *pad, Epoch first)
{
    *watch = (Watch){walk, pad, .epochs = g_array_new(FALSE, FALSE, sizeof(Epoch)), .next = NEVER};
    g_array_append_val(watch->epochs, first);
    gst_pad_add_probe(pad, GST_PAD_PROBE_TYPE_DATA_DOWNSTREAM, listen_to, watch, NULL);
}

static void release(Watch *watch)
{
    g_clear_pointer(&watch->tap, gst_harness_teardown);
    g_clear_pointer(&watch->epochs, g_array_unref);
    watch->pad = NULL;
}

static void add_or_release(Walk *walk, Watch *watch)
{
    walk->prepared = NEVER;
    if (watch->pad) {
        release(watch);
        return;
    }

    const Channel channel = random_channel();

    watch_pad(walk, watch, bank_request(walk->rig->element, channel),
              (Epoch){channel, NEVER, NEVER});
    watch->tap = tap_new(watch->pad);
}

static void change(Walk *walk, Watch *watch)
{
    const Channel other = random_channel();
    Epoch next = {latest(watch)->channel, NEVER, NEVER};
    Channel *channel = &next.channel;

    /* A frame looks ahead by the delay that is taken out. */
    latest(watch)->until = walk->position - MIN(walk->position, LONGEST);
    for (size_t count = random_between(1, 3); count; count--) {
        switch (random_between(0, 5)) {
        case 0:
            g_object_set(watch->pad, "decimation", channel->decimation = other.decimation, NULL);
            break;
        case 1:
            g_object_set(watch->pad, "iq", channel->iq = other.iq, NULL);
            break;
        case 2:
            g_object_set(watch->pad, "shift", channel->shift = other.shift, NULL);
            break;
        case 3:
            g_object_set(watch->pad, "frequency", channel->frequency = other.frequency, NULL);
            break;
        default:
            g_object_set(watch->pad, "ir-delay", (gint64)0, NULL);
            set_kernel(watch->pad, channel->taps = other.taps);
            g_object_set(watch->pad, "ir-delay", channel->delay = other.delay, NULL);
        }
    }
    g_array_append_val(watch->epochs, next);
    walk->prepared = NEVER;
}

/* A filter may have to wait for a fade, so only a second settling tells when it will be heard. */
static void settle(Walk *walk)
{
    bank_settle(walk->rig);
    if (walk->prepared == NEVER)
        walk->prepared = walk->position;
    for (Watch *watch = walk->watches; watch < walk->watches + PADS; watch++) {
        if (watch->pad && walk->position >= walk->prepared + CHANGE)
            latest(watch)->from = MIN(latest(watch)->from, walk->position + CHANGE);
    }
}

/* After a flush all changes hold from the first frame. */
static void flush(Walk *walk)
{
    rig_flush(walk->rig);
    rig_segment(walk->rig, segment_from(0));
    bank_settle(walk->rig);
    memset(walk->x.samples, 0, walk->position * walk->x.channels * sizeof(double));
    walk->position = walk->prepared = 0;
    for (Watch *watch = walk->watches; watch < walk->watches + PADS; watch++) {
        if (!watch->pad)
            continue;
        g_array_remove_range(watch->epochs, 0, watch->epochs->len - 1);
        latest(watch)->from = watch->next = 0;
    }
}

static size_t play(Walk *walk)
{
    const size_t kind = random_between(0, 9);
    const size_t frames = random_between(1, kind == 9 ? 70000 : kind % 2 ? 6000 : 600);
    Sound piece = part(walk->x, walk->position, frames);

    if (random_between(0, 5) == 0) {
        rig_gap(walk->rig, frames);
    } else {
        walk->rig->flags = random_between(0, 9) ? 0 : GST_BUFFER_FLAG_DISCONT;
        add_to(piece, noise(frames, piece.channels), 1);
        rig_push(walk->rig, piece, random_between(0, 1) * frames);
    }
    walk->position += frames;
    return frames;
}

static size_t take_step(Walk *walk)
{
    const size_t step = random_between(0, 39);
    Watch *watch = &walk->watches[random_between(1, PADS - 1)];

    if (step == 0)
        flush(walk);
    else if (step == 1 || (step < 8 && !watch->pad))
        add_or_release(walk, watch);
    else if (step < 8)
        change(walk, watch);
    else if (step < 18)
        settle(walk);
    else if (step == 18)
        rig_send(walk->rig, gst_event_new_tag(gst_tag_list_new_empty()));
    else
        return play(walk);
    return 0;
}

GST_START_TEST(walk_at_random)
{
    const Channel steady = random_channel();
    const gboolean iq = __i__ % 2;
    const char *properties =
        keep(g_strdup_printf("iq=%d fft-size=%zu", iq, __i__ / 4 * random_between(1, 9000)));
    g_autoptr(Rig) rig = bank_rig_new(properties, steady);
    Walk walk = {rig, silence(FRAMES + 90000, random_between(1, 2) * (iq ? 2 : 1)), .iq = iq};

    gst_harness_set_live(rig->harness, __i__ / 2 % 2);
    watch_pad(&walk, walk.watches, bank_pad(rig, 0), (Epoch){steady, 0, NEVER});
    for (size_t i = 1; i < PADS; i++)
        add_or_release(&walk, &walk.watches[i]);
    rig_begin(rig, walk.x.channels);
    for (size_t played = 0; played < FRAMES;)
        played += take_step(&walk);

    /* In the end every pad is heard with its last settings, and with its whole tail. */
    for (int round = 0; round < 3; round++, walk.position += CHANGE) {
        settle(&walk);
        add_to(from(walk.x, walk.position), noise(CHANGE, walk.x.channels), 1);
        rig_push(rig, part(walk.x, walk.position, CHANGE), 0);
    }
    rig_end(rig);
    assert_equals_string(rig_complaints(rig, GST_MESSAGE_ERROR | GST_MESSAGE_WARNING), "");
    for (Watch *watch = walk.watches; watch < walk.watches + PADS; watch++) {
        if (!watch->pad)
            continue;

        const Channel *channel = &latest(watch)->channel;
        const size_t end = walk.position + channel->taps.frames - 1 - (size_t)channel->delay;

        fail_unless(watch->next >= end && watch->next < end + channel->decimation);
        fail_unless(latest(watch)->from < walk.position && watch->compared > 0);
        release(watch);
    }
}
GST_END_TEST

static Suite *bank_walk_suite(void)
{
    Suite *suite = suite_create("bank-walk");

    tcase_add_loop_test(sound_case_new(suite, "walk"), walk_at_random, 0, 8);
    return suite;
}

GST_CHECK_MAIN(bank_walk)
