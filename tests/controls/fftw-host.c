/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* A host that uses FFTW too, with its thread library or, in a second build, its OpenMP library. */
#include <fftw3.h>
#include <stdatomic.h>

#include "tests/support/rig.h"

static atomic_int parallel_loops;

/* FFTW calls this in place of starting threads. */
static void count_loop(void *(*work)(char *), char *jobs, size_t job_size, int count,
                       G_GNUC_UNUSED void *data)
{
    parallel_loops++;
    for (int i = 0; i < count; i++)
        work(jobs + job_size * i);
}

/* A transform that is no power of two is FFTW's. */
static void play_through_fftw(GstAudioFormat format, size_t fft_size)
{
    Sound x = noise(2 * fft_size, 1), h = room(20, 1);
    g_autoptr(Rig) rig = rig_new("method=overlap-save fft-size=%zu", fft_size);

    set_kernel(rig->element, h);
    rig_set_info(rig, audio_info(format, RATE, 1));
    rig_push(rig, x, 0);
    assert_close(rig_end(rig), convolve(x, h), EXACT_F32);
}

GST_START_TEST(the_hosts_threads_are_not_ours)
{
    fail_unless(fftw_init_threads() && fftwf_init_threads());
    fftw_threads_set_callback(count_loop, NULL);
    fftwf_threads_set_callback(count_loop, NULL);
    fftw_plan_with_nthreads(3);
    fftwf_plan_with_nthreads(4);
    play_through_fftw(GST_AUDIO_FORMAT_F32, 60000);
    play_through_fftw(GST_AUDIO_FORMAT_F64, 60000);
    assert_equals_int(parallel_loops, 0);
    assert_equals_int(fftw_planner_nthreads(), 3);
    assert_equals_int(fftwf_planner_nthreads(), 4);
    fftw_plan_with_nthreads(1);
    fftwf_plan_with_nthreads(1);
}
GST_END_TEST

static gpointer plan_as_host(gpointer done)
{
    fftw_complex *wide = fftw_alloc_complex(1000);
    fftwf_complex *narrow = fftwf_alloc_complex(1000);

    for (int round = 0; !*(atomic_bool *)done; round++) {
        int length = 2 + round * 37 % 997;

        fftw_destroy_plan(fftw_plan_dft_1d(length, wide, wide, FFTW_FORWARD, FFTW_ESTIMATE));
        fftwf_destroy_plan(fftwf_plan_dft_1d(length, narrow, narrow, FFTW_FORWARD, FFTW_ESTIMATE));
    }
    fftw_free(wide);
    fftwf_free(narrow);
    return NULL;
}

GST_START_TEST(the_host_may_plan_at_any_time)
{
    atomic_bool done = FALSE;
    GThread *hosts[2];

    gst_object_unref(gst_plugin_load_by_name("firconvolve"));
    for (size_t i = 0; i < G_N_ELEMENTS(hosts); i++)
        hosts[i] = g_thread_new("host", plan_as_host, &done);
    for (size_t round = 0; round < 20; round++)
        play_through_fftw(round % 2 ? GST_AUDIO_FORMAT_F32 : GST_AUDIO_FORMAT_F64,
                          300 + 90 * round);
    done = TRUE;
    for (size_t i = 0; i < G_N_ELEMENTS(hosts); i++)
        g_thread_join(hosts[i]);
}
GST_END_TEST

static Suite *fftw_host_suite(void)
{
    Suite *suite = suite_create("fftw-host");
    TCase *tests = sound_case_new(suite, "fftw-host");

    tcase_add_test(tests, the_host_may_plan_at_any_time);
    tcase_add_test(tests, the_hosts_threads_are_not_ours);
    return suite;
}

GST_CHECK_MAIN(fftw_host)
