/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* Hosts that save an element's properties and set them again: editors and presets. */
#include "tests/controls/listen.h"

static const char *const sources[] = {"ir", "ir-files", "kernel"};

/* A filter of one tap, named by sources[source]; 3 stands for none. */
static const char *filter_of(int source, double tap)
{
    const char *path = write_wav(constant(1, 1, tap), RATE);

    switch (source) {
    case 0:
        return keep(g_strdup_printf("ir=%s", path));
    case 1:
        return keep(g_strdup_printf("ir-files=<\"%s\">", path));
    case 2:
        return keep(g_strdup_printf("kernel=<%d>", (int)tap));
    default:
        return "";
    }
}

static GstElement *new_element(const char *properties)
{
    return gst_parse_launch(keep(g_strconcat("firconvolve ", properties, NULL)), NULL);
}

static void copy_property(GstElement *to, GstElement *from, const char *name)
{
    GValue value = G_VALUE_INIT;

    g_object_get_property(G_OBJECT(from), name, &value);
    g_object_set_property(G_OBJECT(to), name, &value);
    g_value_unset(&value);
}

/* Takes the element. */
static Rig *play(GstElement *element)
{
    return start_playing(rig_new_for(element, "src"));
}

GST_START_TEST(properties_are_restored_in_any_order)
{
    g_autoptr(GstElement) saved = new_element(filter_of(__i__, 2));

    for (int order = 0; order < 6; order++) {
        GstElement *element = new_element(filter_of(order % 4, 3));

        for (int i = 0; i < 3; i++)
            copy_property(element, saved, sources[(order + (order < 3 ? i : 3 - i)) % 3]);

        g_autoptr(Rig) rig = play(element);

        assert_close(impulse_response(rig, 1), constant(1, 1, __i__ < 3 ? 2 : 1), EXACT_F32);
    }
}
GST_END_TEST

GST_START_TEST(while_playing_any_empty_source_clears_the_filter)
{
    g_autoptr(GstElement) empty = new_element("");
    g_autoptr(Rig) rig = play(new_element(filter_of((__i__ + 1) % 3, 2)));

    copy_property(rig->element, empty, sources[__i__]);
    assert_becomes(rig, constant(1, 1, 1));
}
GST_END_TEST

static GstElement *with_kernel(const char *text)
{
    GstElement *element = new_element("");
    /* Without the property's specification, each tap's type is guessed. */
    g_autoptr(GstStructure) parsed =
        gst_structure_from_string(keep(g_strconcat("s, kernel=", text, NULL)), NULL);

    g_object_set_property(G_OBJECT(element), "kernel", gst_structure_get_value(parsed, "kernel"));
    return element;
}

GST_START_TEST(a_kernel_takes_any_kind_of_number)
{
    g_autoptr(Rig) rig =
        play(with_kernel("<-2, 0.5, (uint)3, (gint64)-4, (float)0.25, (fraction)1/8>"));
    double want[] = {-2, 0.5, 3, -4, 0.25, 0.125};

    assert_close(impulse_response(rig, 6), ((Sound){want, 6, 1}), EXACT_F32);
}
GST_END_TEST

GST_START_TEST(a_word_in_a_kernel_is_refused)
{
    g_autoptr(GstElement) element = with_kernel(__i__ ? "<1, one>" : "<1, true>");

    assert_equals_int(gst_element_set_state(element, GST_STATE_PAUSED), GST_STATE_CHANGE_FAILURE);
    gst_element_set_state(element, GST_STATE_NULL);
}
GST_END_TEST

GST_START_TEST(a_preset_replaces_the_filter_in_one_change)
{
    const int source = __i__ / 3, before = __i__ % 3;
    g_autoptr(GstElement) saved = new_element(
        keep(g_strconcat(filter_of(source, 4), " pre-delay=62500 wet=0.5 crossfade=0", NULL)));
    g_autoptr(Rig) rig = play(new_element(filter_of(before, 3)));
    Sound want = silence(4, 1);

    want.samples[source < 3 ? 3 : 0] = source < 3 ? 2 : 1;
    fail_unless(gst_preset_save_preset(GST_PRESET(saved), "hall"));
    fail_if(gst_preset_load_preset(GST_PRESET(rig->element), "no such preset"));
    fail_unless(gst_preset_load_preset(GST_PRESET(rig->element), "hall"));
    assert_becomes(rig, want);
    assert_equals_int(rig_count(rig, GST_MESSAGE_ELEMENT | GST_MESSAGE_WARNING), 2);
    fail_unless(gst_preset_delete_preset(GST_PRESET(saved), "hall"));
}
GST_END_TEST

GST_START_TEST(a_preset_keeps_odd_names_and_every_digit)
{
    const char *names[] = {"/a b/\"c\", <d>.wav", "/Großer Saal\\;.wav"};
    g_autoptr(GstElement) saved = new_element("kernel=<0.1,-1e-300,3000000000,7>");
    g_autoptr(GstElement) loaded = new_element("");
    GValue want = G_VALUE_INIT, got = G_VALUE_INIT, name = G_VALUE_INIT;

    if (__i__ == 0)
        g_object_set(saved, "ir", names[0], NULL);
    if (__i__ == 1) {
        g_value_init(&want, GST_TYPE_ARRAY);
        for (size_t i = 0; i < G_N_ELEMENTS(names); i++) {
            g_value_set_string(g_value_init(&name, G_TYPE_STRING), names[i]);
            gst_value_array_append_and_take_value(&want, &name);
        }
        g_object_set_property(G_OBJECT(saved), "ir-files", &want);
        g_value_unset(&want);
    }
    fail_unless(gst_preset_save_preset(GST_PRESET(saved), "odd"));
    fail_unless(gst_preset_load_preset(GST_PRESET(loaded), "odd"));
    g_object_get_property(G_OBJECT(saved), sources[__i__], &want);
    g_object_get_property(G_OBJECT(loaded), sources[__i__], &got);
    fail_unless(gst_value_compare(&got, &want) == GST_VALUE_EQUAL, "%s", gst_value_serialize(&got));
    g_value_unset(&want);
    g_value_unset(&got);
    fail_unless(gst_preset_delete_preset(GST_PRESET(saved), "odd"));
}
GST_END_TEST

static Suite *restoring_suite(void)
{
    Suite *suite = suite_create("restoring");
    TCase *tests = sound_case_new(suite, "restoring");

    tcase_add_loop_test(tests, properties_are_restored_in_any_order, 0, 4);
    tcase_add_loop_test(tests, while_playing_any_empty_source_clears_the_filter, 0, 3);
    tcase_add_test(tests, a_kernel_takes_any_kind_of_number);
    tcase_add_loop_test(tests, a_word_in_a_kernel_is_refused, 0, 2);
    tcase_add_loop_test(tests, a_preset_replaces_the_filter_in_one_change, 0, 12);
    tcase_add_loop_test(tests, a_preset_keeps_odd_names_and_every_digit, 0, 3);
    return suite;
}

GST_CHECK_MAIN(restoring)
