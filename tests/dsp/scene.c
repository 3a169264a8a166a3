/* SPDX-License-Identifier: LGPL-2.1-or-later */
#include "tests/dsp/scene.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "dsp/core/alloc.h"

#define DENSE_TAPS 200

Scene *scene_new(FirConvolverConfig config, size_t frames)
{
    Scene *scene = calloc(1, sizeof *scene);

    REQUIRE(scene, "out of memory");
    scene->config = config;
    scene->config.paths = scene->paths;
    scene->frames = frames;
    for (unsigned c = 0; c < config.inputs; c++)
        scene->inputs[c] = test_noise(frames);
    for (unsigned c = 0; c < config.outputs; c++)
        scene->exact[c] = test_zeros(frames);
    return scene;
}

void scene_add_path(Scene *scene, FirPath path)
{
    const double *x = scene->inputs[path.input];
    double *y = scene->exact[path.output];

    REQUIRE(scene->config.path_count < SCENE_MAX_PATHS, "too many paths");
    scene->paths[scene->config.path_count++] = path;
    for (size_t k = 0; k < path.length; k++) {
        const double tap = path.taps[k];
        for (size_t i = k; tap != 0 && i < scene->frames; i++)
            y[i] += tap * x[i - k];
    }
}

const double *scene_add_filter(Scene *scene, unsigned input, unsigned output, size_t length)
{
    double *taps = test_noise(length);

    for (size_t k = 0; length > DENSE_TAPS && k < length; k++) {
        if (test_random(0, length) > DENSE_TAPS / 4)
            taps[k] = 0;
    }
    taps[length - 1] = 0.5;
    scene->filters[scene->config.path_count] = taps;
    scene_add_path(scene, (FirPath){input, output, taps, length, NULL});
    return taps;
}

void scene_add_random_paths(Scene *scene, size_t longest)
{
    const FirConvolverConfig *config = &scene->config;

    for (size_t left = test_random(1, 5); left > 0; left--) {
        const unsigned input = test_random(0, config->inputs - 1);
        const unsigned output = test_random(0, config->outputs - 1);

        if (config->path_count == 0)
            scene_add_filter(scene, input, output, longest);
        else if (test_random(0, 2) == 0)
            scene_add_path(scene, (FirPath){input, output, scene->paths[0].taps, longest, NULL});
        else
            scene_add_filter(scene, input, output, test_random_size(1, longest));
    }
}

FirPlan scene_random_plan(const Scene *scene, size_t taps)
{
    const size_t least = 16 + taps / 400;
    const size_t block =
        test_random(0, 1) ? (size_t)64 << test_random(0, 5) : test_random_size(least, 3000);
    FirPlan plan =
        fir_plan_head(fir_kernels(scene->config.isa, scene->config.precision), block, taps);

    for (int tries = 0; tries < 4; tries++) {
        const size_t next = plan.stages[plan.stage_count - 1].bins << test_random(1, 3);
        FirPlan longer = plan;

        if (fir_plan_add_stage(&longer, next, test_random(0, 1) * test_random(0, next), taps)) {
            plan = longer;
            plan.stages[plan.stage_count - 1].steps =
                test_random(0, 2) ? test_random_size(1, 200) : 1;
        }
    }
    plan.latency = test_random(0, 3) ? 0 : block - 1;
    /* Every call is then worth the pool's while. */
    plan.cost = 1e6;
    return plan;
}

FirConvolver *scene_convolver(const Scene *scene)
{
    FirConvolver *convolver;
    FirStatus status = fir_convolver_new(&scene->config, &convolver);

    REQUIRE(status == FIR_OK, "status %d", status);
    return convolver;
}

/* `got` has interleaved frames, from number `first` of the convolver's output on. */
static void require_exact(const Scene *scene, const FirConvolverInfo *info, Guarded *got,
                          size_t first)
{
    const unsigned outputs = scene->config.outputs;
    const size_t frames = got->count / outputs;

    for (unsigned output = 0; output < outputs; output++) {
        const double *exact = scene->exact[output];
        double power = 0, own_power = 0, wrong = 0;

        for (size_t i = 0; i < scene->frames; i++)
            power += exact[i] * exact[i] / (double)scene->frames;
        for (size_t i = 0; i < frames; i++) {
            const double want = first + i < info->latency ? 0 : exact[first + i - info->latency];
            const double difference = guarded_get(got, i * outputs + output) - want;

            own_power += want * want / (double)frames;
            wrong += difference * difference / (double)frames;
        }

        const double error = wrong == 0 ? -INFINITY : 10 * log10(wrong / fmax(power, own_power));
        REQUIRE(error < test_allowed_db(got->precision),
                "method %d, %zu taps, block %zu, latency %zu, output %u from %zu: %.1f dB",
                info->method, scene->paths[0].length, info->block, info->latency, output, first,
                error);
    }
    guarded_free(got);
}

static void peek(const Scene *scene, FirConvolver *convolver, size_t done)
{
    const FirConvolverInfo *info = fir_convolver_info(convolver);
    const size_t first = test_random(0, info->latency / 2), frames = info->latency - first;
    Guarded held = guarded_new(scene->config.precision, NULL, frames * scene->config.outputs);

    fir_convolver_peek(convolver, held.data, first, frames);
    require_exact(scene, info, &held, done + first);
}

void scene_play(const Scene *scene, FirConvolver *convolver, size_t call_frames, size_t primed)
{
    const FirConvolverConfig config = scene->config;
    Guarded in = guarded_new(config.precision, NULL, scene->frames * config.inputs);
    Guarded out = guarded_new(config.precision, NULL, (scene->frames - primed) * config.outputs);
    size_t next_peek = test_random(0, scene->frames);

    for (size_t i = 0; i < in.count; i++)
        guarded_set(&in, i, scene->inputs[i % config.inputs][i / config.inputs]);
    for (size_t done = 0, frames; done < scene->frames; done += frames) {
        frames = fir_min(call_frames ? call_frames : test_random_size(0, 6000),
                         (done < primed ? primed : scene->frames) - done);
        fir_convolver_process(
            convolver, guarded_at(&in, done * config.inputs),
            done < primed ? NULL : guarded_at(&out, (done - primed) * config.outputs), frames);
        if (done + frames >= next_peek) {
            peek(scene, convolver, done + frames);
            next_peek += test_random_size(1, scene->frames);
        }
    }
    guarded_free(&in);
    require_exact(scene, fir_convolver_info(convolver), &out, primed);
}

void scene_free(Scene *scene)
{
    for (size_t i = 0; i < SCENE_MAX_PATHS; i++)
        free(scene->filters[i]);
    for (unsigned c = 0; c < FIR_MAX_CHANNELS; c++) {
        free(scene->inputs[c]);
        free(scene->exact[c]);
    }
    free(scene);
}
