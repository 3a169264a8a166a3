/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* Puts each call's input right after the input before it, so that a filter can read across. */
#pragma once

#include "dsp/convolver/engine.h"

typedef struct {
    const FirEngineContext *setup;
    void *planes[FIR_MAX_CHANNELS];
    size_t history;  /* frames kept, rounded up so that a move leaves new input aligned */
    size_t capacity; /* for new input between moves */
    size_t *used;    /* of that capacity */
    size_t start;    /* of the last input appended */
} FirDelayLine;

/* Keeps `history` frames before calls of up to `most` frames. `overhang` samples after the newest
 * may be read and written. */
void fir_delay_line_init(FirDelayLine *window, FirEngineContext *setup, size_t history, size_t most,
                         size_t overhang);

void fir_delay_line_append(FirDelayLine *window, FirCall call);

/* Frame `frame` of the input last appended, less `back` frames of the history. */
static inline void *fir_delay_line_at(const FirDelayLine *window, unsigned input, size_t frame,
                                      size_t back)
{
    return fir_at(window->setup, window->planes[input], window->start + frame - back);
}
