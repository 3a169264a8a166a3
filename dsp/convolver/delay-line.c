/* SPDX-License-Identifier: LGPL-2.1-or-later */
#include "dsp/convolver/delay-line.h"

#include <string.h>

void fir_delay_line_init(FirDelayLine *window, FirEngineContext *setup, size_t history, size_t most,
                         size_t overhang)
{
    window->setup = setup;
    window->history = fir_round_up(history, FIR_ALIGNMENT / fir_bytes(setup, 1));
    /* With as much room again as the history takes, no sample is moved more than once or twice. */
    window->capacity = most + window->history;
    window->used = fir_arena_alloc_state(&setup->arena, 1, sizeof *window->used);
    FIR_FOR_CHANNELS(input, setup->graph.linked.inputs) {
        window->planes[input] = fir_arena_alloc_state(
            &setup->arena, window->history + window->capacity + overhang, fir_bytes(setup, 1));
    }
}

void fir_delay_line_append(FirDelayLine *window, FirCall call)
{
    const FirEngineContext *setup = window->setup;
    const size_t used = *window->used;
    /* Moving is also the cheaper way whenever it keeps the call on memory that is in the cache. */
    const bool move = used + call.frames > window->capacity || call.frames >= 4 * window->history;

    window->start = window->history + (move ? 0 : used);
    *window->used = (move ? 0 : used) + call.frames;
    FIR_FOR_CHANNELS(input, setup->graph.linked.inputs) {
        void *plane = window->planes[input];
        if (move)
            memmove(plane, fir_at(setup, plane, used), fir_bytes(setup, window->history));
        memcpy(fir_at(setup, plane, window->start), fir_at(setup, call.inputs[input], call.start),
               fir_bytes(setup, call.frames));
    }
}
