/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* Sound files, and things that are no file. */
#include <math.h>
#include <sndfile.h>
#include <sys/stat.h>

#include "gst/ir/load.h"
#include "tests/ir/support.h"

#define WAV16 (SF_FORMAT_WAV | SF_FORMAT_PCM_16)
#define FRAME_SIZE_AT 32 /* in the header of such a file */
#define DATA_SIZE_AT 40

static const int formats[] = {
    WAV16,
    SF_FORMAT_WAV | SF_FORMAT_FLOAT | SF_ENDIAN_BIG,
    SF_FORMAT_WAVEX | SF_FORMAT_PCM_24,
    SF_FORMAT_RF64 | SF_FORMAT_PCM_32,
    SF_FORMAT_W64 | SF_FORMAT_DOUBLE,
    SF_FORMAT_AIFF | SF_FORMAT_PCM_24,
    SF_FORMAT_CAF | SF_FORMAT_FLOAT,
    SF_FORMAT_AU | SF_FORMAT_PCM_16,
    SF_FORMAT_FLAC | SF_FORMAT_PCM_24,
};

GST_START_TEST(sound_files_are_told_by_content)
{
    Sound h = noise(5001, 3);

    assert_same(channels_of(REQUEST(FILES(write_sound("h.txt", h, 44100, formats[__i__]))), 44100),
                h);
    assert_same(channels_of(REQUEST(FILES(write_sound("h.pcm", h, RATE, formats[__i__])),
                                    .format = FIR_IR_FORMAT_S16LE, .rate = 8000),
                            RATE),
                h);
}
GST_END_TEST

GST_START_TEST(taps_are_floats_only_where_that_is_exact)
{
    int encoding = formats[__i__] & SF_FORMAT_SUBMASK;
    const char *path = write_sound("h", scaled(room(3001, 3), G_PI / 4), RATE, formats[__i__]);
    Sound want = channels_of(REQUEST(FILES(path)), RATE);
    g_auto(FirLoad) loading = {0};

    fir_load_init(&loading, FIR_IR_FORMAT_AUTO, 0);
    loading.allow_floats = TRUE;

    g_autoptr(GPtrArray) responses = fir_load_files(&loading, FILES(path), NULL);

    for (unsigned c = 0; c < want.channels; c++) {
        const FirIrChannel *channel = fir_response_channel(responses->pdata[0], c);
        g_autofree double *wide = fir_channel_copy(channel, NULL);

        assert_equals_int(!channel->floats,
                          encoding == SF_FORMAT_PCM_32 || encoding == SF_FORMAT_DOUBLE);
        for (size_t i = 0; i < want.frames; i++)
            fail_unless(fir_channel_tap(channel, i) == *sample_at(want, i, c) &&
                        wide[i] == *sample_at(want, i, c));
    }
}
GST_END_TEST

GST_START_TEST(a_comment_can_state_the_matrix)
{
    static const struct {
        const char *comment;
        unsigned inputs, outputs;
        GstAudioChannelPosition last;
    } cases[] = {
        {"firconvolve: inputs=2 outputs=4 mask=0x0", 2, 4, GST_AUDIO_CHANNEL_POSITION_NONE},
        {"firconvolve: inputs=2 outputs=4 mask=0xf", 2, 4, GST_AUDIO_CHANNEL_POSITION_LFE1},
        {"firconvolve: inputs=2 outputs=3 mask=0x0", 4, 2, GST_AUDIO_CHANNEL_POSITION_FRONT_RIGHT},
    };
    Sound h = noise(50, 8);
    SF_INFO info = {.samplerate = RATE, .channels = 8, .format = SF_FORMAT_WAV | SF_FORMAT_FLOAT};
    SNDFILE *file = sf_open(test_path("h.wav"), SFM_WRITE, &info);

    sf_set_string(file, SF_STR_COMMENT, cases[__i__].comment);
    sf_writef_double(file, h.samples, (sf_count_t)h.frames);
    sf_close(file);

    g_autoptr(FirFilter) filter =
        fit(REQUEST(FILES(test_path("h.wav"))), RATE, cases[__i__].inputs);

    assert_same(matrix_of(filter), h);
    assert_equals_int(filter->outputs, cases[__i__].outputs);
    assert_equals_int(filter->output_positions[filter->outputs - 1], cases[__i__].last);
}
GST_END_TEST

GST_START_TEST(doubles_keep_their_precision_and_range)
{
    Sound h = scaled(room(100, 1), 1000 * G_PI);

    assert_same(channels_of(REQUEST(FILES(write_wav(h, RATE))), RATE), h);
}
GST_END_TEST

GST_START_TEST(a_truncated_file_is_not_taken_silently)
{
    Sound h = noise(20000, 2);
    g_autoptr(GString) bytes = read_bytes(write_sound("whole", h, RATE, formats[__i__]));
    const char *path = write_bytes("cut", bytes->str, bytes->len * 2 / 3);
    g_autoptr(GError) error = NULL;
    g_autoptr(FirIr) ir = fir_ir_load(REQUEST(FILES(path)), &error);
    const char *complaint = ir ? fir_ir_warning(ir) : error->message;

    fail_unless(complaint && strstr(complaint, path) && strstr(complaint, "truncated"));
    if (ir) {
        g_autoptr(FirFilter) filter = fit(REQUEST(FILES(path)), RATE, 1);

        assert_same(matrix_of(filter), part(h, 0, filter->length));
    }
}
GST_END_TEST

GST_START_TEST(a_truncated_ogg_file_warns)
{
    const char *whole =
        write_sound("whole", noise(90000, 1), RATE, SF_FORMAT_OGG | SF_FORMAT_VORBIS);
    g_autoptr(GString) bytes = read_bytes(whole);
    g_autoptr(FirIr) ir = load(REQUEST(FILES(write_bytes("cut", bytes->str, bytes->len * 2 / 3))));

    assert_equals_int(channels_of(REQUEST(FILES(whole)), RATE).frames, 90000);
    fail_unless(fir_ir_warning(ir) != NULL);
}
GST_END_TEST

GST_START_TEST(a_wav_from_a_pipe_is_no_fault)
{
    static const guint32 placeholders[] = {0, 0x7FFF0000, 0x7FFFFFFF, 0xFFFFFFFF};
    Sound h = noise(100, 2);
    g_autoptr(GString) bytes = read_bytes(write_sound("h.wav", h, RATE, WAV16));

    GST_WRITE_UINT32_LE(bytes->str + 4, placeholders[__i__]);
    GST_WRITE_UINT32_LE(bytes->str + DATA_SIZE_AT, placeholders[__i__]);
    assert_same(channels_of(REQUEST(FILES(write_bytes("h.wav", bytes->str, bytes->len))), RATE), h);
    g_string_append_len(bytes, "LIST\4\0\0\0INFO", 12);
    assert_same(channels_of(REQUEST(FILES(write_bytes("h.wav", bytes->str, bytes->len))), RATE), h);
}
GST_END_TEST

GST_START_TEST(a_flac_from_a_pipe_states_no_length)
{
    const size_t length_at = 24; /* its low 16 bits */
    Sound h = noise(9000, 2);
    g_autoptr(GString) bytes =
        read_bytes(write_sound("h.flac", h, RATE, SF_FORMAT_FLAC | SF_FORMAT_PCM_16));

    assert_equals_int(GST_READ_UINT16_BE(bytes->str + length_at), h.frames);
    GST_WRITE_UINT16_BE(bytes->str + length_at, 0);
    assert_same(channels_of(REQUEST(FILES(write_bytes("h.flac", bytes->str, bytes->len))), RATE),
                h);
}
GST_END_TEST

GST_START_TEST(bad_sound_files_are_refused)
{
    g_autoptr(GString) bytes = read_bytes(write_sound("h.wav", noise(100, 2), RATE, WAV16));
    Sound h = noise(9, 2);

    assert_refusal(REQUEST(FILES(write_bytes("header.pcm", bytes->str, 12))), "damaged");
    bytes->str[FRAME_SIZE_AT] = 8;
    assert_refusal(REQUEST(FILES(write_bytes("frames.wav", bytes->str, bytes->len))), "frame size");
    assert_refusal(REQUEST(FILES(write_wav(silence(0, 1), RATE))), "no taps");
    *sample_at(h, 2, 1) = NAN;
    assert_refusal(REQUEST(FILES(write_wav(h, RATE))), "tap 3 of channel 2 is not a finite");
    *sample_at(h, 2, 1) = -3e9;
    assert_refusal(REQUEST(FILES(write_wav(h, RATE))), "above 2^31");
    assert_refusal(&(FirIrRequest){.kernel = h.samples, .kernel_length = 9}, "tap 6");
}
GST_END_TEST

GST_START_TEST(only_regular_files_are_opened)
{
    assert_equals_int(mkdir(test_path("folder"), 0700), 0);
    assert_equals_int(mkfifo(test_path("fifo"), 0600), 0);
    assert_refusal(REQUEST(FILES(test_path("folder"))), "directory");
    assert_refusal(REQUEST(FILES(test_path("fifo"))), "pipe");
    assert_refusal(REQUEST(FILES("/dev/null")), "device");
    assert_refusal(REQUEST(FILES(test_path("100%s.wav"))), g_strerror(ENOENT));
}
GST_END_TEST

static Suite *sounds_suite(void)
{
    Suite *suite = suite_create("sounds");
    TCase *tests = sound_case_new(suite, "sounds");

    tcase_add_loop_test(tests, sound_files_are_told_by_content, 0, G_N_ELEMENTS(formats));
    tcase_add_loop_test(tests, taps_are_floats_only_where_that_is_exact, 0, G_N_ELEMENTS(formats));
    tcase_add_loop_test(tests, a_comment_can_state_the_matrix, 0, 3);
    tcase_add_test(tests, doubles_keep_their_precision_and_range);
    tcase_add_loop_test(tests, a_truncated_file_is_not_taken_silently, 0, G_N_ELEMENTS(formats));
    tcase_add_test(tests, a_truncated_ogg_file_warns);
    tcase_add_loop_test(tests, a_wav_from_a_pipe_is_no_fault, 0, 4);
    tcase_add_test(tests, a_flac_from_a_pipe_states_no_length);
    tcase_add_test(tests, bad_sound_files_are_refused);
    tcase_add_test(tests, only_regular_files_are_opened);
    return suite;
}

GST_CHECK_MAIN(sounds)
