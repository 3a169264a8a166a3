/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* The parts of a filter change, driven step by step without an element: the primer, the processor's
 * take-over, and the watch on buffer sizes. */
#include "gst/convolve/primer.h"
#include "gst/convolve/programs.h"
#include "gst/convolve/replan.h"
#include "tests/support/rig.h"

#define BUFFER 256

typedef struct {
    FirProcessor processor;
    FirPrimer primer;
    Sound x;
    Sound y;
    size_t at;
} Bench;

static FirInstance *planned(Sound h)
{
    const FirIrRequest request = {.kernel = h.samples, .kernel_length = h.frames};
    const GstAudioInfo info = audio_info(GST_AUDIO_FORMAT_F64, RATE, 1);
    const FirInstanceSetup setup = {.format = fir_format_new(&info, FIR_ISA_C), .isa = FIR_ISA_C};
    FirIr *ir = fir_ir_load(&request, NULL);
    FirInstance *instance = fir_instance_new(ir, FALSE);

    fir_ir_unref(ir);
    fail_unless(fir_instance_plan(instance, &setup, NULL));
    return instance;
}

static void play(Bench *bench, size_t frames)
{
    gpointer samples = bench->x.samples;
    const FirMapping input = {.planes = &samples};
    size_t non_finite = 0;

    for (size_t end = bench->at + frames, count; bench->at < end; bench->at += count) {
        double *output = sample_at(bench->y, bench->at, 0);

        count = fir_processor_write(&bench->processor, &input, bench->at,
                                    MIN(end - bench->at, BUFFER), &non_finite);
        if (fir_processor_convolve(&bench->processor, output, count) != count)
            fail("a buffer was cut");
        fir_processor_mix(&bench->processor, output, 0, count);
    }
}

/* Has played `frames` through `old`, and is to bring `new` in. */
static void set_up(Bench *bench, Sound old, Sound new, size_t frames)
{
    FirInstance *incoming = planned(new);

    *bench = (Bench){
        .primer.worker = fir_worker_new(NULL), .x = noise(250000, 1), .y = silence(250000, 1)};
    fir_processor_init(&bench->processor);
    fir_processor_set_instance(&bench->processor, planned(old));
    fail_unless(fir_processor_build(&bench->processor, (FirCallSize){.frames = BUFFER}, NULL));
    fail_unless(fir_instance_build(incoming, (FirCallSize){.frames = BUFFER}, NULL));
    play(bench, frames);
    fir_primer_start(&bench->primer, incoming);
}

static void tear_down(Bench *bench)
{
    fir_instance_free(fir_primer_cancel(&bench->primer));
    fir_processor_set_instance(&bench->processor, NULL);
    fir_worker_discard(bench->primer.worker, fir_processor_take_retired(&bench->processor));
    fir_worker_free(bench->primer.worker);
}

static FirInstance *poll_before(Bench *bench, size_t frames)
{
    return fir_primer_poll(&bench->primer, fir_processor_view(&bench->processor), frames);
}

/* The stream waits for the worker after each buffer, or it could run to the end of the input. */
static void take_over_when_primed(Bench *bench)
{
    FirInstance *primed;

    while (!(primed = poll_before(bench, BUFFER))) {
        play(bench, BUFFER);
        while (!fir_worker_primed(bench->primer.worker, FALSE))
            g_usleep(100);
    }
    fir_processor_take_over(&bench->processor, primed);
}

/* Cuts over without a fade, and holds the next frames against `h` on the input from `start` on. */
static void assert_plays(Bench *bench, Sound h, size_t start)
{
    size_t onset = bench->at;

    assert_equals_uint64(fir_processor_warm_up(&bench->processor), 0);
    if (fir_processor_is_warming(&bench->processor))
        fir_processor_start_fade(&bench->processor, 0);
    play(bench, 5000);
    assert_close(part(bench->y, onset, 5000),
                 part(convolve(from(bench->x, start), h), onset - start, 5000), EXACT_F64);
}

GST_START_TEST(a_short_past_is_caught_up_with_at_once)
{
    Sound h = room(500, 1);
    Bench bench;

    set_up(&bench, room(600, 1), h, 9000);
    take_over_when_primed(&bench);
    assert_equals_int(bench.at, 9000);
    assert_plays(&bench, h, 0);
    tear_down(&bench);
}
GST_END_TEST

GST_START_TEST(a_long_past_is_copied_in_pieces_and_primed_by_the_worker)
{
    Sound h = sparse_room(100000, 1);
    Bench bench;

    set_up(&bench, sparse_room(100000, 1), h, 110000);
    take_over_when_primed(&bench);
    fail_unless(bench.at >= 110000 + 2 * BUFFER);
    assert_plays(&bench, h, 0);
    tear_down(&bench);
}
GST_END_TEST

/* Whether the worker has begun or not, the stream gets no further than the history reaches. */
GST_START_TEST(a_stream_that_does_not_wait_for_the_worker_loses_no_past)
{
    Sound h = sparse_room(9000, 1);
    FirInstance *primed;
    Bench bench;

    set_up(&bench, sparse_room(9000, 1), h, 20000);
    while (!(primed = poll_before(&bench, BUFFER)))
        play(&bench, BUFFER);
    fir_processor_take_over(&bench.processor, primed);
    assert_plays(&bench, h, 0);
    tear_down(&bench);
}
GST_END_TEST

GST_START_TEST(a_buffer_that_would_overrun_the_history_ends_the_priming)
{
    Sound h = sparse_room(9000, 1);
    Bench bench;

    set_up(&bench, sparse_room(9000, 1), h, 20000);
    fail_if(poll_before(&bench, BUFFER));
    play(&bench, BUFFER);

    FirInstance *primed = poll_before(&bench, 50000);

    fail_unless(primed);
    fir_processor_take_over(&bench.processor, primed);
    assert_plays(&bench, h, 0);
    tear_down(&bench);
}
GST_END_TEST

/* The new stream has come as far as the old, so that only the epoch tells them apart. */
GST_START_TEST(priming_starts_again_after_a_reset)
{
    Sound h = sparse_room(9000, 1);
    Bench bench;

    set_up(&bench, h, h, 5000);
    fail_if(poll_before(&bench, BUFFER));
    fir_processor_reset(&bench.processor);
    play(&bench, 5000);
    take_over_when_primed(&bench);
    assert_plays(&bench, h, 5000);
    tear_down(&bench);
}
GST_END_TEST

GST_START_TEST(priming_starts_again_when_the_history_has_run_away)
{
    Sound h = sparse_room(9000, 1);
    Bench bench;

    set_up(&bench, sparse_room(9000, 1), h, 20000);
    fail_if(poll_before(&bench, BUFFER));
    play(&bench, 30000);
    take_over_when_primed(&bench);
    assert_plays(&bench, h, 0);
    tear_down(&bench);
}
GST_END_TEST

GST_START_TEST(the_warm_up_lasts_until_the_past_reaches_the_filters_weight)
{
    const size_t weight = 30000, fade_in = RATE / 40;
    Bench bench;

    set_up(&bench, spike(1, 0), spike(2 * weight, weight), 20000);

    size_t known = bench.at - fir_processor_view(&bench.processor).history->start;

    take_over_when_primed(&bench);

    size_t ready = known + bench.at - 20000 + fir_processor_warm_up(&bench.processor);

    fail_unless(ready >= weight + fade_in && ready < weight + fade_in + weight / 50, "%zu", ready);
    play(&bench, fir_processor_warm_up(&bench.processor));
    assert_close(part(bench.y, 0, bench.at), part(bench.x, 0, bench.at), EXACT_F64);
    assert_plays(&bench, spike(2 * weight, weight), 0);
    tear_down(&bench);
}
GST_END_TEST

static FirSizeVerdict judge(FirSizeWatch *watch, size_t even, size_t odd, unsigned window)
{
    unsigned count = 1;

    for (; !fir_size_watch_note(watch, count % 2 ? odd : even); count++)
        continue;
    assert_equals_int(count, window);

    FirSizeVerdict verdict = fir_size_watch_judge(watch);

    fir_size_watch_next_window(watch, verdict == FIR_SIZES_CHANGED);
    return verdict;
}

GST_START_TEST(sizes_are_judged_ever_less_often_while_they_keep_changing)
{
    FirSizeWatch watch = {0};

    assert_equals_int(judge(&watch, 480, 480, 16), FIR_SIZES_CHANGED);
    fail_unless(watch.usual.frames == 480 && !watch.usual.varies);
    assert_equals_int(judge(&watch, 480, 480, 32), FIR_SIZES_CONSTANT);
    assert_equals_int(judge(&watch, 440, 442, 32), FIR_SIZES_WANDER);
    assert_equals_int(judge(&watch, 100, 900, 32), FIR_SIZES_CHANGED);
    fail_unless(watch.usual.frames == 500 && watch.usual.varies);
    assert_equals_int(judge(&watch, 100, 1100, 64), FIR_SIZES_WANDER);
}
GST_END_TEST

static Suite *switcher_suite(void)
{
    Suite *suite = suite_create("switcher");
    TCase *tests = sound_case_new(suite, "switcher");

    fir_orc_init();
    tcase_add_test(tests, a_short_past_is_caught_up_with_at_once);
    tcase_add_test(tests, a_long_past_is_copied_in_pieces_and_primed_by_the_worker);
    tcase_add_test(tests, a_stream_that_does_not_wait_for_the_worker_loses_no_past);
    tcase_add_test(tests, a_buffer_that_would_overrun_the_history_ends_the_priming);
    tcase_add_test(tests, priming_starts_again_after_a_reset);
    tcase_add_test(tests, priming_starts_again_when_the_history_has_run_away);
    tcase_add_test(tests, the_warm_up_lasts_until_the_past_reaches_the_filters_weight);
    tcase_add_test(tests, sizes_are_judged_ever_less_often_while_they_keep_changing);
    return suite;
}

GST_CHECK_MAIN(switcher)
