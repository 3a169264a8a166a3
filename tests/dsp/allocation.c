/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* A convolver survives the failure of each of its allocations, and makes none while it runs. */
#include "tests/dsp/allocator.h"
#include "tests/dsp/scene.h"

static void check_failures(const Scene *scene)
{
    FirConvolver *convolver;

    allocations = 0;
    fir_convolver_free(scene_convolver(scene));

    const size_t needed = allocations;
    REQUIRE(needed > 5, "the allocator is not being watched");
    for (failing = 1; failing <= needed; failing++) {
        allocations = 0;
        REQUIRE(fir_convolver_new(&scene->config, &convolver) == FIR_ERROR_MEMORY && !convolver,
                "method %d: the failure of allocation %zu goes unreported", scene->config.method,
                failing);
    }
    failing = 0;
}

static void check_running(const Scene *scene)
{
    static float in[2 * 4000], out[2 * 4000];
    FirConvolver *convolver = scene_convolver(scene);
    const size_t before = allocations + fftw_allocations;

    for (int call = 0; call < 100; call++) {
        fir_convolver_process(convolver, in, out, test_random(1, 4000));
    }
    fir_convolver_reset(convolver);
    REQUIRE(allocations + fftw_allocations == before, "method %d with fft_size %zu allocates",
            scene->config.method, scene->config.fft_size);
    fir_convolver_free(convolver);
}

static Scene *stereo_scene(FirMethod method, size_t taps, size_t fft_size)
{
    Scene *scene = scene_new((FirConvolverConfig){.isa = fir_isa_best(FIR_ISA_COUNT - 1),
                                                  .method = method,
                                                  .inputs = 2,
                                                  .outputs = 2,
                                                  .max_latency = 256,
                                                  .fft_size = fft_size,
                                                  .calls.frames = 100},
                             1);

    scene_add_filter(scene, 0, 0, taps);
    scene_add_filter(scene, 1, 1, taps);
    return scene;
}

int main(void)
{
    Scene *scenes[] = {
        stereo_scene(FIR_METHOD_DIRECT, 20, 0),
        stereo_scene(FIR_METHOD_DIRECT, 200, 0),
        stereo_scene(FIR_METHOD_OVERLAP_ADD, 300, 0),
        stereo_scene(FIR_METHOD_OVERLAP_SAVE, 300, 1009),
        stereo_scene(FIR_METHOD_PARTITIONED, 30000, 0),
    };

    for (size_t i = 0; i < sizeof scenes / sizeof(Scene *); i++) {
        check_failures(scenes[i]);
        check_running(scenes[i]);
        scene_free(scenes[i]);
    }
    for (int round = 0; round < 20; round++) {
        Scene *scene =
            stereo_scene(FIR_METHOD_OVERLAP_SAVE, 100, 200 + test_random_size(1, 200000));
        check_running(scene);
        scene_free(scene);
    }
    REQUIRE(fftw_allocations > 0, "FFTW's allocator is not being watched");
    return 0;
}
