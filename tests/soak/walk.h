/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* A random walk over an element's controls while it plays. In each round every step is taken once,
 * in a new order and without waiting for the last to take effect. Then the element is put into a
 * state whose output is known, and must arrive there. */
#pragma once

#include "tests/soak/stream.h"

typedef struct {
    /* Either a property, with values as in gst-launch-1.0. In a bin it is "child::property". */
    const char *property;
    const char *values[6];
    /* Or anything else. */
    void (*take)(SoakStream *stream);
} SoakStep;

typedef struct {
    const SoakStep *steps;
    size_t step_count;
    /* Ends a round in a known state, and returns the error there in dB. */
    double (*settle)(SoakStream *stream, unsigned round);
    /* Ends a stage in a state that always takes the same memory. */
    void (*rest)(SoakStream *stream);
    const char *expected_warnings; /* a regular expression, or NULL for none */
} SoakWalk;

/* The stream must be playing. Aborts on a wrong output, a leak, an error on the bus, or a warning
 * that is not expected. */
void soak_walk(const SoakWalk *walk, SoakStream *stream, unsigned rounds);

/* Sets a property, named as in a step. Aborts if there is none, or the value does not parse. */
void soak_set(SoakStream *stream, const char *property, const char *format, ...)
    G_GNUC_PRINTF(3, 4);

/* Has a control source swing a GstObject's property around 0. An amplitude of 0 ends that. */
void soak_automate(void *object, const char *property, double amplitude);
