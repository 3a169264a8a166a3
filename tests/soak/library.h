/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* A filter for a stereo stream in each format that this build of the plugin reads. */
#pragma once

#include "tests/bench/work.h"

/* In the name of each file that must be refused. */
#define SOAK_REFUSED "refused"

typedef struct {
    const char *name; /* for `ir` */
    /* Whose filter it is. NULL if it is designed or resampled, and so has no exact answer. */
    const BenchWork *work;
} SoakFile;

typedef struct {
    BenchWork *mono;   /* a short one that serves any number of channels */
    BenchWork *stereo; /* also in left-48k.f32 and right-48k.f32 */
    BenchWork *true_stereo;
    GArray *files;      /* of SoakFile */
    GPtrArray *refused; /* paths */
} SoakLibrary;

/* Writes the files into soak_path(). */
void soak_library_init(SoakLibrary *library);
void soak_library_clear(SoakLibrary *library);
