/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* Random filters and noise for a convolver, with the direct sum in double precision to judge it. */
#pragma once

#include "dsp/convolver/planner.h"
#include "tests/dsp/kernels/support.h"

#define SCENE_MAX_PATHS 80

typedef struct {
    FirConvolverConfig config;
    FirPath paths[SCENE_MAX_PATHS];
    double *filters[SCENE_MAX_PATHS];
    size_t frames;
    double *inputs[FIR_MAX_CHANNELS];
    double *exact[FIR_MAX_CHANNELS]; /* the first `frames` of each output */
} Scene;

/* A scene without paths. */
Scene *scene_new(FirConvolverConfig config, size_t frames);

/* Adds a path and returns its taps. Beyond a few hundred, most are 0, to keep the direct sum quick;
 * the last never is. */
const double *scene_add_filter(Scene *scene, unsigned input, unsigned output, size_t length);

/* Adds a path with the caller's taps. */
void scene_add_path(Scene *scene, FirPath path);

/* Paths at random: some share a filter or their ends, and some channels may have none. */
void scene_add_random_paths(Scene *scene, size_t longest);

/* Plays the scene from the convolver's beginning, in calls of `call_frames`, or of random sizes if
 * that is 0. It primes with the first `primed` frames, peeks now and then, and requires that all
 * that comes out is right. */
void scene_play(const Scene *scene, FirConvolver *convolver, size_t call_frames, size_t primed);

/* Builds the scene's convolver, which must succeed. */
FirConvolver *scene_convolver(const Scene *scene);

/* A partitioned plan at random, whatever it costs: any block for the head, any slack and any number
 * of steps. */
FirPlan scene_random_plan(const Scene *scene, size_t taps);

void scene_free(Scene *scene);
