/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* Every method against the direct sum, and the promises of convolver.h. */
#include <float.h>
#include <stdlib.h>

#include "tests/dsp/scene.h"

static bool in_time_domain(FirMethod method)
{
    return method >= FIR_METHOD_DIRECT && method <= FIR_METHOD_OUTER_INNER;
}

static bool is_classic(FirMethod method)
{
    return method == FIR_METHOD_OVERLAP_ADD || method == FIR_METHOD_OVERLAP_SAVE;
}

static FirConvolverConfig plain_config(FirMethod method, unsigned inputs, unsigned outputs)
{
    return (FirConvolverConfig){.isa = fir_isa_best(FIR_ISA_COUNT - 1),
                                .method = method,
                                .inputs = inputs,
                                .outputs = outputs};
}

static void check_random_scene(FirIsa isa, FirPrecision precision, FirMethod method)
{
    const size_t taps = test_random_size(1, in_time_domain(method) ? 1700 : 20000);
    const bool sized = is_classic(method) && test_random(0, 1);
    const FirConvolverConfig config = {
        .precision = precision,
        .isa = isa,
        .method = method,
        .inputs = test_random(1, 3),
        .outputs = test_random(1, 3),
        .max_latency = test_random(0, 1) ? test_random_size(1, 5000) : 0,
        .fft_size = sized ? taps + taps / 4 + test_random_size(0, 3000) : 0,
        .calls = {test_random(0, 1) ? 1u << test_random(0, 12) : test_random_size(0, 5000),
                  test_random(0, 3) == 0},
    };
    FirConvolverInfo planned;
    Scene *scene = scene_new(config, (in_time_domain(method) ? 1 : 3) * taps + 3000);

    scene_add_random_paths(scene, taps);

    FirConvolver *convolver = scene_convolver(scene);
    const FirConvolverInfo *info = fir_convolver_info(convolver);
    REQUIRE(method ? info->method == method : info->method != method, "ran %d", info->method);
    REQUIRE(is_classic(method) || info->latency <= config.max_latency, "%zu held", info->latency);
    REQUIRE(!in_time_domain(method) || info->latency == 0, "%zu held", info->latency);
    REQUIRE(!sized || info->latency == config.fft_size - taps, "%zu held", info->latency);
    REQUIRE(fir_convolver_plan(&scene->config, &planned) == FIR_OK &&
                planned.method == info->method && planned.latency == info->latency &&
                planned.cost == info->cost &&
                fir_convolver_cost_if_replanned(convolver, config.calls) == 1,
            "what was planned is not what was built");

    scene_play(scene, convolver, 0, 0);
    fir_convolver_reset(convolver);
    scene_play(scene, convolver, config.calls.frames < 64 ? 0 : config.calls.frames,
               test_random(0, taps));
    fir_convolver_free(convolver);
    scene_free(scene);
}

static void test_random_scenes(FirIsa isa, FirPrecision precision)
{
    for (FirMethod method = FIR_METHOD_AUTO; method <= FIR_METHOD_PARTITIONED; method++) {
        for (int round = 0; round < (in_time_domain(method) ? 2 : 6); round++)
            check_random_scene(isa, precision, method);
    }
}

static void play_once(Scene *scene, size_t call_frames)
{
    FirConvolver *convolver = scene_convolver(scene);

    scene_play(scene, convolver, call_frames, 0);
    fir_convolver_free(convolver);
    scene_free(scene);
}

/* Long enough for three stages, and for every delay line to wrap. */
static void test_long_filters(void)
{
    const size_t calls[] = {64, 480, 8192}, taps = 300000;

    for (size_t i = 0; i < sizeof calls / sizeof *calls; i++) {
        FirConvolverConfig config = plain_config(FIR_METHOD_AUTO, 2, 2);
        config.calls.frames = calls[i];

        Scene *scene = scene_new(config, taps + 100000);
        scene_add_filter(scene, 0, 0, taps);
        scene_add_filter(scene, 0, 1, taps / 3);
        scene_add_filter(scene, 1, 1, 100);
        play_once(scene, calls[i]);
    }
}

/* Short filters beside a long one end at every count of partitions, in every stage. */
static void test_unequal_lengths(size_t call_frames, size_t max_latency)
{
    const size_t longest = 70000;
    FirConvolverConfig config = plain_config(FIR_METHOD_PARTITIONED, 2, 40);

    config.calls.frames = call_frames;
    config.max_latency = max_latency;

    Scene *scene = scene_new(config, longest + 50000);
    for (size_t output = 0, taps = longest; output < config.outputs; output++) {
        scene_add_filter(scene, output % 2, output, taps);
        taps = taps * test_random(75, 85) / 100 + 1;
    }
    play_once(scene, call_frames);
}

/* Calls far longer than a block, and than what an engine takes at a time. */
static void test_large_calls(FirMethod method, size_t taps)
{
    FirConvolverConfig config = plain_config(method, 2, 2);

    config.calls.frames = test_random(0, 1) ? 64 : test_random(66000, 100000);

    Scene *scene = scene_new(config, 210000);
    scene_add_filter(scene, 0, 0, taps);
    scene_add_filter(scene, 1, 1, test_random_size(1, taps));
    play_once(scene, test_random(66000, 100000));
}

/* Loud audio that stayed in a transform's padding would leave its rounding noise in silence. */
static void test_silence_follows_sound(FirMethod method, size_t taps, size_t call_frames)
{
    const size_t loud = 8192, frames = loud + 100000;
    FirConvolverConfig config = plain_config(method, 1, 1);

    config.calls.frames = call_frames;

    Scene *scene = scene_new(config, loud);
    float *in = calloc(frames, sizeof *in), *out = calloc(frames, sizeof *out);

    REQUIRE(in && out, "out of memory");
    scene_add_filter(scene, 0, 0, taps);
    for (size_t i = 0; i < loud; i++)
        in[i] = (float)scene->inputs[0][i];

    FirConvolver *convolver = scene_convolver(scene);
    for (size_t done = 0, count = loud; done < frames; done += count, count = call_frames) {
        count = count < frames - done ? count : frames - done;
        fir_convolver_process(convolver, in + done, out + done, count);
    }
    for (size_t i = frames - 5000; i < frames; i++)
        REQUIRE(out[i] == 0, "method %d, %zu taps, calls of %zu: %g in silence", method, taps,
                call_frames, out[i]);
    fir_convolver_free(convolver);
    scene_free(scene);
    free(in);
    free(out);
}

/* With one size of partition the cost grows with the root of the length at best. */
static void test_cost_grows_slowly_with_length(void)
{
    Scene *scene = scene_new(plain_config(FIR_METHOD_AUTO, 1, 1), 1);
    FirConvolverInfo brief, lengthy;

    scene->config.calls.frames = 64;
    scene_add_filter(scene, 0, 0, 4096);
    fir_convolver_plan(&scene->config, &brief);
    scene_add_filter(scene, 0, 0, 64 * 4096);
    fir_convolver_plan(&scene->config, &lengthy);
    REQUIRE(lengthy.cost < 10 * brief.cost, "%g ns against %g", lengthy.cost, brief.cost);
    scene_free(scene);
}

/* One running sum in F32 over this many taps would miss the allowed error by 6 dB. */
static void test_long_sums_stay_accurate(void)
{
    const size_t taps = 60000;
    Scene *scene = scene_new(plain_config(FIR_METHOD_DIRECT, 1, 1), taps + 256);
    double *h = test_noise(taps);

    scene->config.path_count = 1;
    scene->paths[0] = (FirPath){0, 0, h, taps, NULL};
    for (size_t i = taps; i < scene->frames; i++) {
        for (size_t k = 0; k < taps; k++)
            scene->exact[0][i] += h[k] * scene->inputs[0][i - k];
    }

    FirConvolver *convolver = scene_convolver(scene);
    scene_play(scene, convolver, 256, taps);
    fir_convolver_free(convolver);
    scene_free(scene);
    free(h);
}

static void test_all_channels(FirMethod method)
{
    Scene *scene = scene_new(plain_config(method, FIR_MAX_CHANNELS, FIR_MAX_CHANNELS), 3000);
    const double *taps = scene_add_filter(scene, 0, FIR_MAX_CHANNELS - 1, 700);

    for (unsigned c = 1; c < FIR_MAX_CHANNELS; c++)
        scene_add_path(scene, (FirPath){c, FIR_MAX_CHANNELS - 1 - c, taps, 700, NULL});
    play_once(scene, 0);
}

static void test_silent_paths(FirMethod method)
{
    const double zeros[300] = {0};
    Scene *scene = scene_new(plain_config(method, 2, 2), 2000);
    FirConvolverInfo info;

    scene_add_path(scene, (FirPath){0, 0, zeros, 300, NULL});
    for (size_t audible = 0; audible < 2; audible++) {
        REQUIRE(fir_convolver_plan(&scene->config, &info) == FIR_OK && info.paths == audible,
                "%zu paths are counted", info.paths);

        FirConvolver *convolver = scene_convolver(scene);
        scene_play(scene, convolver, 0, 0);
        fir_convolver_free(convolver);
        scene_add_filter(scene, 1, 1, 50);
    }
    scene_free(scene);
}

static void test_fft_size(FirMethod method)
{
    Scene *scene = scene_new(plain_config(method, 1, 1), 500);
    FirConvolver *convolver;

    scene_add_filter(scene, 0, 0, 101);
    scene->config.fft_size = 100;
    REQUIRE(fir_convolver_new(&scene->config, &convolver) == FIR_ERROR_FFT_SIZE && !convolver,
            "a transform shorter than the filter is accepted");
    scene->config.fft_size = FIR_MAX_FFT_SIZE + 1;
    REQUIRE(fir_convolver_new(&scene->config, &convolver) == FIR_ERROR_FFT_SIZE,
            "an absurd transform is accepted");
    scene->config.fft_size = 101;
    play_once(scene, 0);
}

static void test_auto_choices(void)
{
    Scene *scene = scene_new(plain_config(FIR_METHOD_AUTO, 1, 1), 1);
    FirConvolverInfo info, patient;

    scene->config.calls.frames = 256;
    scene_add_filter(scene, 0, 0, 4);
    fir_convolver_plan(&scene->config, &info);
    REQUIRE(info.method == FIR_METHOD_DIRECT, "method %d for 4 taps", info.method);

    scene_add_filter(scene, 0, 0, 100000);
    fir_convolver_plan(&scene->config, &info);
    REQUIRE(info.method == FIR_METHOD_PARTITIONED && info.latency == 0, "method %d", info.method);

    scene->config.max_latency = 96000;
    fir_convolver_plan(&scene->config, &patient);
    REQUIRE(patient.latency > 0 && patient.cost < info.cost, "max_latency goes unused");
    scene_free(scene);
}

static void test_chosen_transform_is_not_overlong(FirIsa isa, FirPrecision precision)
{
    for (size_t taps = 1000; taps < 20000; taps += 1000) {
        Scene *scene = scene_new(plain_config(FIR_METHOD_OVERLAP_SAVE, 1, 1), 1);
        FirConvolverInfo info;

        scene->config.isa = isa;
        scene->config.precision = precision;
        scene_add_filter(scene, 0, 0, taps);
        fir_convolver_plan(&scene->config, &info);
        REQUIRE(info.latency < 32768 || info.latency <= 7 * taps, "%zu taps hold back %zu frames",
                taps, info.latency);
        scene_free(scene);
    }
}

/* Calls of one size fit a block exactly, and others of that mean cannot. */
static void test_varying_calls_cost_more(FirMethod method)
{
    Scene *scene = scene_new(plain_config(method, 1, 1), 1);
    FirConvolverInfo steady, varying;

    scene_add_filter(scene, 0, 0, 513);
    scene->config.calls = (FirCallSize){.frames = 512};
    fir_convolver_plan(&scene->config, &steady);
    scene->config.calls.varies = true;
    fir_convolver_plan(&scene->config, &varying);
    REQUIRE(varying.cost > 1.1 * steady.cost, "%g ns against %g", varying.cost, steady.cost);
    scene_free(scene);
}

static void test_denormals_are_flushed_only_inside(void)
{
    const double tap = 1;
    const float tiny = FLT_MIN / 4;
    volatile float smallest = FLT_MIN;
    float out = 1;
    Scene *scene = scene_new(plain_config(FIR_METHOD_DIRECT, 1, 1), 1);

    scene_add_path(scene, (FirPath){0, 0, &tap, 1, NULL});

    FirConvolver *convolver = scene_convolver(scene);
    fir_convolver_process(convolver, &tiny, &out, 1);
#if defined(__x86_64__) || defined(__ARM_FP)
    REQUIRE(out == 0, "a denormal went through the arithmetic");
#endif
    REQUIRE(smallest / 4 > 0, "flush-to-zero is left on");
    fir_convolver_free(convolver);
    scene_free(scene);
}

int main(void)
{
    test_each_variant("random scenes", test_random_scenes);
    test_long_filters();
    test_unequal_lengths(64, 0);
    test_unequal_lengths(480, 0);
    test_unequal_lengths(1024, 0);
    test_unequal_lengths(test_random_size(100, 9000), 5000);
    test_cost_grows_slowly_with_length();
    test_long_sums_stay_accurate();
    for (FirMethod method = FIR_METHOD_AUTO; method <= FIR_METHOD_PARTITIONED; method++) {
        test_all_channels(method);
        test_silent_paths(method);
        test_large_calls(method, in_time_domain(method) ? 40 : test_random_size(50, 30000));
        for (size_t taps = 30; taps < (in_time_domain(method) ? 100 : 3000); taps *= 2) {
            test_silence_follows_sound(method, taps, 4 * taps + 77);
            test_silence_follows_sound(method, taps, 1500);
        }
        if (is_classic(method))
            test_fft_size(method);
    }
    test_each_variant("chosen transforms", test_chosen_transform_is_not_overlong);
    test_auto_choices();
    test_varying_calls_cost_more(FIR_METHOD_AUTO);
    test_varying_calls_cost_more(FIR_METHOD_PARTITIONED);
    test_denormals_are_flushed_only_inside();
    return 0;
}
