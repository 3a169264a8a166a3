/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* What the element says: its advice on clipping, and its log. */
#include <math.h>

#include "tests/controls/listen.h"

GST_START_TEST(the_advice_on_clipping_is_never_what_is_set)
{
    static const char *const modes[] = {"none", "energy", "peak", "safe"};
    const char *setting = keep(g_strconcat("normalize=", modes[__i__], NULL));
    g_autoptr(Rig) rig = rig_new("kernel=<1,1> %s output-gain=12", setting);

    rig_set_info(rig, audio_info(GST_AUDIO_FORMAT_S16, RATE, 1));
    rig_push(rig, constant(3 * BUFFER, 1, 0.5), BUFFER);
    assert_equals_int(rig_count(rig, GST_MESSAGE_WARNING), 1);

    const char *advice = rig_complaints(rig, GST_MESSAGE_WARNING);

    assert_contains(advice, "output-gain");
    fail_if(strstr(advice, setting), "%s", advice);
}
GST_END_TEST

GST_START_TEST(rounding_at_full_scale_is_no_clipping)
{
    static const GstAudioFormat formats[] = {GST_AUDIO_FORMAT_S16, GST_AUDIO_FORMAT_S24,
                                             GST_AUDIO_FORMAT_S24_32, GST_AUDIO_FORMAT_S32};
    Sound x = noise(20000, 2), h = spike(4001, 2000);

    /* The faint tap keeps the transforms, and so their rounding. */
    h.samples[0] = 1e-12;

    g_autoptr(Rig) rig = rig_new("ir=%s ir-delay=2000", write_wav(h, RATE));

    rig_set_info(rig, audio_info(formats[__i__], RATE, 2));
    for (size_t i = 0; i < 2 * x.frames; i++)
        x.samples[i] = x.samples[i] < 0 ? -1 : 1 - ldexp(1, 1 - rig->info.finfo->depth);
    rig_push(rig, x, 0);
    assert_close(part(rig_end(rig), 0, x.frames), x, EXACT_F32);
    assert_equals_string(rig_complaints(rig, GST_MESSAGE_WARNING), "");
}
GST_END_TEST

#ifndef GST_DISABLE_GST_DEBUG
static void note_line(GstDebugCategory *category, G_GNUC_UNUSED GstDebugLevel level,
                      G_GNUC_UNUSED const char *file, G_GNUC_UNUSED const char *function,
                      G_GNUC_UNUSED int line, G_GNUC_UNUSED GObject *object,
                      GstDebugMessage *message, gpointer lines)
{
    if (g_str_equal(gst_debug_category_get_name(category), "firconvolve"))
        g_async_queue_push(lines, g_strdup(gst_debug_message_get(message)));
}

GST_START_TEST(the_log_tells_the_file_the_plan_the_events_and_the_changes)
{
    GAsyncQueue *lines = g_async_queue_new_full(g_free);
    g_autoptr(GString) log = g_string_new(NULL);
    const char *path = write_wav(room(9000, 1), RATE);
    const char *const wanted[] = {path,          "as WAV",  "per-channel",
                                  "partitioned", "segment", "kernel takes over"};

    gst_debug_add_log_function(note_line, lines, (GDestroyNotify)g_async_queue_unref);
    gst_debug_set_threshold_for_name("firconvolve", GST_LEVEL_DEBUG);

    Rig *rig = rig_playing("ir=%s", path);

    set_kernel(rig->element, spike(1, 0));
    play_until(rig, GST_MESSAGE_ELEMENT, 2);
    rig_free(rig);
    gst_debug_unset_threshold_for_name("firconvolve");
    for (char *line; (line = g_async_queue_try_pop(lines)); g_free(line))
        g_string_append(log, line);
    for (size_t i = 0; i < G_N_ELEMENTS(wanted); i++)
        fail_unless(strstr(log->str, wanted[i]), "\"%s\" is not in the log", wanted[i]);
}
GST_END_TEST
#endif

static Suite *messages_suite(void)
{
    Suite *suite = suite_create("messages");
    TCase *tests = sound_case_new(suite, "messages");

    tcase_add_loop_test(tests, the_advice_on_clipping_is_never_what_is_set, 0, 4);
    tcase_add_loop_test(tests, rounding_at_full_scale_is_no_clipping, 0, 4);
#ifndef GST_DISABLE_GST_DEBUG
    tcase_add_test(tests, the_log_tells_the_file_the_plan_the_events_and_the_changes);
#endif
    return suite;
}

int main(int argc, char **argv)
{
    /* GStreamer leaks its list of log functions when that changes, unless it is empty. */
    gst_debug_remove_log_function(gst_debug_log_default);
    gst_check_init(&argc, &argv);
    return gst_check_run_suite(messages_suite(), "messages", __FILE__);
}
