/* SPDX-License-Identifier: LGPL-2.1-or-later */
#include "gst/ir/config/graph/plan.h"

#include "gst/ir/model/error.h"

/* Work is counted in taps that pass through one biquad. The limit takes a few seconds. */
#define MAX_WORK 0x1p30
#define TRANSFORM_WORK 32 /* a tap, for a convolution, a curve or a resampler */

static gboolean set_too_large(GError **error)
{
    return fir_set_error(error, "too large: it has more filters, on all its paths together, than "
                                "can be folded into one response");
}

/* Works out what `node` carries of an impulse, from `signals`, which has the earlier nodes. */
static gboolean trace_node(FirSteps *steps, const FirGraph *graph, FirSignal signal,
                           FirStepTerm *signals, GArray *terms, GError **error)
{
    const FirGraphNode *node = &g_array_index(graph->nodes, FirGraphNode, signal);

    g_array_set_size(terms, 0);
    for (guint i = 0; i < node->edge_count; i++) {
        const FirGraphEdge *edge = &g_array_index(graph->edges, FirGraphEdge, node->first_edge + i);
        FirStepTerm term = signals[edge->signal];

        term.gain *= edge->gain;
        if (term.step)
            g_array_append_val(terms, term);
    }
    signals[signal] =
        fir_steps_add(steps, (FirStepTerm *)terms->data, terms->len, node->operation.place);
    if (signals[signal].step && !fir_steps_apply(steps, &signals[signal], &node->operation, error))
        return FALSE;
    return !steps->is_too_large || set_too_large(error);
}

/* Follows an impulse from `input` through the graph, and adds a path for each output it reaches. */
static gboolean trace(FirFoldPlan *plan, const FirGraph *graph, unsigned input, GError **error)
{
    g_autofree FirStepTerm *signals = g_new0(FirStepTerm, graph->nodes->len);
    g_autoptr(GArray) terms = g_array_new(FALSE, FALSE, sizeof(FirStepTerm));

    signals[FIR_INPUT_SIGNAL(input)] = fir_steps_impulse(&plan->steps);
    for (FirSignal signal = FIR_INPUT_SIGNAL(graph->inputs); signal < graph->nodes->len; signal++)
        if (!trace_node(&plan->steps, graph, signal, signals, terms, error))
            return FALSE;
    for (unsigned output = 0; output < graph->outputs; output++) {
        const FirPlannedPath path = {input, output, signals[graph->output_signals[output]]};

        if (path.term.step)
            g_array_append_val(plan->paths, path);
    }
    return TRUE;
}

/* Delays all paths alike, so that none starts before time zero, and gives each a step of its own.
 */
static gboolean settle_paths(FirFoldPlan *plan, GError **error)
{
    gint64 earliest = 0;

    if (plan->paths->len == 0) {
        const FirPlannedPath silent = {0, 0, {fir_steps_impulse(&plan->steps).step, 0, 0}};

        g_array_append_val(plan->paths, silent);
    }
    for (guint i = 0; i < plan->paths->len; i++)
        earliest = MIN(earliest, g_array_index(plan->paths, FirPlannedPath, i).term.delay);
    for (guint i = 0; i < plan->paths->len; i++) {
        FirStepTerm *term = &g_array_index(plan->paths, FirPlannedPath, i).term;

        term->delay -= earliest;
        *term = (FirStepTerm){fir_steps_settle(&plan->steps, *term), 1, 0};
    }
    plan->pre_ringing = (size_t)-earliest;
    return !plan->steps.is_too_large || set_too_large(error);
}

static void count_uses(FirFoldPlan *plan)
{
    plan->uses = g_new0(guint, plan->steps.list->len);
    for (guint i = 0; i < plan->paths->len; i++)
        plan->uses[g_array_index(plan->paths, FirPlannedPath, i).term.step->index]++;
    for (guint i = plan->steps.list->len; i-- > 0;) {
        const FirStep *step = plan->steps.list->pdata[i];

        for (guint t = 0; plan->uses[i] && t < step->term_count; t++)
            plan->uses[step->terms[t].step->index]++;
    }
}

static double work_of(const FirStep *step)
{
    double work = 0;

    switch (step->kind) {
    case FIR_STEP_SUM:
        for (guint i = 0; i < step->term_count; i++)
            work += fir_step_length(step->terms[i].step);
        return work + fir_step_length(step);
    case FIR_STEP_POLES:
        return fir_step_length(step) * (double)step->span.length / 2;
    case FIR_STEP_BIQUAD:
        return fir_step_length(step);
    case FIR_STEP_TAPS:
        return step->resampling
                   ? TRANSFORM_WORK * MAX(step->given_length, (double)step->span.length)
                   : 0;
    default:
        return TRANSFORM_WORK * fir_step_length(step);
    }
}

static gboolean check_length(const FirStep *step, GError **error)
{
    if (fir_budget_claim(&(FirBudget){0}, 1, (guint64)MIN(fir_step_length(step), 0x1p62), error))
        return TRUE;
    if (step->finite_length <= FIR_MAX_PATH_TAPS)
        g_prefix_error(error, "the filter rings for ");
    return fir_blame_place(error, step->place);
}

static gboolean check_limits(const FirFoldPlan *plan, FirBudget *budget, GError **error)
{
    double work = 0;

    for (guint i = 0; i < plan->steps.list->len; i++) {
        if (!plan->uses[i])
            continue;
        if (!check_length(plan->steps.list->pdata[i], error))
            return FALSE;
        work += work_of(plan->steps.list->pdata[i]);
    }
    for (guint i = 0; i < plan->paths->len; i++) {
        const FirStep *step = g_array_index(plan->paths, FirPlannedPath, i).term.step;

        if (!fir_budget_claim(budget, 1, (guint64)fir_step_length(step), error))
            return FALSE;
    }
    return work <= MAX_WORK || set_too_large(error);
}

static gboolean make_plan(FirFoldPlan *plan, const FirGraph *graph, FirBudget *budget,
                          GError **error)
{
    if (graph->is_too_large)
        return set_too_large(error);
    for (unsigned input = 0; input < graph->inputs; input++)
        if (!trace(plan, graph, input, error))
            return FALSE;
    if (!settle_paths(plan, error))
        return FALSE;
    count_uses(plan);
    return check_limits(plan, budget, error);
}

FirFoldPlan *fir_fold_plan_new(const FirGraph *graph, int rate, FirBudget *budget, GError **error)
{
    g_assert(graph->outputs > 0 && graph->outputs <= FIR_MAX_CHANNELS);

    g_autoptr(FirFoldPlan) plan = g_new0(FirFoldPlan, 1);

    fir_steps_init(&plan->steps, rate);
    plan->paths = g_array_new(FALSE, FALSE, sizeof(FirPlannedPath));
    return make_plan(plan, graph, budget, error) ? g_steal_pointer(&plan) : NULL;
}

void fir_fold_plan_free(FirFoldPlan *plan)
{
    fir_steps_clear(&plan->steps);
    g_array_unref(plan->paths);
    g_free(plan->uses);
    g_free(plan);
}
