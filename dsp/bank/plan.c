/* SPDX-License-Identifier: LGPL-2.1-or-later */
#include "dsp/bank/plan.h"

#include "dsp/core/alloc.h"

size_t fir_bank_common_divisor(size_t a, size_t b)
{
    return b ? fir_bank_common_divisor(b, a % b) : a;
}

int64_t fir_bank_stage_end(const FirBankStage *stage, int64_t end)
{
    return fir_bank_divide_up(end - (int64_t)stage->delay, fir_bank_stage_step(stage)) *
           (int64_t)fir_bank_stage_yield(stage);
}

FirBankTiming fir_bank_plan_timing(const FirBankPlan *plan)
{
    const size_t hop = fir_max(fir_bank_shape_hop(plan->shape), 1);
    FirBankTiming timing = {plan->front.delay, plan->front.length - 1 - plan->front.delay, 0};
    size_t spacing = plan->front.factor; /* input frames from one sample to the next */
    size_t rounded = timing.lag % fir_bank_common_divisor(hop, spacing);

    for (size_t i = 0; i < plan->stage_count; i++) {
        const FirBankStage *stage = &plan->stages[i];

        timing.lag += stage->delay * spacing;
        if (stage->interpolates) {
            timing.reach += stage->delay * spacing;
            spacing /= stage->factor;
        } else {
            timing.reach += (stage->length - 1 - stage->delay) * spacing;
            spacing *= stage->factor;
            rounded = timing.lag % fir_bank_common_divisor(hop, spacing);
        }
    }
    /* A sample at the lowest rate covers the time up to the next, which saves `rounded` frames
     * wherever a block ends. */
    timing.latency = hop - 1 + timing.lag - rounded;
    return timing;
}
