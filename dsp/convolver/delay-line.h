/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* Planar input in which each call's frames follow those before, so that a filter can read across.
 */
#pragma once

#include "dsp/convolver/engine.h"

typedef struct {
    const FirEngineContext *context;
    void **planes;   /* by input */
    size_t history;  /* frames kept, rounded up so that a move leaves new input aligned */
    size_t capacity; /* for new input between moves */
    size_t *used;    /* of that capacity */
    size_t start;    /* the sample of the planes at which the input last appended starts */
} FirDelayLine;

/* Keeps `history` frames before calls of up to `most` frames. `overhang` samples after the newest
 * may be read and written. A lack of memory shows in the context's arena. */
void fir_delay_line_init(FirDelayLine *line, FirEngineContext *context, size_t history, size_t most,
                         size_t overhang);

void fir_delay_line_append(FirDelayLine *line, const FirCall *call);
