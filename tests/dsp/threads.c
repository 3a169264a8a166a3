/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* The pool, and convolvers that use it or that run beside each other. */
#include <float.h>
#include <pthread.h>
#include <stdatomic.h>
#include <stdlib.h>
#include <unistd.h>

#include "dsp/fft/fftw.h"
#include "tests/dsp/scene.h"

#define THREADS 3
#define MOST_TASKS 40

typedef struct {
    int runs[MOST_TASKS];
    int runs_by_thread[THREADS];
} Tally;

static void count_run(void *context, size_t index, unsigned thread)
{
    Tally *tally = context;

    REQUIRE(thread < THREADS, "thread %u", thread);
    tally->runs[index]++;
    tally->runs_by_thread[thread]++;
}

static void test_each_task_runs_once(FirPool *pool)
{
    for (int round = 0; round < 3000; round++) {
        const size_t count = test_random(0, MOST_TASKS);
        Tally tally = {0};

        /* Now and then the workers get the time to fall asleep. */
        if (round % 100 == 0)
            usleep(500);
        fir_pool_run(pool, count, count_run, &tally);
        for (size_t i = 0; i < MOST_TASKS; i++)
            REQUIRE(tally.runs[i] == (i < count), "task %zu ran %d times", i, tally.runs[i]);
    }
}

/* Ends only if all threads have a task at once. The workers then keep the caller waiting. */
static void meet(void *context, size_t index, unsigned thread)
{
    atomic_int *arrived = context;

    (void)index;
    for (++*arrived; *arrived < THREADS;)
        usleep(100);
    if (thread > 0) {
#if defined(__x86_64__) || defined(__ARM_FP)
        volatile float smallest = FLT_MIN;

        REQUIRE(smallest / 4 == 0, "a worker computes with denormals");
#endif
        usleep(2000);
    }
    ++*arrived;
}

static void test_all_threads_work(FirPool *pool)
{
    atomic_int arrived = 0;

    usleep(2000);
    fir_pool_run(pool, THREADS, meet, &arrived);
    REQUIRE(arrived == 2 * THREADS, "the run returned before its tasks had");
}

static void test_same_output(FirPool *pool, FirMethod method, size_t taps, unsigned channels,
                             size_t max_latency)
{
    const FirConvolverConfig config = {.isa = fir_isa_best(FIR_ISA_COUNT - 1),
                                       .method = method,
                                       .inputs = channels,
                                       .outputs = channels,
                                       .max_latency = max_latency,
                                       .calls.frames = 8192,
                                       .pool = pool};
    Scene *scene = scene_new(config, 90000);

    for (unsigned c = 0; c < channels; c++)
        scene_add_filter(scene, c, c, taps);
    if (taps > 100)
        scene_add_filter(scene, 0, channels - 1, taps / 2);

    FirConvolver *convolver = scene_convolver(scene);
    scene_play(scene, convolver, 80000, 0);
    fir_convolver_reset(convolver);
    scene_play(scene, convolver, 0, 1000);
    fir_convolver_free(convolver);
    scene_free(scene);
}

/* One group, so that the threads share the channels of each block. */
static void test_matrix(FirPool *pool)
{
    const FirConvolverConfig config = {.isa = fir_isa_best(FIR_ISA_COUNT - 1),
                                       .method = FIR_METHOD_PARTITIONED,
                                       .inputs = 6,
                                       .outputs = 7,
                                       .calls.frames = 2048,
                                       .pool = pool};
    Scene *scene = scene_new(config, 80000);
    const double *taps = scene_add_filter(scene, 1, 1, 70000);

    for (unsigned i = 1; i < 5 * 6; i++)
        scene_add_path(scene, (FirPath){1 + i % 5, 1 + i / 5, taps, 70000 - 1000 * (i % 3), NULL});

    FirConvolver *convolver = scene_convolver(scene);
    scene_play(scene, convolver, 0, 0);
    fir_convolver_free(convolver);
    scene_free(scene);
}

static void test_random_plans(FirPool *pool)
{
    for (int round = 0; round < 12; round++) {
        const size_t taps = test_random(20000, 60000);
        const unsigned channels = 1 + round % 3;
        Scene *scene = scene_new((FirConvolverConfig){.isa = fir_isa_best(FIR_ISA_COUNT - 1),
                                                      .inputs = channels,
                                                      .outputs = channels,
                                                      .pool = pool},
                                 taps + 30000);
        const FirPlan plan = scene_random_plan(scene, taps);

        for (unsigned c = 0; c < channels; c++)
            scene_add_filter(scene, c, c, taps);
        if (round % 2)
            scene_add_filter(scene, 0, channels - 1, taps / 2);
        scene->config.plan = &plan;

        FirConvolver *convolver = scene_convolver(scene);
        scene_play(scene, convolver, 0, test_random(0, taps));
        fir_convolver_free(convolver);
        scene_free(scene);
    }
}

static void *plan_transforms(void *data)
{
    for (size_t i = 0; i < 10; i++) {
        FirFft *fft = fir_fft_new(i % 2 ? FIR_F32 : FIR_F64, FIR_FFT_REAL_FORWARD,
                                  fir_fft_smooth_length(300 + 70 * i));
        REQUIRE(fft, "no plan");
        fir_fft_free(fft);
    }
    return data;
}

static void test_planning_side_by_side(void)
{
    pthread_t threads[THREADS];

    for (int i = 0; i < THREADS; i++)
        REQUIRE(pthread_create(&threads[i], NULL, plan_transforms, NULL) == 0, "no thread");
    for (int i = 0; i < THREADS; i++)
        pthread_join(threads[i], NULL);
}

int main(void)
{
    FirPool *pool = fir_pool_new(THREADS);

    REQUIRE(fir_pool_threads(pool) == THREADS, "%u threads", fir_pool_threads(pool));
    REQUIRE(!fir_pool_new(1), "a pool of one starts threads");
    REQUIRE(!fir_pool_if_worthwhile(pool, 1e3) && fir_pool_if_worthwhile(pool, 1e6) == pool,
            "waking is misjudged");
    test_each_task_runs_once(pool);
    test_each_task_runs_once(NULL);
    test_all_threads_work(pool);
    for (unsigned channels = 1; channels <= 4; channels += 3) {
        test_same_output(pool, FIR_METHOD_DIRECT, 30, channels, 0);
        test_same_output(pool, FIR_METHOD_DIRECT, 250, channels, 0);
        test_same_output(pool, FIR_METHOD_OVERLAP_ADD, 900, channels, 0);
        test_same_output(pool, FIR_METHOD_OVERLAP_SAVE, 900, channels, 0);
        test_same_output(pool, FIR_METHOD_PARTITIONED, 60000, channels, 0);
        test_same_output(pool, FIR_METHOD_AUTO, 60000, channels, 20000);
    }
    test_matrix(pool);
    test_random_plans(pool);
    fir_pool_free(pool);
    test_planning_side_by_side();
    return 0;
}
