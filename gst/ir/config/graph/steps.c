/* SPDX-License-Identifier: LGPL-2.1-or-later */
#include "gst/ir/config/graph/steps.h"

#include <math.h>
#include <string.h>

#include "dsp/design/equaliser/curve.h"
#include "gst/ir/model/error.h"

/* CamillaDSP keeps its all-passes this far, in frames, from the delay where they are unstable. */
#define THIRAN_MARGIN 0.1

static guint stir(guint hash, double value)
{
    guint64 bits;

    memcpy(&bits, &value, sizeof bits);
    return (guint)((bits ^ bits >> 32 ^ hash) * G_GUINT64_CONSTANT(0x9E3779B97F4A7C15) >> 32);
}

static guint hash_step(gconstpointer key)
{
    const FirStep *step = key;
    guint hash = g_direct_hash(step->span.taps) + step->kind;

    hash = stir(stir(hash, (double)step->span.channel), (double)step->span.offset);
    hash = stir(stir(stir(hash, (double)step->span.length), step->biquad.a[1]), step->biquad.b[0]);
    for (const FirStepTerm *term = step->terms; term && term < step->terms + step->term_count;
         term++)
        hash = stir(stir(hash + term->step->index, term->gain), (double)term->delay);
    return hash;
}

static gboolean steps_are_equal(gconstpointer first, gconstpointer second)
{
    const FirStep *a = first, *b = second;
    gboolean equal = a->kind == b->kind && a->term_count == b->term_count &&
                     a->span.taps == b->span.taps && a->span.channel == b->span.channel &&
                     a->span.offset == b->span.offset && a->span.length == b->span.length &&
                     a->resampling == b->resampling;

    for (int i = 0; equal && i < 3; i++)
        equal = a->biquad.b[i] == b->biquad.b[i] && a->biquad.a[i] == b->biquad.a[i];
    for (guint i = 0; equal && i < a->term_count; i++)
        equal = a->terms[i].step == b->terms[i].step && a->terms[i].gain == b->terms[i].gain &&
                a->terms[i].delay == b->terms[i].delay;
    return equal;
}

static void free_step(gpointer step)
{
    g_free(((FirStep *)step)->terms);
    g_free(step);
}

static void free_resampling(gpointer resampling)
{
    fir_resampling_clear(resampling);
    g_free(resampling);
}

/* The step that equals `wanted`, which is copied if there is none yet. */
static FirStep *intern(FirSteps *steps, const FirStep *wanted)
{
    FirStep *step = g_hash_table_lookup(steps->set, wanted);

    if (step)
        return step;
    steps->size += 1 + wanted->term_count;
    steps->is_too_large |= steps->size > FIR_MAX_STEP_TERMS;
    if (steps->is_too_large)
        return steps->list->pdata[0];
    step = g_memdup2(wanted, sizeof *wanted);
    step->terms = g_memdup2(wanted->terms, wanted->term_count * sizeof *wanted->terms);
    step->index = steps->list->len;
    g_ptr_array_add(steps->list, step);
    g_hash_table_add(steps->set, step);
    return step;
}

void fir_steps_init(FirSteps *steps, int rate)
{
    *steps = (FirSteps){
        .rate = rate,
        .list = g_ptr_array_new_with_free_func(free_step),
        .set = g_hash_table_new(hash_step, steps_are_equal),
        .resamplings = g_ptr_array_new_with_free_func(free_resampling),
    };
    intern(steps, &(FirStep){FIR_STEP_IMPULSE, .given_length = 1, .finite_length = 1});
}

void fir_steps_clear(FirSteps *steps)
{
    g_hash_table_unref(steps->set);
    g_ptr_array_unref(steps->list);
    g_ptr_array_unref(steps->resamplings);
}

FirStepTerm fir_steps_impulse(FirSteps *steps)
{
    return (FirStepTerm){steps->list->pdata[0], 1, 0};
}

/* Convolves the term with a step that has no terms. */
static void convolve(FirSteps *steps, FirStepTerm *term, const FirStep *wanted)
{
    FirStep *first = term->step, *second = intern(steps, wanted);
    const FirStep product = {
        FIR_STEP_PRODUCT,
        (FirStepTerm[]){{first, 1, 0}, {second, 1, 0}},
        2,
        .given_length = first->given_length + second->given_length - 1,
        .finite_length = first->finite_length + second->finite_length - 1,
        .decay = first->decay,
        .place = fir_step_length(first) > fir_step_length(second) ? first->place : second->place,
    };

    term->step = first->kind == FIR_STEP_IMPULSE ? second : intern(steps, &product);
}

/* Takes the term through a recursive step, of which `wanted` has all but what the term decides. */
static void recurse(FirSteps *steps, FirStepTerm *term, FirStep wanted)
{
    const FirStep *source = term->step;
    const double zeros = wanted.kind == FIR_STEP_BIQUAD ? 2 : 0;

    if (source->decay.longest > wanted.decay.longest)
        wanted.place = source->place;
    wanted.terms = &(FirStepTerm){term->step, 1, 0};
    wanted.term_count = 1;
    wanted.given_length = source->given_length;
    wanted.finite_length = source->finite_length + zeros;
    wanted.decay = fir_decay_in_series(source->decay, wanted.decay);
    term->step = intern(steps, &wanted);
}

static void apply_section(FirSteps *steps, FirStepTerm *term, FirBiquad section, FirPlace place)
{
    recurse(steps, term,
            (FirStep){FIR_STEP_BIQUAD, .biquad = section, .decay = fir_poles_decay(section.a, 2),
                      .place = place});
}

static void apply_biquad(FirSteps *steps, FirStepTerm *term, const FirOperation *operation)
{
    const FirBiquad section = fir_biquad_design(&operation->biquad, steps->rate);

    if (fir_biquad_fits(&operation->biquad, steps->rate)) {
        apply_section(steps, term, section, operation->place);
        return;
    }
    term->gain *= section.b[0];
    if (!steps->beyond_nyquist)
        steps->beyond_nyquist = operation;
}

static gboolean apply_delay(FirSteps *steps, FirStepTerm *term, const FirOperation *operation,
                            GError **error)
{
    const FirDelaySpec *delay = &operation->delay;
    const double frames = delay->amount * (delay->in_seconds ? steps->rate : 1);
    /* A delay that is written as half a frame rounds up, though its seconds are inexact. */
    double whole = floor(frames + 0.5 + 1e-9);

    if (!fir_budget_claim(&(FirBudget){0}, 1, (guint64)MIN(whole, 0x1p62), error))
        return FALSE;
    if (delay->fractional && frames >= THIRAN_MARGIN && fabs(frames - whole) > 1e-9) {
        const unsigned order = frames < 1 + THIRAN_MARGIN ? 1 : 2;

        whole = MAX(0, floor(frames - THIRAN_MARGIN) - 1);
        apply_section(steps, term, fir_biquad_thiran(order, frames - whole), operation->place);
    }
    term->delay += (gint64)whole;
    return TRUE;
}

/* Taps of one rate share a resampler, whose table is costly to make. */
static FirResampling *find_resampling(FirSteps *steps, int rate, GError **error)
{
    FirResampling plan;

    if (!fir_resampling_plan(&plan, rate, steps->rate, 0, error))
        return NULL;
    for (guint i = 0; i < steps->resamplings->len; i++) {
        FirResampling *known = steps->resamplings->pdata[i];

        if (known->from == plan.from && known->to == plan.to)
            return known;
    }
    g_ptr_array_add(steps->resamplings, g_memdup2(&plan, sizeof plan));
    return steps->resamplings->pdata[steps->resamplings->len - 1];
}

static gboolean apply_taps(FirSteps *steps, FirStepTerm *term, const FirOperation *operation,
                           GError **error)
{
    const FirTapSpan *span = &operation->span;
    FirStep wanted = {FIR_STEP_TAPS, .span = *span, .given_length = (double)span->length,
                      .place = operation->place};

    if (span->channel >= span->taps->channels)
        return fir_set_error(error, "the file has no such channel: it has only %zu",
                             span->taps->channels);
    if (span->rate && span->rate != steps->rate) {
        if (!(wanted.resampling = find_resampling(steps, span->rate, error)))
            return FALSE;
        wanted.given_length = (double)fir_resampling_length(wanted.resampling, span->length);
        term->delay -= (gint64)wanted.resampling->delay;
    }
    wanted.finite_length = wanted.given_length;
    convolve(steps, term, &wanted);
    return TRUE;
}

gboolean fir_steps_apply(FirSteps *steps, FirStepTerm *term, const FirOperation *operation,
                         GError **error)
{
    g_assert(term->step);

    switch (operation->kind) {
    case FIR_OPERATION_GAIN:
        term->gain *= operation->gain;
        return TRUE;
    case FIR_OPERATION_DELAY:
        return apply_delay(steps, term, operation, error) ||
               fir_blame_place(error, operation->place);
    case FIR_OPERATION_BIQUAD:
        apply_biquad(steps, term, operation);
        return TRUE;
    case FIR_OPERATION_TAPS:
        return apply_taps(steps, term, operation, error) ||
               fir_blame_place(error, operation->place);
    case FIR_OPERATION_POLES:
        recurse(steps, term,
                (FirStep){FIR_STEP_POLES, .span = operation->span, .decay = operation->decay,
                          .place = operation->place});
        return TRUE;
    default:
        convolve(steps, term,
                 &(FirStep){FIR_STEP_CURVE, .span = operation->span, .given_length = 1,
                            .finite_length = (double)fir_curve_length(steps->rate),
                            .place = operation->place});
        return TRUE;
    }
}

static FirStep *intern_sum(FirSteps *steps, FirStepTerm *terms, guint count, FirPlace place)
{
    FirStep sum = {FIR_STEP_SUM, terms, count, .place = place};

    for (const FirStepTerm *term = terms; term < terms + count; term++) {
        const FirStep *step = term->step;

        g_assert(term->delay >= 0);
        sum.given_length = MAX(sum.given_length, (double)term->delay + step->given_length);
        sum.finite_length = MAX(sum.finite_length, (double)term->delay + step->finite_length);
        sum.decay.longest = MAX(sum.decay.longest, step->decay.longest);
        sum.decay.sum = MAX(sum.decay.sum, step->decay.sum);
    }
    return intern(steps, &sum);
}

FirStepTerm fir_steps_add(FirSteps *steps, FirStepTerm *terms, guint count, FirPlace place)
{
    if (count == 0)
        return (FirStepTerm){0};

    FirStepTerm sum = terms[0];
    gboolean are_alike = TRUE;

    for (guint i = 1; i < count; i++) {
        are_alike &= terms[i].step == terms[0].step && terms[i].delay == terms[0].delay;
        sum.gain += terms[i].gain;
        sum.delay = MIN(sum.delay, terms[i].delay);
    }
    if (are_alike)
        return sum;
    for (guint i = 0; i < count; i++)
        terms[i].delay -= sum.delay;
    return (FirStepTerm){intern_sum(steps, terms, count, place), 1, sum.delay};
}

FirStep *fir_steps_settle(FirSteps *steps, FirStepTerm term)
{
    const FirStep *step = term.step;

    if (step->kind != FIR_STEP_SUM)
        return intern_sum(steps, &term, 1, step->place);

    /* A sum of a sum would hold the taps twice. */
    g_autofree FirStepTerm *terms = g_memdup2(step->terms, step->term_count * sizeof *terms);

    for (guint i = 0; i < step->term_count; i++) {
        terms[i].gain *= term.gain;
        terms[i].delay += term.delay;
    }
    return intern_sum(steps, terms, step->term_count, step->place);
}
