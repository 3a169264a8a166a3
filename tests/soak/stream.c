/* SPDX-License-Identifier: LGPL-2.1-or-later */
#include "tests/soak/stream.h"

#include <math.h>

#include "tests/soak/soak.h"

#define MAX_BUFFER 2048
#define FADE (BENCH_RATE / 10)          /* frames, and more than the default crossfade */
#define OTHER_BUFFER (BENCH_RATE / 100) /* frames at BENCH_RATE */
#define CHECKS 32
#define CHECK_SPACING 131 /* frames */

static void check_time(SoakStream *stream, GstClockTime time, guint64 frame)
{
    GstClockTime drift = ABS(GST_CLOCK_DIFF(bench_time_of(frame), time));
    stream->worst_drift = MAX(stream->worst_drift, drift);
    /* Each of two roundings may add a nanosecond. */
    g_assert_cmpuint(drift, <=, 2);
}

static double expected(const SoakStream *stream, unsigned channel, guint64 frame)
{
    if (stream->bypassed)
        return stream->work->planes[channel][frame % BENCH_PERIOD];
    return stream->gain * bench_work_expect(stream->work, channel, frame - stream->delay, false);
}

static void check_samples(SoakStream *stream, const float *samples, size_t frames)
{
    unsigned outputs = stream->work->shape.outputs;
    g_assert_true(frames == 0 || isfinite(samples[frames * outputs - 1]));
    for (; stream->checks_left > 0 && stream->next_check < stream->out + frames;
         stream->checks_left--, stream->next_check += CHECK_SPACING) {
        const float *frame = samples + (stream->next_check - stream->out) * outputs;
        for (unsigned channel = 0; channel < outputs; channel++) {
            double exact = expected(stream, channel, stream->next_check);
            stream->squared_error += (frame[channel] - exact) * (frame[channel] - exact);
            stream->power += exact * exact;
        }
    }
}

static void check_buffer(SoakStream *stream, GstBuffer *buffer)
{
    GstMapInfo map;
    g_assert_true(gst_buffer_map(buffer, &map, GST_MAP_READ));
    size_t frames = map.size / sizeof(float) / stream->work->shape.outputs;

    check_time(stream, GST_BUFFER_PTS(buffer), stream->out);
    check_time(stream, GST_BUFFER_PTS(buffer) + GST_BUFFER_DURATION(buffer), stream->out + frames);
    check_samples(stream, (const float *)map.data, frames);
    stream->out += frames;
    gst_buffer_unmap(buffer, &map);
}

static GstFlowReturn take_output(GstPad *pad, G_GNUC_UNUSED GstObject *parent, GstBuffer *buffer)
{
    SoakStream *stream = gst_pad_get_element_private(pad);
    GstClockTime start = GST_BUFFER_PTS(buffer);
    g_assert_cmpint(ABS(GST_CLOCK_DIFF(stream->out_time, start)), <, GST_USECOND);
    stream->out_time = start + GST_BUFFER_DURATION(buffer);
    if (start + GST_USECOND >= stream->other_until)
        check_buffer(stream, buffer);
    gst_buffer_unref(buffer);
    return GST_FLOW_OK;
}

void soak_stream_init(SoakStream *stream, const char *description, const BenchWork *work)
{
    *stream = (SoakStream){.work = work, .gain = 1, .random = g_rand_new_with_seed(soak_seed())};
    bench_rig_init(&stream->rig, description, take_output, stream);
}

void soak_stream_clear(SoakStream *stream)
{
    bench_rig_clear(&stream->rig);
    g_rand_free(stream->random);
}

bool soak_stream_play(SoakStream *stream, guint64 frames)
{
    for (guint64 end = stream->played + frames; stream->played < end;) {
        size_t size = g_rand_int_range(stream->random, 1, MAX_BUFFER + 1);
        GstBuffer *buffer = bench_rig_buffer(stream->work, stream->in, size);
        stream->in += size;
        stream->played += size;
        if (gst_pad_push(stream->rig.source, buffer) != GST_FLOW_OK)
            return false;
    }
    return true;
}

static GstBuffer *other_buffer(SoakStream *stream, const GstAudioInfo *format)
{
    size_t frames = (size_t)format->rate / 100;
    int samples = (int)frames * format->channels;
    g_autofree double *noise = g_new(double, samples);
    for (int i = 0; i < samples; i++)
        noise[i] = g_rand_double_range(stream->random, -0.01, 0.01);
    /* GStreamer packs floats from doubles, and integers from 32 bits. */
    g_autofree gint32 *integers = g_new(gint32, samples);
    for (int i = 0; i < samples; i++)
        integers[i] = (gint32)(noise[i] * G_MAXINT32);

    size_t size = frames * format->bpf;
    void *data = g_malloc(size);
    format->finfo->pack_func(format->finfo, GST_AUDIO_PACK_FLAG_NONE,
                             GST_AUDIO_INFO_IS_FLOAT(format) ? (void *)noise : (void *)integers,
                             data, samples);
    GstBuffer *buffer = gst_buffer_new_wrapped(data, size);
    if (format->layout == GST_AUDIO_LAYOUT_NON_INTERLEAVED)
        gst_buffer_add_audio_meta(buffer, format, frames, NULL);
    GST_BUFFER_PTS(buffer) = bench_time_of(stream->in);
    GST_BUFFER_DURATION(buffer) = bench_time_of(OTHER_BUFFER);
    return buffer;
}

void soak_stream_play_other(SoakStream *stream, const GstAudioInfo *format, unsigned buffers)
{
    g_assert(format->rate % 100 == 0);
    g_autoptr(GstCaps) usual = gst_pad_get_current_caps(stream->rig.source);
    g_autoptr(GstCaps) other = gst_audio_info_to_caps(format);
    /* The same caps again would not make the element give up the frames that it holds. */
    if (gst_caps_is_equal(usual, other))
        return;

    stream->out = stream->in + (guint64)buffers * OTHER_BUFFER;
    stream->other_until = bench_time_of(stream->out);
    g_assert_true(gst_pad_push_event(stream->rig.source, gst_event_new_caps(other)));
    for (; stream->in < stream->out; stream->in += OTHER_BUFFER)
        if (gst_pad_push(stream->rig.source, other_buffer(stream, format)) != GST_FLOW_OK)
            g_error("%s is refused: %s", gst_caps_to_string(other),
                    bench_rig_complaint(&stream->rig));
    g_assert_true(gst_pad_push_event(stream->rig.source, gst_event_new_caps(usual)));
}

void soak_stream_seek_anywhere(SoakStream *stream)
{
    guint64 frame = (guint64)(g_rand_double(stream->random) * 24 * 3600 * BENCH_RATE);
    bench_rig_seek(&stream->rig, frame);
    stream->in = stream->out = frame;
    stream->out_time = bench_time_of(frame);
    stream->other_until = 0;
}

GstMessage *soak_stream_await_verdict(SoakStream *stream)
{
    guint64 start = stream->played;
    gint64 deadline = g_get_monotonic_time() + SOAK_PATIENCE;
    GstMessage *message;
    while (!(message = gst_bus_pop_filtered(stream->rig.bus,
                                            GST_MESSAGE_WARNING | GST_MESSAGE_ELEMENT))) {
        if (g_get_monotonic_time() > deadline)
            g_error("a new filter neither takes effect nor is refused");
        g_assert_true(soak_stream_play(stream, 1));
        /* At full speed, hours of audio would pass while a filter loads. */
        if (stream->played - start > BENCH_RATE / 4)
            g_usleep(1000);
    }
    return message;
}

void soak_stream_await_filter(SoakStream *stream)
{
    for (bool taken = false; !taken;) {
        g_autoptr(GstMessage) message = soak_stream_await_verdict(stream);
        taken = gst_message_has_name(message, "firconvolve-ir");
    }
}

static double measure_error(SoakStream *stream)
{
    size_t taps = stream->work->shape.taps + stream->delay;
    stream->next_check = stream->in + taps + FADE;
    stream->checks_left = CHECKS;
    stream->squared_error = stream->power = 0;
    while (stream->checks_left > 0) {
        g_assert_true(soak_stream_play(stream, 1));
        g_assert_cmpint((gint64)(stream->in - stream->out), <, 64 * (taps + FADE));
    }
    return 10 * log10(stream->squared_error / stream->power);
}

double soak_stream_check(SoakStream *stream, double limit_db)
{
    double error_db = measure_error(stream);
    g_assert_cmpfloat(error_db, <, limit_db);
    return error_db;
}

double soak_stream_settle(SoakStream *stream, double limit_db)
{
    gint64 deadline = g_get_monotonic_time() + SOAK_PATIENCE;
    double error_db;
    while (!((error_db = measure_error(stream)) < limit_db)) {
        if (g_get_monotonic_time() > deadline)
            g_error("the error stays at %.1f dB; the element's complaint: %s", error_db,
                    bench_rig_complaint(&stream->rig));
        g_usleep(5000);
    }
    return soak_stream_check(stream, limit_db);
}
