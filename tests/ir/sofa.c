/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* What is made of the arrays of a SOFA file. The linker hands the loader this file's arrays in
 * place of libmysofa's; test_sofa_files.py covers the way from real files to those arrays. */
#include <math.h>

#include "tests/ir/support.h"

static const char *write_stub(const char *name)
{
    return write_bytes(name, "\x89HDF\r\n\x1A\n\0", 9);
}

#ifdef HAVE_SOFA

#include <mysofa.h>

#define AT(name) GST_AUDIO_CHANNEL_POSITION_##name
#define STEP 10 /* degrees between the measurements of a ring */
#define RING (360 / STEP)
#define LENGTH 8

static struct MYSOFA_HRTF sofa;
static int loads;

__typeof__(mysofa_load_data) __wrap_mysofa_load_data;
struct MYSOFA_HRTF *__wrap_mysofa_load_data(const char *data G_GNUC_UNUSED,
                                            size_t size G_GNUC_UNUSED, int *err)
{
    loads++;
    *err = MYSOFA_OK;
    return &sofa;
}

__typeof__(mysofa_free) __wrap_mysofa_free;
void __wrap_mysofa_free(struct MYSOFA_HRTF *hrtf)
{
    fail_unless(hrtf == &sofa);
}

static void set_attribute(struct MYSOFA_ATTRIBUTE **list, const char *name, const char *value)
{
    struct MYSOFA_ATTRIBUTE *attribute = keep(g_new(struct MYSOFA_ATTRIBUTE, 1));

    *attribute = (struct MYSOFA_ATTRIBUTE){*list, keep(g_strdup(name)), keep(g_strdup(value))};
    *list = attribute;
}

static struct MYSOFA_ARRAY new_array(unsigned elements, const char *type)
{
    struct MYSOFA_ARRAY array = {keep(g_new0(float, elements)), elements, NULL};

    if (type)
        set_attribute(&array.attributes, "Type", type);
    return array;
}

static void set_point(struct MYSOFA_ARRAY array, unsigned row, double x, double y, double z)
{
    memcpy(array.values + 3 * row, (float[]){(float)x, (float)y, (float)z}, 3 * sizeof(float));
}

/* A ring 40 degrees up, and then one at ear level. */
static void make_rings(void)
{
    sofa = (struct MYSOFA_HRTF){.I = 1, .C = 3, .R = 2, .E = 1, .N = LENGTH, .M = 2 * RING};
    loads = 0;
    set_attribute(&sofa.attributes, "SOFAConventions", "SimpleFreeFieldHRIR");
    set_attribute(&sofa.attributes, "DataType", "FIR");
    sofa.DataIR = new_array(sofa.M * 2 * LENGTH, NULL);
    sofa.DataDelay = new_array(2, NULL);
    sofa.DataSamplingRate = new_array(1, NULL);
    sofa.DataSamplingRate.values[0] = RATE;
    sofa.SourcePosition = new_array(sofa.M * 3, "spherical");
    for (unsigned m = 0; m < sofa.M; m++)
        set_point(sofa.SourcePosition, m, m % RING * STEP, m < RING ? 40 : 0, 1.5);

    Sound taps = noise(sofa.DataIR.elements, 1);

    for (size_t i = 0; i < taps.frames; i++)
        sofa.DataIR.values[i] = (float)taps.samples[i];
}

static unsigned at_ear_level(int azimuth)
{
    return RING + (azimuth + 720) / STEP % RING;
}

static void assert_speaker(const FirFilter *filter, unsigned input, unsigned measurement)
{
    for (unsigned ear = 0; ear < 2; ear++) {
        Sound want = silence(filter->length, 1);
        float delay =
            sofa.DataDelay.values[sofa.DataDelay.elements > 2 ? 2 * measurement + ear : ear];

        for (size_t i = 0; i < LENGTH; i++)
            want.samples[lroundf(delay) + i] =
                sofa.DataIR.values[(2 * measurement + ear) * LENGTH + i];
        assert_same(channel_of(matrix_of(filter), 2 * input + ear), want);
    }
}

/* Requires these measurements for stereo, and returns the warnings. */
static const char *assert_stereo(double yaw, unsigned left, unsigned right)
{
    g_autoptr(FirFilter) filter =
        fit(REQUEST(FILES(write_stub("h.sofa")), .shaping.head_yaw = yaw), RATE, 2);
    char *warnings = fir_filter_take_warnings(filter);

    assert_speaker(filter, 0, left);
    assert_speaker(filter, 1, right);
    return warnings ? keep(warnings) : "";
}

GST_START_TEST(each_speaker_takes_its_direction)
{
    static const struct {
        unsigned channels;
        GstAudioChannelPosition positions[8];
        int azimuths[8];
    } layouts[] = {
        {1, {AT(MONO)}, {0}},
        {4, {AT(FRONT_LEFT), AT(FRONT_RIGHT), AT(REAR_LEFT), AT(REAR_RIGHT)}, {30, -30, 110, -110}},
        {5,
         {AT(FRONT_CENTER), AT(LFE1), AT(REAR_CENTER), AT(SIDE_LEFT), AT(SIDE_RIGHT)},
         {0, 0, 180, 110, -110}},
        {4, {AT(SIDE_RIGHT), AT(REAR_LEFT), AT(SIDE_LEFT), AT(REAR_RIGHT)}, {-90, 150, 90, -150}},
        {8,
         {AT(NONE), AT(NONE), AT(NONE), AT(NONE), AT(NONE), AT(NONE), AT(NONE), AT(NONE)},
         {30, -30, 0, 0, 150, -150, 90, -90}},
    };
    g_autoptr(FirIr) ir = load(REQUEST(FILES(write_stub("h.wav"))));
    g_autoptr(FirFilter) filter =
        fir_ir_prepare(ir, RATE, layouts[__i__].channels, layouts[__i__].positions, NULL);

    assert_equals_int(filter->outputs, 2);
    assert_equals_int(filter->output_positions[1], AT(FRONT_RIGHT));
    for (unsigned i = 0; i < filter->inputs; i++)
        assert_speaker(filter, i, at_ear_level(layouts[__i__].azimuths[i]));
    assert_equals_int(fir_ir_outputs(ir, RATE, 9, NULL, NULL), 0);
}
GST_END_TEST

GST_START_TEST(the_head_turns_without_reading_again)
{
    static const int azimuths[] = {30, -30, 0, 0, 110, -110};
    g_autoptr(FirIr) ir = load(REQUEST(FILES(write_stub("h.sofa"))));

    for (int yaw = -400; yaw <= 400; yaw += STEP) {
        g_autoptr(FirIr) turned = fir_ir_reshape(ir, &(FirIrShaping){.head_yaw = yaw + 4});
        g_autoptr(FirFilter) filter = fir_ir_prepare(turned, RATE, 6, NULL, NULL);

        for (unsigned i = 0; i < G_N_ELEMENTS(azimuths); i++)
            assert_speaker(filter, i, at_ear_level(azimuths[i] - yaw));
    }
    assert_equals_int(loads, 1);
}
GST_END_TEST

GST_START_TEST(delays_are_samples_for_each_ear)
{
    sofa.DataDelay = new_array(__i__ ? 2 * sofa.M : 2, NULL);
    for (unsigned i = 0; i < sofa.DataDelay.elements; i++)
        sofa.DataDelay.values[i] = (float)(i * 7 % 31) + (i % 2 ? 0.8F : 0.2F);
    assert_equals_string(assert_stereo(0, at_ear_level(30), at_ear_level(-30)), "");
}
GST_END_TEST

GST_START_TEST(sources_may_be_cartesian)
{
    sofa.SourcePosition = new_array(sofa.M * 3, "cartesian");
    for (unsigned m = 0; m < sofa.M; m++)
        set_point(sofa.SourcePosition, m, cos(m * STEP * G_PI / 180), sin(m * STEP * G_PI / 180),
                  m < RING);
    /* Old free-field files have a listener that does not count. */
    sofa.ListenerPosition = new_array(3, "cartesian");
    set_point(sofa.ListenerPosition, 0, 1.2, 0, 0);
    assert_stereo(0, at_ear_level(30), at_ear_level(-30));
}
GST_END_TEST

GST_START_TEST(in_a_room_the_listener_may_turn)
{
    set_attribute(&sofa.attributes, "SOFAConventions", "SingleRoomDRIR");
    sofa.ListenerView = sofa.SourcePosition;
    sofa.ListenerPosition = new_array(3, "cartesian");
    sofa.SourcePosition = new_array(3, "cartesian");
    set_point(sofa.ListenerPosition, 0, 2, 1, 1.2);
    set_point(sofa.SourcePosition, 0, 2, 4, 1.2); /* at 90 degrees */
    assert_stereo(0, at_ear_level(60), at_ear_level(120));
}
GST_END_TEST

GST_START_TEST(ties_go_to_the_farther_and_then_to_the_front)
{
    for (unsigned m = 0; m < RING; m++)
        set_point(sofa.SourcePosition, m, m * STEP, 0, __i__ ? 0.2 : 3);
    set_point(sofa.SourcePosition, 3, 0, 90, 1);
    set_point(sofa.SourcePosition, RING - 3, 0, 90, 1);
    set_point(sofa.SourcePosition, at_ear_level(30), 0, 90, 1);
    set_point(sofa.SourcePosition, at_ear_level(-30), 0, 90, 1);
    assert_stereo(0, at_ear_level(20) - RING * !__i__, at_ear_level(-20) - RING * !__i__);
}
GST_END_TEST

GST_START_TEST(a_distant_measurement_warns)
{
    /* A radius of 0 still has a direction. */
    for (unsigned m = 0; m < sofa.M; m++)
        set_point(sofa.SourcePosition, m, m == 5 ? 45 : m == 9 ? -45 : 180, 0, 0);
    assert_equals_string(assert_stereo(0, 5, 9), "");
    assert_contains(assert_stereo(1, 5, 9), "h.sofa: a speaker is more than 15 degrees");
}
GST_END_TEST

GST_START_TEST(another_rate_keeps_the_level)
{
    g_autoptr(FirFilter) own = fit(REQUEST(FILES(write_stub("h.sofa"))), RATE, 1);
    g_autoptr(FirFilter) other = fit(REQUEST(FILES(write_stub("h.sofa"))), 2 * RATE, 1);
    double sum = 0;

    for (size_t i = 0; i < other->length; i++)
        sum += *sample_at(matrix_of(other), i, 0) -
               (i < own->length ? *sample_at(matrix_of(own), i, 0) : 0);
    fail_unless(other->delay > 0 && fabs(sum) < 1e-3, "%g", sum);
}
GST_END_TEST

static void assert_refused_then_mend(const char *cause)
{
    assert_refusal(REQUEST(FILES(write_stub("h.sofa"))), cause);
    make_rings();
}

GST_START_TEST(what_libmysofa_lets_through_is_refused)
{
    sofa.DataIR.values = NULL;
    assert_refused_then_mend("cannot read its Data.IR");
    sofa.DataIR.elements -= 2;
    assert_refused_then_mend("cannot read its Data.IR");
    sofa.DataIR.values[2 * LENGTH] = NAN;
    assert_refused_then_mend("a tap of measurement 2");
    sofa.R = 4;
    assert_refused_then_mend("4 receivers");
    set_attribute(&sofa.attributes, "DataType", "TF");
    assert_refused_then_mend("the type TF");
    set_attribute(&sofa.attributes, "SOFAConventions", "SimpleHeadphoneIR");
    assert_refused_then_mend("headphones");
    sofa.DataSamplingRate.values[0] = 0;
    assert_refused_then_mend("Data.SamplingRate");
    sofa.SourcePosition.elements -= 3;
    assert_refused_then_mend("SourcePosition");
    sofa.DataDelay.values[1] = -3;
    assert_refused_then_mend("negative");
    sofa.DataDelay.values[1] = 1e30F;
    assert_refused_then_mend("2^24");
}
GST_END_TEST

GST_START_TEST(delays_that_cannot_be_read_warn)
{
    sofa.DataDelay = (struct MYSOFA_ARRAY){0};

    g_autoptr(FirIr) ir = load(REQUEST(FILES(write_stub("h.sofa"))));

    fail_unless(fir_ir_warning(ir) && strstr(fir_ir_warning(ir), "Data.Delay"));
}
GST_END_TEST

GST_START_TEST(it_stands_alone)
{
    const char *path = write_stub("set/h.sofa");

    assert_equals_int(rate_of(REQUEST(FILES(test_path("set")))), RATE);
    assert_refusal(REQUEST(FILES(path, path)), "cannot be joined");
    assert_refusal(
        REQUEST(FILES(write_text("set/h.cfg", "48000 1 1 0\n0\n0\nh.sofa\n0\n0.0\n0.0\n"))),
        "a configuration cannot name it");
}
GST_END_TEST

#else

GST_START_TEST(the_error_names_the_missing_library)
{
    assert_refusal(REQUEST(FILES(write_stub("h.sofa"))), "libmysofa");
}
GST_END_TEST

#endif

static Suite *sofa_suite(void)
{
    Suite *suite = suite_create("sofa");
    TCase *tests = sound_case_new(suite, "sofa");

#ifdef HAVE_SOFA
    tcase_add_checked_fixture(tests, make_rings, NULL);
    tcase_add_loop_test(tests, each_speaker_takes_its_direction, 0, 5);
    tcase_add_test(tests, the_head_turns_without_reading_again);
    tcase_add_loop_test(tests, delays_are_samples_for_each_ear, 0, 2);
    tcase_add_test(tests, sources_may_be_cartesian);
    tcase_add_test(tests, in_a_room_the_listener_may_turn);
    tcase_add_loop_test(tests, ties_go_to_the_farther_and_then_to_the_front, 0, 2);
    tcase_add_test(tests, a_distant_measurement_warns);
    tcase_add_test(tests, another_rate_keeps_the_level);
    tcase_add_test(tests, what_libmysofa_lets_through_is_refused);
    tcase_add_test(tests, delays_that_cannot_be_read_warn);
    tcase_add_test(tests, it_stands_alone);
#else
    tcase_add_test(tests, the_error_names_the_missing_library);
#endif
    return suite;
}

GST_CHECK_MAIN(sofa)
