/* SPDX-License-Identifier: LGPL-2.1-or-later */
#include "dsp/bank/filter.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "dsp/bank/prepare.h"
#include "dsp/core/alloc.h"

FirBankFilter *fir_bank_filter_new(FirBankDesign *design, unsigned signals, bool iq)
{
    FirBankFilter *filter = calloc(1, sizeof *filter + signals * sizeof(FirBankCascade *));

    if (!filter)
        return NULL;
    filter->design = design;
    filter->iq = iq;
    filter->signals = signals;
    design->references++;
    for (unsigned signal = 0; design->plan.stage_count && signal < signals; signal++) {
        filter->cascades[signal] = fir_bank_cascade_new(design, &filter->sink, signal);
        if (!filter->cascades[signal]) {
            fir_bank_filter_free(filter);
            return NULL;
        }
    }
    return filter;
}

void fir_bank_filter_free(FirBankFilter *filter)
{
    if (!filter)
        return;
    for (unsigned signal = 0; signal < filter->signals; signal++)
        fir_free(filter->cascades[signal]);
    fir_bank_design_unref(filter->design);
    free(filter);
}

bool fir_bank_filter_is_pinned(const FirBankFilter *filter)
{
    return filter->design->given && filter->design->analysis;
}

void fir_bank_filter_describe(const FirBankFilter *filter, char *text, size_t size)
{
    const FirBankDesign *design = filter->design;
    const FirBankPlan *plan = &design->plan;

    if (design->analysis) {
        snprintf(text, size, "transform of %zu, block of %zu, %.1f%% of the bins: %zu taps /%u",
                 plan->shape.length, fir_bank_shape_hop(plan->shape),
                 100 * (design->given ? design->tiles.share
                                      : (double)design->bins / (double)plan->shape.length),
                 plan->front.length, plan->front.factor);
    } else {
        snprintf(text, size, "time domain: mixer");
    }
    for (const FirBankStage *stage = plan->stages; stage < plan->stages + plan->stage_count;
         stage++) {
        const size_t used = strlen(text);

        snprintf(text + used, size - used, ", %zu taps %c%u",
                 stage->length * fir_bank_stage_yield(stage), stage->interpolates ? '*' : '/',
                 stage->factor);
    }
}

void fir_bank_filter_restart(FirBankFilter *filter, int64_t position)
{
    const FirBankDesign *design = filter->design;

    filter->next = fir_bank_stage_end(&design->plan.front,
                                      design->analysis ? design->analysis->start : position);
    filter->centre.set = false;
    for (unsigned signal = 0; design->plan.stage_count && signal < filter->signals; signal++)
        fir_bank_cascade_restart(filter->cascades[signal], filter->next);
}

int64_t fir_bank_filter_end(const FirBankFilter *filter, int64_t end)
{
    const FirBankPlan *plan = &filter->design->plan;

    end = fir_bank_stage_end(&plan->front, end);
    if (end < filter->next)
        end = filter->next;
    for (size_t i = 0; i < plan->stage_count; i++)
        end = fir_bank_stage_end(&plan->stages[i], end);
    return end;
}

void fir_bank_filter_push(FirBankFilter *filter, unsigned signal, int64_t first, float *samples,
                          size_t count)
{
    const FirBankDesign *design = filter->design;
    FirBankCascade *cascade = filter->cascades[signal];
    FirNcoSpan span = {.spacing = design->plan.front.factor};

    for (; count; count -= span.count, first += (int64_t)span.count, samples += 2 * span.count) {
        span.frame = first * (int64_t)span.spacing;
        span.count = count;

        float *room = cascade ? fir_bank_cascade_append(cascade, &span.count)
                              : filter->sink.place(filter->sink.owner, first);
        float *mixed = room ? room : samples;

        fir_nco_mix(filter->mixer, &filter->table, design->kernels, mixed, samples, span,
                    design->turn);
        if (!cascade)
            filter->sink.put(filter->sink.owner, signal, first, mixed, span.count);
    }
}

void fir_bank_filter_flush(FirBankFilter *filter, unsigned signal)
{
    if (filter->cascades[signal])
        fir_bank_cascade_flush(filter->cascades[signal]);
}
