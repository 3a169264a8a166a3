/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* Files without a header. */
#include <math.h>
#include <sndfile.h>

#include "gst/ir/formats/registry.h"
#include "tests/ir/support.h"

#define RAW (SF_FORMAT_RAW | SF_ENDIAN_LITTLE)

static const struct {
    const char *name;
    FirIrFormat format;
    int encoding;
} raw_files[] = {
    {"h.pcm", FIR_IR_FORMAT_AUTO, SF_FORMAT_FLOAT},
    {"h.BIN", FIR_IR_FORMAT_AUTO, SF_FORMAT_FLOAT},
    {"h.f32", FIR_IR_FORMAT_AUTO, SF_FORMAT_FLOAT},
    {"h.Dbl", FIR_IR_FORMAT_AUTO, SF_FORMAT_DOUBLE},
    {"h.f64", FIR_IR_FORMAT_AUTO, SF_FORMAT_DOUBLE},
    {"h.dbl", FIR_IR_FORMAT_F32LE, SF_FORMAT_FLOAT},
    {"h.pcm", FIR_IR_FORMAT_F64LE, SF_FORMAT_DOUBLE},
    {"h.raw", FIR_IR_FORMAT_S16LE, SF_FORMAT_PCM_16},
    {"h", FIR_IR_FORMAT_S24LE, SF_FORMAT_PCM_24},
    {"h.txt", FIR_IR_FORMAT_S32LE, SF_FORMAT_PCM_32},
};

GST_START_TEST(raw_files_go_by_name_or_format)
{
    Sound h = noise(5001, 1);
    const char *path = write_sound(raw_files[__i__].name, h, RATE, RAW | raw_files[__i__].encoding);

    assert_same(channels_of(REQUEST(FILES(path), .format = raw_files[__i__].format), RATE), h);
}
GST_END_TEST

GST_START_TEST(raw_samples_may_start_like_a_header)
{
    /* MPEG Layers I and III, UTF-16's mark, and an Akai sampler's signature. */
    static const int firsts[] = {-1, -1025, -257, 0x0401};
    Sound h = noise(3000, 1);

    h.samples[0] = firsts[__i__] / 32768.0;

    const char *path = write_sound("h.raw", h, RATE, RAW | SF_FORMAT_PCM_16);

    assert_same(channels_of(REQUEST(FILES(path), .format = FIR_IR_FORMAT_S16LE), RATE), h);
    assert_refusal(REQUEST(FILES(path)), "ir-format");
}
GST_END_TEST

GST_START_TEST(raw_samples_may_look_like_text)
{
    Sound h = constant(100, 1, 0.7F); /* "333?" */
    const char *path = write_sound("h.pcm", h, RATE, RAW | SF_FORMAT_FLOAT);

    assert_same(channels_of(REQUEST(FILES(path)), RATE), h);
}
GST_END_TEST

GST_START_TEST(bad_raw_files_are_refused)
{
    assert_refusal(REQUEST(FILES(write_bytes("h.pcm", "\0\0\0\0\0\0", 6))), "no whole number");
    assert_refusal(REQUEST(FILES(write_bytes("h.pcm", "\0\0\xFF\xFF", 4))), "ir-format");
    assert_refusal(REQUEST(FILES(write_bytes("h.bin", "\x93NUMPY\1\0", 8))), "NumPy");
    assert_refusal(REQUEST(FILES(write_bytes("h.pcm", "7z\xBC\xAF\x27\x1C\0\4", 8))), "7-Zip");
    assert_refusal(REQUEST(FILES(write_bytes("h.xlsx", "PK\3\4\0\0", 6))), "ZIP");
}
GST_END_TEST

static const struct {
    int encoding;
    FirIrFormat format;
} encodings[] = {
    {SF_FORMAT_FLOAT, FIR_IR_FORMAT_F32LE},  {SF_FORMAT_DOUBLE, FIR_IR_FORMAT_F64LE},
    {SF_FORMAT_PCM_16, FIR_IR_FORMAT_S16LE}, {SF_FORMAT_PCM_24, FIR_IR_FORMAT_S24LE},
    {SF_FORMAT_PCM_32, FIR_IR_FORMAT_S32LE},
};

/* A reverb, a linear-phase low-pass, a high-pass that is nearly one tap, and a short reverb that is
 * padded with zeros. Their size fits every encoding. */
static Sound response(int kind)
{
    Sound h = noise(4800, 1);

    for (size_t i = 0; i < h.frames; i++) {
        double at = (double)i, t = at - 2400.5;

        if (kind == 1)
            h.samples[i] = sin(0.7 * t) / (G_PI * t) * pow(cos(G_PI * t / 4802), 2);
        else if (kind == 2)
            h.samples[i] = i == 0 ? 0.97 : -0.02 * exp(-at / 90) * cos(at / 70);
        else
            h.samples[i] *= kind == 3 && i >= 600 ? 0 : G_PI * exp(-at / (kind == 3 ? 70 : 600));
    }
    return h;
}

GST_START_TEST(the_content_tells_the_encoding)
{
    for (size_t i = 0; i < G_N_ELEMENTS(encodings); i++) {
        const char *path = write_sound("h.raw", response(__i__), RATE, RAW | encodings[i].encoding);

        assert_same(channels_of(REQUEST(FILES(path)), RATE),
                    channels_of(REQUEST(FILES(path), .format = encodings[i].format), RATE));
    }
}
GST_END_TEST

GST_START_TEST(sixteen_bits_in_wider_samples_are_told_too)
{
    Sound h = response(__i__);

    for (size_t i = 0; i < h.frames; i++)
        h.samples[i] = round(h.samples[i] * 0x1p15) * 0x1p-15;
    assert_same(
        channels_of(REQUEST(FILES(write_sound("h", h, RATE, RAW | SF_FORMAT_PCM_32))), RATE), h);
    assert_same(
        channels_of(REQUEST(FILES(write_sound("h", h, RATE, RAW | SF_FORMAT_DOUBLE))), RATE), h);
}
GST_END_TEST

GST_START_TEST(what_is_no_response_in_any_encoding_is_refused)
{
    int encoding = encodings[__i__].encoding;
    const char *paths[] = {
        write_sound("noise.raw", scaled(noise(4800, 1), G_PI), RATE, RAW | encoding),
        write_sound("short.raw", part(response(2), 0, 12), RATE, RAW | encoding),
        write_sound("big-endian.raw", response(0), RATE, SF_FORMAT_RAW | SF_ENDIAN_BIG | encoding),
        /* ALSA's S24_LE would play 48 dB too low. */
        write_sound("low.raw", scaled(response(0), 0x1p-8), RATE, RAW | SF_FORMAT_PCM_32),
    };

    for (size_t i = 0; i < G_N_ELEMENTS(paths); i++)
        assert_refusal(REQUEST(FILES(paths[i])), "ir-format");
}
GST_END_TEST

GST_START_TEST(a_configuration_can_state_any_layout)
{
    static struct {
        FirRawLayout layout;
        double taps[2];
    } cases[] = {
        {{.bytes = 4, .bits = 24, .skip = 4}, {0x1p-23, -0.5}},
        {{.bytes = 2, .big_endian = TRUE, .skip = 4, .limit = 5}, {0x1p-7, 0}},
        {{.bytes = 1, .skip = 10}, {-0.5, 0}},
    };
    const char *path = write_bytes("h.wav", "RIFF\1\0\0\0\0\0\xC0\0", 12);
    g_auto(FirLoad) loading = {0};
    g_auto(FirTaps) taps = {0};
    FirFileInfo info;

    fir_load_init(&loading, FIR_IR_FORMAT_AUTO, 0);
    fail_unless(
        fir_raw_probe_as(&loading, path, &cases[__i__].layout, &loading.budget, &info, NULL));
    fail_unless(fir_file_read(&loading, path, &info, &taps, NULL));
    assert_same(((Sound){taps.values, taps.length, 1}), ((Sound){cases[__i__].taps, 2, 1}));
}
GST_END_TEST

static Suite *raw_suite(void)
{
    Suite *suite = suite_create("raw");
    TCase *tests = sound_case_new(suite, "raw");

    tcase_add_loop_test(tests, raw_files_go_by_name_or_format, 0, G_N_ELEMENTS(raw_files));
    tcase_add_loop_test(tests, raw_samples_may_start_like_a_header, 0, 4);
    tcase_add_test(tests, raw_samples_may_look_like_text);
    tcase_add_test(tests, bad_raw_files_are_refused);
    tcase_add_loop_test(tests, the_content_tells_the_encoding, 0, 4);
    tcase_add_loop_test(tests, sixteen_bits_in_wider_samples_are_told_too, 0, 4);
    tcase_add_loop_test(tests, what_is_no_response_in_any_encoding_is_refused, 0,
                        G_N_ELEMENTS(encodings));
    tcase_add_loop_test(tests, a_configuration_can_state_any_layout, 0, 3);
    return suite;
}

GST_CHECK_MAIN(raw)
