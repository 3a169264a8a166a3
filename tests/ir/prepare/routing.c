/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* The properties `routing`, `normalize` and `ir-delay`. */
#include <complex.h>
#include <math.h>

#include "tests/ir/support.h"

static const struct {
    FirRouting routing;
    unsigned ir_channels;
    unsigned inputs;
    unsigned outputs; /* 0 if refused */
    gboolean is_matrix;
    guint64 mask;
} routes[] = {
    {FIR_ROUTING_AUTO, 1, 1, 1, FALSE, 0},        {FIR_ROUTING_AUTO, 1, 64, 64, FALSE, 0},
    {FIR_ROUTING_AUTO, 2, 2, 2, FALSE, 0x3},      {FIR_ROUTING_AUTO, 2, 1, 2, TRUE, 0x3},
    {FIR_ROUTING_AUTO, 6, 1, 6, TRUE, 0x3F},      {FIR_ROUTING_AUTO, 4, 2, 2, TRUE, 0x3},
    {FIR_ROUTING_AUTO, 12, 6, 2, TRUE, 0x3},      {FIR_ROUTING_AUTO, 6, 2, 0, FALSE, 0},
    {FIR_ROUTING_AUTO, 5, 3, 0, FALSE, 0},        {FIR_ROUTING_AUTO, 14, 14, 0, FALSE, 0},
    {FIR_ROUTING_AUTO, 66, 1, 0, FALSE, 0},       {FIR_ROUTING_PER_CHANNEL, 14, 14, 14, FALSE, 0},
    {FIR_ROUTING_PER_CHANNEL, 1, 2, 2, FALSE, 3}, {FIR_ROUTING_PER_CHANNEL, 2, 1, 0, FALSE, 0},
    {FIR_ROUTING_MATRIX, 6, 2, 3, TRUE, 0},       {FIR_ROUTING_MATRIX, 2, 2, 1, TRUE, 0},
    {FIR_ROUTING_MATRIX, 14, 1, 14, TRUE, 0},     {FIR_ROUTING_MATRIX, 1, 2, 0, FALSE, 0},
    {FIR_ROUTING_HESUVI, 4, 2, 0, FALSE, 0},      {FIR_ROUTING_TRUE_STEREO, 4, 2, 2, TRUE, 0x3},
    {FIR_ROUTING_TRUE_STEREO, 4, 4, 0, FALSE, 0}, {FIR_ROUTING_TRUE_STEREO, 4, 1, 0, FALSE, 0},
    {FIR_ROUTING_TRUE_STEREO, 2, 2, 0, FALSE, 0}, {FIR_ROUTING_AUTO, 7, 1, 7, TRUE, 0x13F},
    {FIR_ROUTING_AUTO, 7, 7, 7, FALSE, 0x13F},    {FIR_ROUTING_AUTO, 7, 9, 0, FALSE, 0},
};

GST_START_TEST(channels_meet_the_stream)
{
    unsigned inputs = routes[__i__].inputs, outputs = routes[__i__].outputs;
    Sound h = room(20, routes[__i__].ir_channels);
    FirIrRequest *request = REQUEST(FILES(write_wav(h, RATE)), .routing = routes[__i__].routing);
    guint64 mask = 0;

    if (outputs == 0) {
        const char *message = refusal(request, inputs);

        assert_contains(message, (char *)keep(g_strdup_printf(" %u", h.channels)));
        return;
    }

    g_autoptr(FirFilter) filter = fit(request, RATE, inputs);
    Sound want = routes[__i__].is_matrix ? h : silence(20, inputs * outputs);

    for (unsigned c = 0; !routes[__i__].is_matrix && c < inputs; c++)
        for (size_t i = 0; i < h.frames; i++)
            *sample_at(want, i, c * outputs + c) = *sample_at(h, i, c % h.channels);
    assert_equals_int(filter->outputs, outputs);
    assert_same(matrix_of(filter), want);
    gst_audio_channel_positions_to_mask(filter->output_positions, (int)outputs, TRUE, &mask);
    assert_equals_uint64(mask, routes[__i__].mask);
}
GST_END_TEST

GST_START_TEST(unchanged_taps_are_not_copied)
{
    g_autoptr(FirIr) ir = load(REQUEST(FILES(write_wav(room(20, 1), RATE))));
    g_autoptr(FirFilter) first = fir_ir_prepare(ir, RATE, 2, NULL, NULL);
    g_autoptr(FirFilter) second = fir_ir_prepare(ir, RATE, 3, NULL, NULL);

    fail_unless(first->paths[1].taps == second->paths[2].taps);
}
GST_END_TEST

GST_START_TEST(hesuvi_goes_by_position)
{
    /* By the bits of a channel mask. The rear centre, 8, is half the power of each rear speaker. */
    static const unsigned ears[][2] = {{0, 1},   {8, 7}, {6, 13}, {6, 13},       {4, 5},
                                       {12, 11}, {0, 1}, {8, 7},  [10] = {2, 3}, {10, 9}};
    static const guint64 masks[] = {0x4, 0x3, 0x33, 0x3F, 0xC0F, 0xC3F, 0xD0F, 0xFF};
    Sound h = room(20, __i__ ? 14 : 7);
    g_autoptr(FirIr) ir = load(REQUEST(FILES(write_wav(h, RATE)),
                                       .routing = __i__ ? FIR_ROUTING_AUTO : FIR_ROUTING_HESUVI));
    GstAudioChannelPosition positions[8];

    for (size_t m = 0; m < G_N_ELEMENTS(masks); m++) {
        unsigned inputs = __builtin_popcountll(masks[m]);

        gst_audio_channel_positions_from_mask((int)inputs, masks[m], positions);

        g_autoptr(FirFilter) filter = fir_ir_prepare(ir, RATE, inputs, positions, NULL);
        Sound got = matrix_of(filter);

        assert_equals_int(filter->output_positions[1], GST_AUDIO_CHANNEL_POSITION_FRONT_RIGHT);
        for (unsigned c = 0; c < 2 * inputs; c++) {
            int bit = positions[c / 2];
            Sound want = channel_of(h, ears[bit == 8 ? 4 : bit][c % 2] % h.channels);

            if (bit == 8)
                add_to(want, channel_of(h, ears[5][c % 2] % h.channels), 1);
            assert_close(channel_of(got, c), scaled(want, bit == 8 ? sqrt(0.5) : 1), EXACT_F64);
        }
    }
    assert_equals_int(fir_ir_outputs(ir, RATE, 9, NULL, NULL), 0);
}
GST_END_TEST

GST_START_TEST(seven_channels_are_hesuvi_unless_they_fit_otherwise)
{
    const char *path = write_wav(room(20, 7), RATE);

    for (unsigned inputs = 2; inputs <= 8; inputs += inputs == 6 ? 2 : 1) {
        g_autoptr(FirFilter) got = fit(REQUEST(FILES(path)), RATE, inputs);
        g_autoptr(FirFilter) want =
            fit(REQUEST(FILES(path), .routing = FIR_ROUTING_HESUVI), RATE, inputs);

        assert_equals_int(got->routing, FIR_ROUTING_HESUVI);
        assert_same(matrix_of(got), matrix_of(want));
    }
}
GST_END_TEST

GST_START_TEST(hesuvi_takes_the_nearest_for_other_speakers)
{
#define AT(name) GST_AUDIO_CHANNEL_POSITION_##name
    static const GstAudioChannelPosition others[][8] = {
        {AT(TOP_FRONT_LEFT), AT(TOP_FRONT_RIGHT), AT(TOP_CENTER), AT(TOP_REAR_LEFT),
         AT(TOP_REAR_RIGHT), AT(TOP_REAR_CENTER), AT(TOP_SIDE_LEFT), AT(TOP_SIDE_RIGHT)},
        {AT(WIDE_LEFT), AT(BOTTOM_FRONT_RIGHT), AT(LFE2), AT(REAR_LEFT), AT(REAR_RIGHT),
         AT(REAR_CENTER), AT(SURROUND_LEFT), AT(SURROUND_RIGHT)},
    };
    static const GstAudioChannelPosition nearest[] = {
        AT(FRONT_LEFT), AT(FRONT_RIGHT), AT(FRONT_CENTER), AT(REAR_LEFT),
        AT(REAR_RIGHT), AT(REAR_CENTER), AT(SIDE_LEFT),    AT(SIDE_RIGHT)};
#undef AT
    g_autoptr(FirIr) ir = load(REQUEST(FILES(write_wav(room(20, 14), RATE))));
    g_autoptr(FirFilter) got = fir_ir_prepare(ir, RATE, 8, others[__i__], NULL);
    g_autoptr(FirFilter) want = fir_ir_prepare(ir, RATE, 8, nearest, NULL);

    assert_same(matrix_of(got), matrix_of(want));
}
GST_END_TEST

/* Of a true-stereo matrix. */
static double level(Sound h, FirNormalize mode)
{
    double loudest = 0;

    for (unsigned output = 0; output < 2; output++) {
        for (int step = 0; step <= (mode == FIR_NORMALIZE_PEAK ? 20000 : 0); step++) {
            double complex turn = cexp(-I * G_PI * step / 20000), sums[2] = {0};
            double energy = 0;

            for (size_t i = 0; i < 2 * h.frames; i++) {
                double tap = *sample_at(h, i / 2, i % 2 * 2 + output);

                energy += tap * tap;
                sums[i % 2] = sums[i % 2] * turn + tap;
            }
            loudest = fmax(loudest, mode == FIR_NORMALIZE_PEAK ? cabs(sums[0]) + cabs(sums[1])
                                                               : sqrt(energy));
        }
    }
    return loudest;
}

GST_START_TEST(one_gain_normalises_the_loudest_output)
{
    FirNormalize mode = __i__ ? FIR_NORMALIZE_PEAK : FIR_NORMALIZE_ENERGY;
    Sound h = noise(100, 4);
    double gain = 1 / level(h, mode);
    /* So faint that its squares underflow. */
    const char *path = write_wav(scaled(h, 1e-200), RATE);
    g_autoptr(FirFilter) filter = fit(REQUEST(FILES(path), .shaping.normalize = mode), RATE, 2);
    g_autoptr(FirFilter) resampled = fit(REQUEST(FILES(path), .shaping.normalize = mode), 96000, 2);
    g_autoptr(FirFilter) plain = fit(REQUEST(FILES(write_wav(h, RATE))), 96000, 2);
    g_autoptr(FirFilter) silent =
        fit(REQUEST(FILES(write_wav(silence(9, 1), RATE)), .shaping.normalize = mode), RATE, 2);

    assert_close(matrix_of(filter), scaled(h, gain), __i__ ? -90 : EXACT_F64);
    assert_close(matrix_of(resampled), scaled(matrix_of(plain), gain), -90);
    fail_unless(fabs(filter->gain_db - 4000 - 20 * log10(gain)) < 0.001);
    fail_unless(silent->gain_db == 0 && silent->paths[0].taps[0] == 0);
}
GST_END_TEST

GST_START_TEST(normalising_counts_the_gain_of_each_path)
{
    /* A rear centre reaches each ear through two channels, each at half the power. */
    static const GstAudioChannelPosition rear[] = {GST_AUDIO_CHANNEL_POSITION_REAR_CENTER};
    FirNormalize mode = __i__ ? FIR_NORMALIZE_PEAK : FIR_NORMALIZE_ENERGY;
    const char *path = write_wav(constant(1, 14, 0.25), RATE);
    g_autoptr(FirIr) ir = load(REQUEST(FILES(path), .shaping.normalize = mode));
    g_autoptr(FirFilter) filter = fir_ir_prepare(ir, RATE, 1, rear, NULL);

    fail_unless(fabs(filter->gain_db + 20 * log10(__i__ ? 0.25 * G_SQRT2 : 0.25)) < 0.001, "%g dB",
                filter->gain_db);
}
GST_END_TEST

GST_START_TEST(a_peak_between_bins_is_found)
{
    Sound h = silence(40000, 1);
    double frequency = 1 + (double)random_between(0, 1000) / 1000;

    for (size_t i = 0; i < h.frames; i++)
        h.samples[i] = 2 * cos(frequency * (double)i) / (double)h.frames;

    g_autoptr(FirFilter) filter =
        fit(REQUEST(FILES(write_wav(h, RATE)), .shaping.normalize = FIR_NORMALIZE_PEAK), RATE, 2);

    fail_unless(fabs(filter->gain_db) < 0.03, "%g dB", filter->gain_db);
}
GST_END_TEST

static size_t delay_of(const char *text, gint64 delay)
{
    g_autoptr(FirFilter) filter =
        fit(REQUEST(FILES(write_text("h.txt", text)), .delay = delay), RATE, 1);

    return filter->delay;
}

GST_START_TEST(the_delay_is_given_or_found)
{
    assert_equals_int(delay_of("0.1 0.2 0.3", 2), 2);
    assert_refusal(REQUEST(FILES(test_path("h.txt")), .delay = 3), "ir-delay");
    assert_equals_int(delay_of("0.9 0.1 0.2 0.1 0.9", FIR_IR_DELAY_FIND), 2);
    assert_equals_int(delay_of("0.9 0.1 0.2 0.1 0.90003", FIR_IR_DELAY_FIND), 2);
    assert_equals_int(delay_of("0.9 0.1 -0.1 -0.9", FIR_IR_DELAY_FIND), 1);
    assert_equals_int(delay_of("0.9 0.1 0.2 -0.1 0.9", FIR_IR_DELAY_FIND), 0);
    assert_equals_int(delay_of("0.1 0.2 0.1 -0.9 0.3", FIR_IR_DELAY_FIND), 3);
    assert_equals_int(delay_of("0.5 0.9\n0.1 0\n0.5 -0.9\n", FIR_IR_DELAY_FIND), 1);
    assert_equals_int(delay_of("0.5 0.2\n0.1 0\n0.5 -0.9\n", FIR_IR_DELAY_FIND), 2);
}
GST_END_TEST

static Suite *routing_suite(void)
{
    Suite *suite = suite_create("routing");
    TCase *tests = sound_case_new(suite, "routing");

    tcase_add_loop_test(tests, channels_meet_the_stream, 0, G_N_ELEMENTS(routes));
    tcase_add_test(tests, unchanged_taps_are_not_copied);
    tcase_add_loop_test(tests, hesuvi_goes_by_position, 0, 2);
    tcase_add_loop_test(tests, one_gain_normalises_the_loudest_output, 0, 2);
    tcase_add_loop_test(tests, normalising_counts_the_gain_of_each_path, 0, 2);
    tcase_add_test(tests, seven_channels_are_hesuvi_unless_they_fit_otherwise);
    tcase_add_test(tests, a_peak_between_bins_is_found);
    tcase_add_test(tests, the_delay_is_given_or_found);
    tcase_add_loop_test(tests, hesuvi_takes_the_nearest_for_other_speakers, 0, 2);
    return suite;
}

GST_CHECK_MAIN(routing)
