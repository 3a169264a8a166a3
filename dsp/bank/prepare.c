/* SPDX-License-Identifier: LGPL-2.1-or-later */
#include "dsp/bank/prepare.h"

#include <stdlib.h>

#include "dsp/bank/filter.h"
#include "dsp/bank/planner.h"
#include "dsp/core/assert.h"
#include "dsp/core/denormals.h"

typedef struct {
    const FirBankConfig *config;
    FirBankRequest *requests;
    FirBankSlot *slots; /* one for each request */
    size_t count;
    FirBankScratch scratch;
} Preparation;

static void check_tuning(const FirBankConfig *config, const FirBankTuning *tuning)
{
    FIR_ASSERT(tuning->decimation > 0 && fabs(tuning->frequency) <= config->rate / 2.0);
    FIR_ASSERT(!tuning->taps ||
               (tuning->delay < tuning->length && tuning->length <= FIR_BANK_MAX_TAPS));
}

static size_t latency_of(const FirBankSlot *slot)
{
    return slot->status == FIR_BANK_OK ? fir_bank_plan_timing(&slot->plan).latency : SIZE_MAX / 2;
}

/* Whether `slot` holds a plan with less than half the latency of the request's filter. */
static bool is_much_quicker(const FirBankSlot *slot, const FirBankRequest *request)
{
    return 2 * latency_of(slot) <= request->current->design->timing.latency &&
           request->current->design->timing.latency > 0;
}

static bool has_same_taps(const FirBankRequest *request)
{
    return request->current &&
           request->current->design->fingerprint == fir_bank_fingerprint(&request->tuning);
}

/* A review plans everything afresh, to see which channels wait for a reason that is gone. */
static void plan_requests(Preparation *work, bool review)
{
    bool playing = false;

    for (size_t i = 0; i < work->count; i++)
        work->slots[i] = (FirBankSlot){.tuning = &work->requests[i].tuning, .open = true};
    if (review)
        fir_bank_plan(work->config, work->slots, work->count, false);
    for (size_t i = 0; i < work->count; i++) {
        const FirBankRequest *request = &work->requests[i];
        FirBankSlot *slot = &work->slots[i];

        slot->open = (request->changed && !has_same_taps(request)) ||
                     (review && is_much_quicker(slot, request));
        slot->status = FIR_BANK_OK;
        if (!slot->open)
            slot->plan = request->current->design->plan;
        playing |= request->current != NULL;
    }
    fir_bank_plan(work->config, work->slots, work->count, playing);
}

/* A design in use that has the shape, and with `tuning` also that designed filter; or NULL. */
static FirBankDesign *find_design(const Preparation *work, FirBankShape shape,
                                  const FirBankTuning *tuning)
{
    const uint64_t fingerprint = tuning ? fir_bank_fingerprint(tuning) : 0;

    for (size_t i = 0; i < 2 * work->count; i++) {
        const FirBankRequest *request = &work->requests[i / 2];
        const FirBankFilter *filter = i % 2 ? request->prepared : request->current;

        if (filter && fir_bank_shape_equal(filter->design->plan.shape, shape) &&
            (!tuning || (!filter->design->given && filter->design->fingerprint == fingerprint)))
            return filter->design;
    }
    return NULL;
}

/* With a reference, or NULL when memory is short. */
static FirBankDesign *design_for(Preparation *work, const FirBankSlot *slot)
{
    const FirBankShape shape = slot->plan.shape;
    FirBankDesign *design = slot->tuning->taps ? NULL : find_design(work, shape, slot->tuning);

    if (design) {
        design->references++;
        return design;
    }

    const FirBankDesign *neighbour = find_design(work, shape, NULL);
    FirBankAnalysis *fresh =
        shape.length && !neighbour ? fir_bank_analysis_new(work->config, shape) : NULL;
    FirBankAnalysis *analysis = neighbour ? neighbour->analysis : fresh;

    if (analysis || !shape.length)
        design =
            fir_bank_design_new(work->config, slot->tuning, &slot->plan, analysis, &work->scratch);
    fir_bank_analysis_unref(fresh);
    return design;
}

static void build(Preparation *work, FirBankRequest *request, const FirBankSlot *slot)
{
    if (!request->changed && !is_much_quicker(slot, request))
        return;

    FirBankDesign *design = slot->status == FIR_BANK_OK ? design_for(work, slot) : NULL;

    if (design)
        request->prepared = fir_bank_filter_new(design, work->config->signals, request->tuning.iq);
    fir_bank_design_unref(design);
    if (request->changed && !request->prepared)
        request->status = slot->status == FIR_BANK_OK ? FIR_BANK_ERROR_MEMORY : slot->status;
}

void fir_bank_prepare(const FirBankConfig *config, FirBankRequest *requests, size_t count,
                      bool review)
{
    Preparation work = {.config = config,
                        .requests = requests,
                        .slots = calloc(count + 1, sizeof(FirBankSlot)),
                        .count = count};

    for (FirBankRequest *request = requests; request < requests + count; request++) {
        FIR_ASSERT(request->changed || request->current);
        check_tuning(config, &request->tuning);
        request->prepared = NULL;
        request->status = !work.slots && request->changed ? FIR_BANK_ERROR_MEMORY : FIR_BANK_OK;
    }
    if (!work.slots)
        return;

    const FirFloatMode mode = fir_float_mode_flush_denormals();

    plan_requests(&work, review);
    for (size_t i = 0; i < count; i++)
        build(&work, &requests[i], &work.slots[i]);
    fir_float_mode_restore(mode);
    fir_bank_scratch_clear(&work.scratch);
    free(work.slots);
}
