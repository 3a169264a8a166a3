/* SPDX-License-Identifier: LGPL-2.1-or-later */
#include "dsp/bank/design.h"

#include <stdlib.h>
#include <string.h>

#include "dsp/bank/options.h"
#include "dsp/core/alloc.h"

/* Of a filter's power. Less than this is lost in the rounding of its spectrum anyway. */
#define NEGLIGIBLE 1e-16

/* A filter that dies away, such as a reverb, is faded in after this long, while it still fills. */
#define LONGEST_SETTLING_SECONDS 0.25

/* A phasor is advanced by products, and worked out afresh after this many. */
#define PHASOR_RUN 1024

static uint64_t mix_in(uint64_t hash, uint64_t word)
{
    hash = (hash ^ word) * 0x9e3779b97f4a7c15;
    return hash ^ hash >> 32;
}

static uint64_t bits_of(double value)
{
    uint64_t bits;

    memcpy(&bits, &value, sizeof bits);
    return bits;
}

uint64_t fir_bank_fingerprint(const FirBankTuning *tuning)
{
    uint64_t hash = mix_in(0, tuning->decimation);

    if (!tuning->taps)
        return mix_in(hash, bits_of(tuning->bandwidth));
    hash = mix_in(mix_in(hash, tuning->length), tuning->delay);
    for (size_t k = 0; k < tuning->length; k++)
        hash = mix_in(hash, bits_of(tuning->taps[k]));
    return hash;
}

void fir_bank_scratch_clear(FirBankScratch *scratch)
{
    fir_free(scratch->samples);
    fir_free(scratch->bins);
    fir_free(scratch->work);
    *scratch = (FirBankScratch){0};
}

static bool fit_scratch(FirBankScratch *scratch, const FirBankAnalysis *analysis)
{
    if (scratch->length == analysis->shape.length)
        return true;
    fir_bank_scratch_clear(scratch);
    scratch->samples = fir_alloc(analysis->stride, sizeof(float));
    scratch->bins = fir_alloc(analysis->stride, sizeof(float));
    scratch->work = fir_bank_fft_new_work(analysis->forward);
    if (scratch->samples && scratch->bins && scratch->work)
        scratch->length = analysis->shape.length;
    return scratch->length > 0;
}

/* Mixing down before h equals mixing down after h shifted up, which can wait for the decimation.
 * Tap `origin` keeps its phase and goes to time 0; those before it go around the end. */
static const float *shifted_spectrum(const FirBankDesign *design, FirBankScratch *scratch,
                                     const double *taps, size_t origin)
{
    const size_t length = scratch->length;
    const double complex turn = fir_phasor(fir_phase_radians(design->step));
    double complex phasor = 0;

    memset(scratch->samples, 0, 2 * length * sizeof(float));
    for (size_t k = 0; k < design->plan.front.length; k++, phasor *= turn) {
        if (k % PHASOR_RUN == 0) {
            phasor = fir_phasor(fir_phase_radians(design->step * ((uint64_t)k - origin))) /
                     (double)length;
        }
        fir_complex_store(scratch->samples + 2 * (k < origin ? length + k - origin : k - origin),
                          taps[k] * phasor);
    }
    fir_bank_fft_run(design->analysis->forward, scratch->samples, scratch->bins, scratch->work);
    return scratch->bins;
}

static bool is_symmetric(const FirBankTuning *tuning)
{
    double power = 0, skew = 0;

    for (size_t k = 0; k < tuning->length; k++) {
        const double difference = tuning->taps[k] - tuning->taps[tuning->length - 1 - k];

        power += tuning->taps[k] * tuning->taps[k];
        skew += difference * difference;
    }
    return skew <= NEGLIGIBLE * power;
}

static bool make_given_front(FirBankDesign *design, const FirBankConfig *config,
                             const FirBankTuning *tuning, FirBankScratch *scratch)
{
    const size_t middle = tuning->length / 2;
    const int64_t early = (int64_t)middle - (int64_t)tuning->delay;
    FirBankSpectrum spectrum = {.length = scratch->length, .decimation = tuning->decimation};

    design->step = fir_phase_step(tuning->frequency, config->rate);
    spectrum.real = tuning->decimation > 1 && tuning->length % 2 &&
                    early % (int64_t)tuning->decimation == 0 && is_symmetric(tuning);
    if (spectrum.real) {
        design->advance = early / (int64_t)tuning->decimation;
        design->turn = design->step * (uint64_t)early;
    }
    spectrum.bins =
        shifted_spectrum(design, scratch, tuning->taps, spectrum.real ? middle : tuning->delay);
    return fir_bank_tiles_init(&design->tiles, &spectrum, config->error_floor);
}

/* NULL when memory is short. */
static double *new_lowpass(FirLowpass band, size_t half)
{
    double *taps = fir_alloc(2 * half + 1, sizeof *taps);

    if (taps)
        fir_lowpass_design(band, taps, half);
    return taps;
}

static bool make_designed_front(FirBankDesign *design, FirBankScratch *scratch)
{
    const FirBankStage *front = &design->plan.front;
    const size_t length = scratch->length;

    design->bins = fir_bank_front_bins(front, length);
    design->gains = fir_alloc(design->bins, 2 * sizeof(float));

    double *taps = design->gains ? new_lowpass(front->band, front->delay) : NULL;

    if (!taps)
        return false;

    const float *spectrum = shifted_spectrum(design, scratch, taps, front->delay);

    for (size_t i = 0; i < 2 * design->bins; i++)
        design->gains[i] = spectrum[2 * ((length - design->bins / 2 + i / 2) % length)];
    fir_free(taps);
    return true;
}

/* The kernels take taps in the order of the input, and an interpolator's a row of phases each. */
static float *new_stage_taps(const FirBankStage *stage, const double *taps)
{
    const size_t phases = fir_bank_stage_yield(stage), count = stage->length * phases;
    float *stored = fir_alloc(count + FIR_BANK_PADDING, 2 * sizeof(float));

    for (size_t i = 0; stored && i < count; i++) {
        const double tap = taps[(stage->length - 1 - i / phases) * phases + i % phases];

        stored[2 * i] = stored[2 * i + 1] = (float)(tap * (double)phases);
    }
    return stored;
}

static bool make_stages(FirBankDesign *design, const FirBankTuning *tuning)
{
    for (size_t i = 0; i < design->plan.stage_count; i++) {
        const FirBankStage *stage = &design->plan.stages[i];
        double *designed =
            tuning->taps ? NULL
                         : new_lowpass(stage->band, stage->delay * fir_bank_stage_yield(stage));

        if (tuning->taps || designed)
            design->taps[i] = new_stage_taps(stage, designed ? designed : tuning->taps);
        fir_free(designed);
        if (!design->taps[i])
            return false;
    }
    return true;
}

static void measure_taps(FirBankDesign *design, const FirBankTuning *tuning, unsigned rate)
{
    size_t largest = 0;

    for (size_t k = 1; k < tuning->length; k++) {
        if (fabs(tuning->taps[k]) > fabs(tuning->taps[largest]))
            largest = k;
    }
    design->peak = (int64_t)largest - (int64_t)tuning->delay;
    design->settling =
        fir_min(design->settling, fir_max(2 * largest, (size_t)(LONGEST_SETTLING_SECONDS * rate)));
}

static bool make_front(FirBankDesign *design, const FirBankConfig *config,
                       const FirBankTuning *tuning, FirBankScratch *scratch)
{
    design->inverse = fir_bank_analysis_inverse(design->analysis, design->plan.front.factor);
    if (!design->inverse || !fit_scratch(scratch, design->analysis))
        return false;
    return tuning->taps ? make_given_front(design, config, tuning, scratch)
                        : make_designed_front(design, scratch);
}

FirBankDesign *fir_bank_design_new(const FirBankConfig *config, const FirBankTuning *tuning,
                                   const FirBankPlan *plan, FirBankAnalysis *analysis,
                                   FirBankScratch *scratch)
{
    FirBankDesign *design = malloc(sizeof *design);

    if (!design)
        return NULL;
    *design = (FirBankDesign){
        .references = 1,
        .kernels = fir_kernels(config->isa, FIR_F32),
        .plan = *plan,
        .timing = fir_bank_plan_timing(plan),
        .decimation = tuning->decimation,
        .given = tuning->taps != NULL,
        .fingerprint = fir_bank_fingerprint(tuning),
        .analysis = analysis,
    };
    design->settling = design->timing.reach;
    if (tuning->taps)
        measure_taps(design, tuning, config->rate);
    if (analysis)
        analysis->references++;
    if ((!analysis || make_front(design, config, tuning, scratch)) && make_stages(design, tuning))
        return design;
    fir_bank_design_unref(design);
    return NULL;
}

void fir_bank_design_unref(FirBankDesign *design)
{
    if (!design || --design->references)
        return;
    for (size_t i = 0; i < design->plan.stage_count; i++)
        fir_free(design->taps[i]);
    fir_bank_tiles_clear(&design->tiles);
    fir_free(design->gains);
    fir_bank_analysis_unref(design->analysis);
    free(design);
}
