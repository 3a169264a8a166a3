/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* The limits come before the memory is taken, and running out of it is an error. The linker sends
 * the loader's large allocations through here. */
#include <unistd.h>

#include "tests/ir/support.h"

#define MOST_TAPS ((size_t)1 << 24)

static size_t bytes_taken;
static int allocations_left = -1; /* before one fails */

static gboolean allow(size_t size)
{
    bytes_taken += size;
    return allocations_left-- != 0;
}

#define WRAP(name, parameters, arguments)                                                          \
    void *__real_##name parameters;                                                                \
    void *__wrap_##name parameters;                                                                \
    void *__wrap_##name parameters                                                                 \
    {                                                                                              \
        return allow(size) ? __real_##name arguments : NULL;                                       \
    }

WRAP(g_try_malloc, (gsize size), (size))
WRAP(g_try_malloc0, (gsize size), (size))
WRAP(g_try_realloc, (void *memory, gsize size), (memory, size))
WRAP(aligned_alloc, (size_t alignment, size_t size), (alignment, size))

static const char *write_zeros(const char *name, guint64 taps)
{
    const char *path = write_text(name, "");

    assert_equals_int(truncate(path, (off_t)(taps * sizeof(float))), 0);
    return path;
}

static void assert_past_limit(const FirIrRequest *request, unsigned channels, const char *limit,
                              size_t taps_loaded)
{
    bytes_taken = 0;

    const char *message = refusal(request, channels);

    assert_contains(message, limit);
    fail_unless(bytes_taken < taps_loaded * sizeof(double) + (1 << 20), "%zu bytes", bytes_taken);
}

static const char *const *repeated(const char *path, size_t count)
{
    const char **paths = keep(g_new0(const char *, count + 1));

    while (count-- > 0)
        paths[count] = path;
    return paths;
}

GST_START_TEST(files_past_the_limits_take_no_memory)
{
    const char *longest = write_zeros("longest.pcm", MOST_TAPS);

    assert_past_limit(REQUEST(FILES(write_zeros("h.pcm", MOST_TAPS + 1))), 1, "2^24", 0);
    assert_past_limit(REQUEST(FILES(write_zeros("h.pcm", (guint64)1 << 33))), 1, "2^24", 0);
    assert_past_limit(REQUEST(repeated(longest, 9)), 1, "2^27", 0);
    assert_past_limit(REQUEST(repeated(write_zeros("h.pcm", 1), 4097)), 1, "4096", 0);
}
GST_END_TEST

GST_START_TEST(the_longest_path_is_taken)
{
    bytes_taken = 0;

    g_autoptr(FirFilter) filter = fit(REQUEST(FILES(write_zeros("h.pcm", MOST_TAPS))), RATE, 8);

    assert_equals_int(filter->length, MOST_TAPS);
    fail_unless(bytes_taken == MOST_TAPS * sizeof(double));
}
GST_END_TEST

GST_START_TEST(text_past_the_limit_takes_no_memory)
{
    size_t size = 2 * (MOST_TAPS + 1);
    char *text = keep(g_malloc(size));

    for (size_t i = 0; i < size; i++)
        text[i] = i % 2 ? '\n' : '0';
    assert_past_limit(REQUEST(FILES(write_bytes("h.txt", text, size))), 1, "2^24", 0);
}
GST_END_TEST

GST_START_TEST(a_configuration_past_the_limits_takes_no_memory)
{
    write_zeros("h.pcm", MOST_TAPS);
    assert_past_limit(REQUEST(FILES(write_text("h.cfg", "48000 3 3 0\n0\n0\nh.pcm\n0\n"
                                                        "0.0 1.0 2.0\n0.0 1.0 2.0\n"))),
                      3, "2^27", 0);
}
GST_END_TEST

GST_START_TEST(the_limits_hold_for_the_stream_too)
{
    const char *path = write_zeros("h.pcm", 100000);

    assert_past_limit(REQUEST(FILES(path), .rate = 8, .shaping.normalize = FIR_NORMALIZE_PEAK), 1,
                      "2^24", 100000);
    assert_past_limit(REQUEST(FILES(path), .rate = 1000), 64, "2^27", 100000);
    assert_past_limit(REQUEST(FILES(path), .rate = G_MAXINT), 1, "ratio", 100000);
}
GST_END_TEST

GST_START_TEST(each_failed_allocation_is_an_error)
{
    const char *sound = write_wav(room(500, 2), 44100);
    const char *paths[] = {
        sound,
        write_text("h.txt", "0,5;0,25\n0,125;0,5\n"),
        write_text("h.conf", keep(g_strdup_printf("/convolver/new 1 2 64 999\n"
                                                  "/impulse/read 1 1 1 0 0 0 1 %s\n"
                                                  "/impulse/dirac 1 2 1 5\n",
                                                  sound))),
        write_text("h.cfg", "44100 1 1 0\n0\n0\nh.txt\n0\n0.0\n0.0\n"),
    };
    FirIrRequest *request = REQUEST(FILES(paths[__i__]), .shaping.normalize = FIR_NORMALIZE_PEAK);
    g_autoptr(FirFilter) want = fit(request, RATE, 1);
    int errors = 0;

    for (int allowed = 0; allowed == 0 || allocations_left < 0; allowed++) {
        g_autoptr(GError) error = NULL;

        allocations_left = allowed;

        g_autoptr(FirIr) ir = fir_ir_load(request, &error);
        g_autoptr(FirFilter) filter = ir ? fir_ir_prepare(ir, RATE, 1, NULL, &error) : NULL;

        if (filter)
            assert_same(matrix_of(filter), matrix_of(want));
        else
            assert_contains(error->message, "out of memory");
        errors += !filter;
    }
    allocations_left = -1;
    fail_unless(errors >= 6);
}
GST_END_TEST

static Suite *limits_suite(void)
{
    Suite *suite = suite_create("limits");
    TCase *tests = sound_case_new(suite, "limits");

    tcase_add_test(tests, files_past_the_limits_take_no_memory);
    tcase_add_test(tests, the_longest_path_is_taken);
    tcase_add_test(tests, text_past_the_limit_takes_no_memory);
    tcase_add_test(tests, a_configuration_past_the_limits_takes_no_memory);
    tcase_add_test(tests, the_limits_hold_for_the_stream_too);
    tcase_add_loop_test(tests, each_failed_allocation_is_an_error, 0, 4);
    return suite;
}

GST_CHECK_MAIN(limits)
