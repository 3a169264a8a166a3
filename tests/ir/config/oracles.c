/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* Configurations against the programs that they are written for, and biquads against SoX's. */
#include <sndfile.h>

#include "tests/ir/config/support.h"

#define SKIPPED 77
#define RAW (SF_FORMAT_RAW | SF_ENDIAN_LITTLE | SF_FORMAT_DOUBLE)
#define LEVEL 0.125 /* of an impulse, so that nothing clips */

/* Runs in the test's folder, which is its home too. */
static void run(const char *command)
{
    const char *folder = keep(g_path_get_dirname(test_path("config")));
    g_auto(GStrv) arguments = g_strsplit(command, " ", 0);
    g_auto(GStrv) environment = g_environ_setenv(g_get_environ(), "HOME", folder, TRUE);
    g_autofree char *said = NULL;
    int status = -1;

    fail_unless(g_spawn_sync(folder, arguments, environment,
                             G_SPAWN_SEARCH_PATH | G_SPAWN_STDOUT_TO_DEV_NULL, NULL, NULL, NULL,
                             &said, &status, NULL));
    fail_unless(status == 0, "%s: %s", command, said);
}

/* `info` describes a file without a header. */
static Sound read_output(const char *name, SF_INFO info)
{
    SNDFILE *file = sf_open(test_path(name), SFM_READ, &info);

    fail_unless(file != NULL, "%s", sf_strerror(NULL));

    Sound sound = silence((size_t)info.frames, (unsigned)info.channels);

    sf_readf_double(file, sound.samples, info.frames);
    sf_close(file);
    return scaled(sound, 1 / LEVEL);
}

static Sound impulse_at(unsigned input, unsigned inputs)
{
    Sound x = silence(FRAMES, inputs);

    x.samples[input] = LEVEL;
    return x;
}

static void assert_outputs(Sound matrix, unsigned input, Sound outputs, double db)
{
    for (unsigned c = 0; c < outputs.channels; c++)
        assert_close(resized(channel_of(matrix, input * outputs.channels + c), FRAMES),
                     resized(channel_of(outputs, c), FRAMES), db);
}

static const struct {
    const char *filter;
    const char *effect;
} biquads[] = {
    {"PK Fc 900 Hz Gain -7.5 dB Q 3", "equalizer 900 3q -7.5"},
    {"PK Fc 9000 Hz Gain 6 dB BW Oct 0.7", "equalizer 9000 0.7o 6"},
    {"LSC Fc 105 Hz Gain 6.4 dB Q 0.7", "bass 6.4 105 0.7q"},
    {"LS Fc 300 Hz Gain -5 dB", "bass -5 300 0.9s"},
    {"HSC 6 dB Fc 8000 Hz Gain 4 dB", "treble 4 8000 0.5s"},
    {"LPQ Fc 2000 Hz Q 1.5", "lowpass 2000 1.5q"},
    {"HP Fc 80 Hz", "highpass 80"},
    {"BP Fc 1000 Hz Q 2", "bandpass 1000 2q"},
    {"NO Fc 1000 Hz", "bandreject 1000 30q"},
    {"AP Fc 1000 Hz Q 0.8", "allpass 1000 0.8q"},
    {"IIR Order 2 Coefficients 1 2 1 4 -1 2", "biquad 1 2 1 4 -1 2"},
};

GST_START_TEST(biquads_are_soxs)
{
    write_sound("in.wav", impulse_at(0, 1), 44100, WAV);
    run(text_of("sox -D in.wav out.wav %s", biquads[__i__].effect));
    assert_outputs(fold(text_of("Filter: ON %s", biquads[__i__].filter), 44100, 1), 0,
                   read_output("out.wav", (SF_INFO){0}), -115);
}
GST_END_TEST

GST_START_TEST(a_conf_plays_as_in_fconvolver)
{
    write_sound("h.wav", room(900, 2), RATE, SF_FORMAT_WAV | SF_FORMAT_FLOAT);

    Sound matrix = fold("/convolver/new 2 2 64 4000\n"
                        "/impulse/hilbert 1 1 0.5 600 1024\n/impulse/dirac 1 1 0.25 600\n"
                        "/impulse/hilbert 1 2 -1 40 67\n/impulse/read 2 1 0.5 100 50 700 2 h.wav\n"
                        "/impulse/copy 2 2 2 1\n/impulse/hilbert 2 1 1 512 1024\n",
                        RATE, 2);

    for (unsigned input = 0; input < 2; input++) {
        write_sound("in.wav", impulse_at(input, 2), RATE, SF_FORMAT_WAV | SF_FORMAT_FLOAT);
        run("fconvolver config in.wav out.wav");
        assert_outputs(matrix, input, read_output("out.wav", (SF_INFO){0}), -90);
    }
}
GST_END_TEST

GST_START_TEST(a_network_plays_as_in_brutefir)
{
    Sound h = scaled(room(300, 1), 0.5);

    write_sound("h.dbl", h, RATE, RAW);
    write_sound("h.s24", h, RATE, SF_FORMAT_RAW | SF_ENDIAN_BIG | SF_FORMAT_PCM_24);
    write_bytes("h.s24_4", "\0\0\x40\0\0\0\xE0\xFF", 8);
    write_text("h.txt", "0.5\n\n-0.25\n1e-1\n");

    Sound matrix = fold(
        "sampling_rate: 48000; filter_length: 64,4; float_bits: 64; show_progress: false;\n"
        "lock_memory: false;\n"
        "coeff \"long\" { filename: \"h.dbl\"; format: \"FLOAT64_LE\"; attenuation: 3.5; };\n"
        "coeff \"cut\" { filename: \"h.s24\"; format: \"S24_BE\"; blocks: 2; skip: 6; };\n"
        "coeff \"low\" { filename: \"h.s24_4\"; format: \"S24_4LE\"; };\n"
        "coeff \"text\" { filename: \"h.txt\"; };\n"
        "coeff \"one\" { filename: \"dirac pulse\"; attenuation: 6.0; };\n"
        "input \"l\", \"r\" { device: \"file\" { path: \"in.raw\"; }; sample: \"FLOAT64_LE\";\n"
        "    channels: 2; delay: 3, 0; };\n"
        "output \"a\", \"b\", \"c\" { device: \"file\" { path: \"out.raw\"; };\n"
        "    sample: \"FLOAT64_LE\"; channels: 2/1,0; mapping: 0,1,0; delay: 0,70,5; };\n"
        "filter 0 { from_inputs: \"l\"/6.0/-1, \"r\"//0.5; to_filters: 1; coeff: \"long\"; delay: "
        "1; };\n"
        "filter 1 { from_filters: 0/2.0; to_outputs: \"a\"/1.5; coeff: \"cut\"; };\n"
        "filter 2 { from_inputs: 1; to_outputs: \"b\", \"c\"//-1; coeff: \"text\"; delay: 2; };\n"
        "filter 3 { from_inputs: 0; to_outputs: 1; coeff: \"low\"; };\n"
        "filter 4 { from_inputs: 0; to_outputs: 1; coeff: \"one\"; delay: 3; };\n",
        RATE, 2);

    for (unsigned input = 0; input < 2; input++) {
        write_sound("in.raw", impulse_at(input, 2), RATE, RAW);
        run("brutefir -quiet config");
        assert_outputs(
            matrix, input,
            read_output("out.raw", (SF_INFO){.samplerate = RATE, .channels = 2, .format = RAW}),
            -120);
    }
}
GST_END_TEST

int main(int argc, char **argv)
{
    static const char *const programs[] = {"sox", "fconvolver", "brutefir"};

    for (size_t i = 0; i < G_N_ELEMENTS(programs); i++) {
        g_autofree char *path = g_find_program_in_path(programs[i]);

        if (!path) {
            g_printerr("%s is not installed\n", programs[i]);
            return SKIPPED;
        }
    }
    gst_check_init(&argc, &argv);

    Suite *suite = suite_create("oracles");
    TCase *tests = sound_case_new(suite, "oracles");

    tcase_add_loop_test(tests, biquads_are_soxs, 0, G_N_ELEMENTS(biquads));
    tcase_add_test(tests, a_conf_plays_as_in_fconvolver);
    tcase_add_test(tests, a_network_plays_as_in_brutefir);
    return gst_check_run_suite(suite, "oracles", __FILE__);
}
