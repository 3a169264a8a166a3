/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* Plans that the planner might never choose, what it does choose, and the spectra left out. */
#include <math.h>
#include <stdlib.h>

#include "dsp/convolver/cost-model.h"
#include "dsp/core/alloc.h"
#include "tests/dsp/scene.h"

static FirConvolverConfig config_of(FirIsa isa, FirPrecision precision, unsigned channels)
{
    return (FirConvolverConfig){
        .precision = precision, .isa = isa, .inputs = channels, .outputs = channels};
}

/* Plays twice: in the calls expected, and after a reset in any. */
static void play_and_free(Scene *scene, size_t call_frames)
{
    FirConvolver *convolver = scene_convolver(scene);

    scene_play(scene, convolver, call_frames, 0);
    fir_convolver_reset(convolver);
    scene_play(scene, convolver, 0, test_random(0, scene->frames / 2));
    fir_convolver_free(convolver);
    scene_free(scene);
}

static void test_random_plans(FirIsa isa, FirPrecision precision)
{
    for (int round = 0; round < 12; round++) {
        const size_t taps = test_random_size(300, 30000);
        FirConvolverConfig config = config_of(isa, precision, test_random(1, 3));

        config.outputs = test_random(1, 3);

        Scene *scene = scene_new(config, 2 * taps + 5000);
        const FirPlan plan = scene_random_plan(scene, taps);

        scene_add_random_paths(scene, taps);
        scene->config.plan = &plan;
        play_and_free(scene, plan.block);
    }
}

/* A length that ends in the first few partitions of some stage. */
static size_t random_share(const FirPlan *plan, size_t taps)
{
    const FirStagePlan *stage = &plan->stages[test_random(0, plan->stage_count - 1)];

    return fir_min(taps, stage->offset + test_random(1, 6 * stage->block));
}

/* Neighbours of the same length go through small transforms in pairs, and the others alone. */
static void test_separate_channels(FirIsa isa, FirPrecision precision)
{
    for (int round = 0; round < 20; round++) {
        const size_t taps = test_random_size(300, 30000);
        Scene *scene = scene_new(config_of(isa, precision, test_random(2, 5)), taps + 5000);
        const FirPlan plan = scene_random_plan(scene, taps);

        for (unsigned c = 0; c < scene->config.inputs; c++) {
            if (c == 0 || test_random(0, 4))
                scene_add_filter(scene, c, c, test_random(0, 1) ? taps : random_share(&plan, taps));
        }
        scene->config.plan = &plan;
        play_and_free(scene, plan.block);
    }
}

/* Stereo stays interleaved where its filters are about as long, or are one short filter. */
static void test_stereo(FirIsa isa, FirPrecision precision)
{
    for (int round = 0; round < 24; round++) {
        const size_t taps = test_random_size(300, round % 4 ? 30000 : 8192);
        const unsigned longer = test_random(0, 1);
        Scene *scene = scene_new(config_of(isa, precision, 2), taps + 5000);
        const FirPlan plan = scene_random_plan(scene, taps);
        const double *shared = scene_add_filter(scene, longer, longer, taps);
        FirMatrix matrix;

        if (round % 4)
            scene_add_filter(scene, !longer, !longer, taps - test_random(0, 200));
        else
            scene_add_path(scene, (FirPath){!longer, !longer, shared, taps, NULL});
        REQUIRE(fir_matrix_init(&matrix, &scene->config) && matrix.stereo, "%zu taps", taps);
        fir_matrix_clear(&matrix);
        if (round % 3)
            scene->config.plan = &plan;
        else
            scene->config.method = round % 2 ? FIR_METHOD_OVERLAP_ADD : FIR_METHOD_OVERLAP_SAVE;
        play_and_free(scene, plan.block);
    }
}

/* With few steps, a stage keeps a block less of its input and of its results. */
static void test_few_steps(FirIsa isa, FirPrecision precision)
{
    for (size_t steps = 1; steps <= 64; steps += 1 + steps / 4) {
        const size_t head = (size_t)64 << test_random(0, 1), late = head << test_random(1, 4);
        const size_t taps = 2 * late + test_random(0, 1) * test_random(0, 3 * late);
        const size_t slack = head * test_random(0, late / head - 1);
        Scene *scene = scene_new(config_of(isa, precision, test_random(1, 2)), 3 * taps);
        FirPlan plan = fir_plan_head(fir_kernels(isa, precision), head, taps);

        REQUIRE(fir_plan_add_stage(&plan, late, slack, taps), "no stage of %zu", late);
        plan.stages[1].steps = steps;
        for (unsigned c = 0; c < scene->config.inputs; c++)
            scene_add_filter(scene, c, c, taps);
        scene->config.plan = &plan;
        play_and_free(scene, head);
    }
}

/* Filters of unequal length that stay in their channels, of which one may have none. */
static void test_short_filters(FirIsa isa, FirPrecision precision)
{
    for (unsigned round = 0; round < 15; round++) {
        FirConvolverConfig config = config_of(isa, precision, 1U << round % 5);
        const size_t silent = test_random(1, 2 * config.inputs), longest = test_random_size(1, 140);

        config.method = FIR_METHOD_DIRECT;

        Scene *scene = scene_new(config, 3000);
        for (unsigned c = 0; c < config.inputs; c++) {
            if (c != silent)
                scene_add_filter(scene, c, c, test_random(1, longest));
        }
        play_and_free(scene, test_random_size(1, 300));
    }
}

static void test_taps_as_floats(FirMethod method)
{
    FirConvolverConfig config = config_of(fir_isa_best(FIR_ISA_COUNT - 1), test_random(0, 1), 2);
    float floats[2][900];

    config.method = method;

    Scene *scene = scene_new(config, 5000);
    for (unsigned c = 0; c < 2; c++) {
        const double *taps = scene_add_filter(scene, c, c, 900);

        for (size_t k = 0; k < 900; k++)
            floats[c][k] = (float)taps[k];
        scene->paths[c] = (FirPath){c, c, NULL, 900, floats[c]};
    }
    play_and_free(scene, 256);
}

static void test_head_fits_the_calls(size_t frames)
{
    Scene *scene = scene_new(config_of(fir_isa_best(FIR_ISA_COUNT - 1), FIR_F32, 1), 60000);
    FirConvolverInfo steady, varying;

    scene_add_filter(scene, 0, 0, 30000);
    scene->config.calls = (FirCallSize){frames, true};
    fir_convolver_plan(&scene->config, &varying);
    scene->config.calls.varies = false;
    fir_convolver_plan(&scene->config, &steady);
    REQUIRE(frames % steady.block == 0 && steady.latency == 0, "blocks of %zu for calls of %zu",
            steady.block, frames);
    REQUIRE(fir_is_power_of_two(varying.block), "blocks of %zu for any calls", varying.block);
    play_and_free(scene, frames);
}

/* A live sink fails on the slowest call. */
static void test_large_transforms_are_spread(void)
{
    Scene *scene = scene_new(config_of(fir_isa_best(FIR_ISA_COUNT - 1), FIR_F32, 1), 1);
    FirMatrix matrix;

    scene->config.calls.frames = 128;
    scene_add_filter(scene, 0, 0, 500000);
    REQUIRE(fir_matrix_init(&matrix, &scene->config), "out of memory");

    const FirPlan plan = fir_plan_choose(&scene->config, &matrix, &fir_cost_model);
    const FirStagePlan *last = &plan.stages[plan.stage_count - 1];

    REQUIRE(last->block >= 4096 && last->block / last->steps <= 2048, "blocks of %zu in %zu steps",
            last->block, last->steps);
    fir_matrix_clear(&matrix);
    scene_free(scene);
}

/* Like a room correction: a click, and modes that ring the longer the lower they are. */
static double *room_correction(size_t taps, double gain)
{
    const double frequencies[] = {0.001, 0.05, 0.2, 0.3, 0.45},
                 decays[] = {1500, 900, 700, 500, 300};
    double *h = test_zeros(taps);

    h[0] = gain;
    for (size_t mode = 0; mode < sizeof decays / sizeof *decays; mode++) {
        for (size_t k = 0; k < taps; k++) {
            h[k] += gain / decays[mode] * exp(-(double)k / decays[mode]) *
                    cos(2 * M_PI * frequencies[mode] * (double)k);
        }
    }
    return h;
}

/* A tone on a mode gathers all of its tail in phase, which is the worst case for leaving it out. */
static void check_tone(FirIsa isa, FirPrecision precision, double frequency, double gain,
                       unsigned outputs)
{
    const size_t taps = 30000, checked = 300;
    FirConvolverConfig config = config_of(isa, precision, 1);

    config.outputs = outputs;
    config.calls.frames = 256;

    Scene *scene = scene_new(config, taps + checked);
    double *h = room_correction(taps, gain), *x = scene->inputs[0];

    for (size_t i = 0; i < scene->frames; i++)
        x[i] = (float)cos(2 * M_PI * frequency * (double)i);
    for (unsigned o = 0; o < outputs; o++)
        scene->paths[scene->config.path_count++] = (FirPath){0, o, h, taps, NULL};
    for (size_t i = taps; i < scene->frames; i++) {
        for (size_t k = taps; k-- > 0;)
            scene->exact[0][i] += h[k] * x[i - k];
        scene->exact[outputs - 1][i] = scene->exact[0][i];
    }

    FirConvolver *convolver = scene_convolver(scene);
    scene_play(scene, convolver, 256, taps);
    fir_convolver_free(convolver);
    scene_free(scene);
    free(h);
}

static void test_faded_bands_stay_exact(FirIsa isa, FirPrecision precision)
{
    /* Two outputs of one input make a matrix, which has loops of its own. */
    for (unsigned outputs = 1; outputs <= 2; outputs++) {
        check_tone(isa, precision, 0.001, 1, outputs);
        check_tone(isa, precision, 0.05, 1e-12, outputs);
        check_tone(isa, precision, 0.2, 1e6, outputs);
        check_tone(isa, precision, 0.45, 1, outputs);
    }
}

/* The quiet channel's tail must not be left out for being small beside the loud channel. */
static void test_faded_bands_in_stereo(FirIsa isa, FirPrecision precision)
{
    const size_t taps = 12000;

    for (unsigned quiet = 0; quiet < 2; quiet++) {
        FirConvolverConfig config = config_of(isa, precision, 2);

        config.calls.frames = 256;

        Scene *scene = scene_new(config, taps + 300);
        double *click = test_zeros(taps), *room = room_correction(taps, 1);

        click[0] = 1e15;
        click[taps - 1] = 1;
        scene_add_path(scene, (FirPath){quiet, quiet, room, taps, NULL});
        scene_add_path(scene, (FirPath){!quiet, !quiet, click, taps, NULL});
        play_and_free(scene, 256);
        free(click);
        free(room);
    }
}

int main(void)
{
    const size_t calls[] = {441, 480, 960, 1920};

    test_each_variant("random plans", test_random_plans);
    test_each_variant("separate channels", test_separate_channels);
    test_each_variant("stereo", test_stereo);
    test_each_variant("few steps", test_few_steps);
    test_each_variant("short filters", test_short_filters);
    test_each_variant("faded bands", test_faded_bands_stay_exact);
    test_each_variant("faded bands in stereo", test_faded_bands_in_stereo);
    for (FirMethod method = FIR_METHOD_AUTO; method <= FIR_METHOD_PARTITIONED; method++)
        test_taps_as_floats(method);
    for (size_t i = 0; i < sizeof calls / sizeof *calls; i++)
        test_head_fits_the_calls(calls[i]);
    test_large_transforms_are_spread();
    return 0;
}
