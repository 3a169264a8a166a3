/* SPDX-License-Identifier: LGPL-2.1-or-later */
#include "gst/ir/config/graph/fold.h"

#include <string.h>

#include "dsp/design/equaliser/curve.h"
#include "dsp/design/equaliser/series.h"
#include "gst/ir/config/graph/plan.h"
#include "gst/ir/model/error.h"

/* A step's taps, from when it has run until its last use. */
typedef struct {
    const double *taps;
    size_t length;
    double *owned;   /* the same taps, unless they are a file's */
    size_t capacity; /* to allocate, so that the recursive steps that follow can work in place */
    guint channel;   /* in the response, from 1; 0 if it is not there yet */
} Result;

static gboolean runs_in_place(const FirFoldPlan *plan, const FirStep *step)
{
    return (step->kind == FIR_STEP_BIQUAD || step->kind == FIR_STEP_POLES) &&
           plan->uses[step->terms[0].step->index] == 1;
}

static void set_sizes(const FirFoldPlan *plan, Result *results)
{
    for (guint i = plan->steps.list->len; i-- > 0;) {
        const FirStep *step = plan->steps.list->pdata[i];

        if (!plan->uses[i])
            continue;
        results[i].length = (size_t)fir_step_length(step);
        results[i].capacity = MAX(results[i].capacity, results[i].length);
        if (runs_in_place(plan, step))
            results[step->terms[0].step->index].capacity = results[i].capacity;
    }
}

/* Never empty: a file that was cut short of the span gives one zero. */
static Result taps_of(const FirTapSpan *span)
{
    static const double zero = 0;

    g_assert(span->taps->values);
    if (span->offset >= span->taps->length)
        return (Result){.taps = &zero, .length = 1};
    return (Result){.taps = fir_taps_channel(span->taps, span->channel) + span->offset,
                    .length = MIN(span->length, span->taps->length - span->offset)};
}

static gboolean allocate(Result *result, GError **error)
{
    FirTaps taps = {.channels = 1, .length = result->capacity};
    gboolean allocated = fir_taps_allocate(&taps, error);

    result->taps = result->owned = taps.values;
    return allocated;
}

static gboolean run_recursion(const FirFoldPlan *plan, const FirStep *step, Result *source,
                              Result *result, GError **error)
{
    if (runs_in_place(plan, step) && source->owned && source->capacity >= result->capacity)
        result->taps = result->owned = g_steal_pointer(&source->owned);
    else if (allocate(result, error))
        memcpy(result->owned, source->taps, source->length * sizeof(double));
    else
        return FALSE;
    if (step->kind == FIR_STEP_BIQUAD)
        fir_biquad_run(&step->biquad, result->owned, result->length);
    else
        fir_poles_run(taps_of(&step->span).taps, step->span.length - 1, result->owned,
                      result->length);
    return TRUE;
}

static gboolean run_taps(const FirStep *step, Result *result, GError **error)
{
    const Result given = taps_of(&step->span);

    if (step->resampling)
        return allocate(result, error) &&
               fir_resample(step->resampling, given.taps, given.length, 1, result->owned, error);
    *result = given;
    return TRUE;
}

static gboolean run_curve(const FirStep *step, int rate, Result *result, GError **error)
{
    const FirTaps *points = step->span.taps;
    const FirCurve curve = {fir_taps_channel(points, 0), fir_taps_channel(points, 1),
                            points->length};

    return allocate(result, error) && (fir_curve_design(&curve, rate, result->owned) ||
                                       fir_set_memory_error(error, 64 * result->length));
}

static gboolean run_product(const Result *a, const Result *b, Result *result, GError **error)
{
    return allocate(result, error) && (fir_convolve_taps(a->taps, a->length, b->taps, b->length,
                                                         result->owned, result->length) ||
                                       fir_set_memory_error(error, 24 * result->length));
}

static gboolean run_sum(const FirStep *step, Result *results, GError **error)
{
    Result *result = &results[step->index];

    if (!allocate(result, error))
        return FALSE;
    for (const FirStepTerm *term = step->terms; term < step->terms + step->term_count; term++) {
        const Result *source = &results[term->step->index];
        double *sum = result->owned + term->delay;

        g_assert((size_t)term->delay + source->length <= result->length);
        for (size_t i = 0; i < source->length; i++)
            sum[i] += term->gain * source->taps[i];
    }
    return TRUE;
}

static gboolean run_step(const FirFoldPlan *plan, const FirStep *step, Result *results,
                         GError **error)
{
    static const double one = 1;
    Result *result = &results[step->index];

    switch (step->kind) {
    case FIR_STEP_IMPULSE:
        result->taps = &one;
        return TRUE;
    case FIR_STEP_TAPS:
        return run_taps(step, result, error);
    case FIR_STEP_CURVE:
        return run_curve(step, plan->steps.rate, result, error);
    case FIR_STEP_PRODUCT:
        return run_product(&results[step->terms[0].step->index],
                           &results[step->terms[1].step->index], result, error);
    case FIR_STEP_SUM:
        return run_sum(step, results, error);
    default:
        return run_recursion(plan, step, &results[step->terms[0].step->index], result, error);
    }
}

/* Counts the plan's uses down, and frees each result after its last. */
static gboolean run_steps(FirFoldPlan *plan, Result *results, GError **error)
{
    for (guint i = 0; i < plan->steps.list->len; i++) {
        const FirStep *step = plan->steps.list->pdata[i];

        if (!plan->uses[i])
            continue;
        if (!run_step(plan, step, results, error))
            return FALSE;
        for (guint t = 0; t < step->term_count; t++)
            if (--plan->uses[step->terms[t].step->index] == 0)
                g_clear_pointer(&results[step->terms[t].step->index].owned, g_free);
    }
    return TRUE;
}

/* Cuts the ringing of a path's result, and hands it to the response. */
static gboolean add_channel(FirResponse *response, const FirStep *step, Result *result,
                            GError **error)
{
    FirTaps taps = {.values = result->owned, .channels = 1, .length = result->length};

    if (!fir_taps_check(&taps, error))
        return FALSE;
    if ((double)taps.length > step->given_length)
        taps.length = fir_audible_length(taps.values, taps.length, (size_t)step->given_length);
    taps.values = g_renew(double, g_steal_pointer(&result->owned), taps.length);
    fir_response_take(response, &taps);
    result->channel = response->channels->len;
    return TRUE;
}

static gboolean add_paths(FirResponse *response, const FirFoldPlan *plan, Result *results,
                          GError **error)
{
    for (guint i = 0; i < plan->paths->len; i++) {
        const FirPlannedPath *path = &g_array_index(plan->paths, FirPlannedPath, i);
        Result *result = &results[path->term.step->index];

        if (!result->channel && !add_channel(response, path->term.step, result, error))
            return FALSE;

        const FirLink link = {path->input, path->output, result->channel - 1, 1};

        g_array_append_val(response->links, link);
    }
    return TRUE;
}

gboolean fir_graph_check(const FirGraph *graph, int rate, FirBudget *budget, GError **error)
{
    g_autoptr(FirFoldPlan) plan = fir_fold_plan_new(graph, rate, budget, error);

    return plan != NULL;
}

FirResponse *fir_graph_fold(const FirGraph *graph, int rate, const char *path, GString *warnings,
                            GError **error)
{
    g_autoptr(FirFoldPlan) plan = fir_fold_plan_new(graph, rate, &(FirBudget){0}, error);

    if (!plan)
        return NULL;

    const FirOperation *unfit = plan->steps.beyond_nyquist;
    g_autofree Result *results = g_new0(Result, plan->steps.list->len);
    g_autoptr(FirResponse) response = fir_response_new(rate);

    response->inputs = graph->inputs;
    response->outputs = graph->outputs;
    response->pre_ringing = plan->pre_ringing;
    response->links = g_array_new(FALSE, FALSE, sizeof(FirLink));
    set_sizes(plan, results);

    gboolean folded = run_steps(plan, results, error) && add_paths(response, plan, results, error);

    for (guint i = 0; i < plan->steps.list->len; i++)
        g_free(results[i].owned);
    if (unfit)
        fir_warn_at(warnings, path, unfit->place,
                    "a filter at %.0f Hz is not below half the rate of %d Hz, so only its gain at "
                    "0 Hz applies",
                    MAX(unfit->biquad.frequency, unfit->biquad.zero_frequency), rate);
    return folded ? g_steal_pointer(&response) : NULL;
}

int fir_graph_choose_rate(const FirGraph *graph, int stream_rate)
{
    int rate = 0;

    for (guint i = FIR_INPUT_SIGNAL(graph->inputs); i < graph->nodes->len; i++) {
        const FirOperation *operation = &g_array_index(graph->nodes, FirGraphNode, i).operation;

        if (operation->kind == FIR_OPERATION_GAIN)
            continue;
        if (operation->kind != FIR_OPERATION_TAPS || !operation->span.rate ||
            (rate && rate != operation->span.rate))
            return stream_rate;
        rate = operation->span.rate;
    }
    return rate ? rate : stream_rate;
}
