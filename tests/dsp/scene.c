/* SPDX-License-Identifier: LGPL-2.1-or-later */
#include "tests/dsp/scene.h"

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
    scene_add_path(scene, (FirPath){input, output, taps, length});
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
            scene_add_path(scene, (FirPath){input, output, scene->paths[0].taps, longest});
        else
            scene_add_filter(scene, input, output, test_random_size(1, longest));
    }
}

FirConvolver *scene_convolver(const Scene *scene)
{
    FirConvolver *convolver;
    FirStatus status = fir_convolver_new(&scene->config, &convolver);

    REQUIRE(status == FIR_OK, "status %d", status);
    return convolver;
}

/* `got` starts at frame `first` of the convolver's output. */
static void require_exact(const Scene *scene, const FirConvolverInfo *info, unsigned output,
                          Guarded *got, size_t first)
{
    double *want = test_zeros(got->count), power = 0;

    for (size_t i = 0; i < got->count; i++)
        want[i] = first + i < info->latency ? 0 : scene->exact[output][first + i - info->latency];
    for (size_t i = 0; i < scene->frames; i++)
        power += scene->exact[output][i] * scene->exact[output][i] / (double)scene->frames;

    double error = guarded_error_db(got, want, power);
    REQUIRE(error < test_allowed_db(got->precision),
            "method %d, %zu taps, block %zu, latency %zu, output %u from %zu: %.1f dB",
            info->method, scene->paths[0].length, info->block, info->latency, output, first, error);
    free(want);
    guarded_free(got);
}

static void peek(const Scene *scene, FirConvolver *convolver, size_t done)
{
    const FirConvolverInfo *info = fir_convolver_info(convolver);
    const size_t first = test_random(0, info->latency / 2), frames = info->latency - first;
    Guarded held[FIR_MAX_CHANNELS];
    void *outputs[FIR_MAX_CHANNELS];

    for (unsigned c = 0; c < scene->config.outputs; c++) {
        held[c] = guarded_new(scene->config.precision, NULL, frames);
        outputs[c] = held[c].data;
    }
    fir_convolver_peek(convolver, outputs, first, frames);
    for (unsigned c = 0; c < scene->config.outputs; c++)
        require_exact(scene, info, c, &held[c], done + first);
}

void scene_play(const Scene *scene, FirConvolver *convolver, size_t call_frames, size_t primed)
{
    const FirConvolverConfig config = scene->config;
    Guarded in[FIR_MAX_CHANNELS], out[FIR_MAX_CHANNELS];
    size_t next_peek = test_random(0, scene->frames);

    for (unsigned c = 0; c < config.inputs; c++)
        in[c] = guarded_new(config.precision, scene->inputs[c], scene->frames);
    for (unsigned c = 0; c < config.outputs; c++)
        out[c] = guarded_new(config.precision, NULL, scene->frames - primed);

    for (size_t done = 0, frames; done < scene->frames; done += frames) {
        const void *inputs[FIR_MAX_CHANNELS];
        void *outputs[FIR_MAX_CHANNELS];

        frames = fir_min(call_frames ? call_frames : test_random_size(0, 6000),
                         (done < primed ? primed : scene->frames) - done);
        for (unsigned c = 0; c < config.inputs; c++)
            inputs[c] = guarded_at(&in[c], done);
        for (unsigned c = 0; c < config.outputs && done >= primed; c++)
            outputs[c] = guarded_at(&out[c], done - primed);
        fir_convolver_process(convolver, inputs, done < primed ? NULL : outputs, frames);
        if (done + frames >= next_peek) {
            peek(scene, convolver, done + frames);
            next_peek += test_random_size(1, scene->frames);
        }
    }

    for (unsigned c = 0; c < config.inputs; c++)
        guarded_free(&in[c]);
    for (unsigned c = 0; c < config.outputs; c++)
        require_exact(scene, fir_convolver_info(convolver), c, &out[c], primed);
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
