/* SPDX-License-Identifier: LGPL-2.1-or-later */
#include "dsp/convolver/delay-line.h"

#include <string.h>

void fir_delay_line_init(FirDelayLine *line, FirEngineContext *context, size_t history, size_t most,
                         size_t overhang)
{
    line->context = context;
    line->history = fir_round_up(history, FIR_ALIGNMENT / context->sample_size);
    /* With as much room again as the history takes, no sample is moved more than once or twice. */
    line->capacity = most + line->history;
    line->used = fir_arena_alloc_state(&context->arena, 1, sizeof *line->used);
    line->planes = fir_engine_new_planes(context, context->matrix.inputs,
                                         line->history + line->capacity + overhang);
}

void fir_delay_line_append(FirDelayLine *line, const FirCall *call)
{
    const FirEngineContext *context = line->context;
    const size_t used = *line->used;
    /* Moving is also the cheaper way whenever it keeps the call on memory that is in the cache. */
    const bool move = used + call->frames > line->capacity || call->frames >= 4 * line->history;

    line->start = line->history + (move ? 0 : used);
    *line->used = (move ? 0 : used) + call->frames;
    FIR_FOR_CHANNELS(input, move ? context->matrix.linked.inputs : 0) {
        memmove(line->planes[input], fir_at(context, line->planes[input], used),
                line->history * context->sample_size);
    }
    fir_engine_read(context, (FirPlanarSpan){line->planes, line->start}, call);
}
