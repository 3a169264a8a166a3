/* SPDX-License-Identifier: LGPL-2.1-or-later */
#include "dsp/bank/filter.h"

#include <stdlib.h>
#include <string.h>

#include "dsp/core/alloc.h"

/* Of a filter's power. Less than this is lost in the rounding of its spectrum anyway. */
#define NEGLIGIBLE 1e-16

static bool is_symmetric(const FirBankTuning *tuning)
{
    double power = 0, skew = 0;
    for (size_t k = 0; k < tuning->length; k++) {
        double difference = tuning->taps[k] - tuning->taps[tuning->length - 1 - k];
        power += tuning->taps[k] * tuning->taps[k];
        skew += difference * difference;
    }
    return skew <= NEGLIGIBLE * power;
}

/* Mixing down before h equals mixing down after h shifted up, which can wait for the decimation.
 * Tap `origin` keeps its phase and goes to time `time`, around the end if need be. */
static const float *shifted_spectrum(FirBankAnalysis *window, const FirBankTuning *tuning,
                                     size_t origin, size_t time)
{
    const size_t length = window->shape.length;
    const FirPhase step = fir_phase_step(tuning->frequency, window->config.rate);
    float *taps = window->scratch[0];

    memset(taps, 0, window->stride * sizeof(float));
    for (size_t k = 0; k < tuning->length; k++) {
        fir_complex_store(taps + 2 * ((length + time - origin + k) % length),
                          tuning->taps[k] / (double)length *
                              fir_phase_phasor(step * ((uint64_t)k - origin)));
    }
    fir_bank_fft_run(window->forward, taps, window->scratch[1]);
    return window->scratch[1];
}

static bool prepare_filter(FirBankResponse *response, FirBankAnalysis *window,
                           const FirBankTuning *tuning, size_t lag)
{
    const size_t middle = tuning->length / 2, middle_time = lag - tuning->delay + middle;
    FirBankSpectrum spectrum = {.length = window->shape.length, .decimation = tuning->decimation};

    spectrum.real = tuning->decimation > 1 && tuning->length % 2 &&
                    middle_time % tuning->decimation == 0 && is_symmetric(tuning);
    if (spectrum.real) {
        response->advance = middle_time / tuning->decimation;
        response->turn = fir_phase_step(tuning->frequency, window->config.rate) *
                         ((uint64_t)middle - tuning->delay);
        spectrum.bins = shifted_spectrum(window, tuning, middle, 0);
    } else {
        spectrum.bins = shifted_spectrum(window, tuning, tuning->delay, lag);
    }
    return fir_bank_tiles_init(&response->tiles, &spectrum, window->config.error_floor);
}

static bool prepare_mixer(FirBankResponse *response, const FirBankAnalysis *window,
                          const FirBankTuning *tuning)
{
    if (tuning->frequency == 0)
        return true;
    size_t count = fir_bank_shape_hop(window->shape) / tuning->decimation;
    response->step = fir_phase_step(-tuning->frequency, window->config.rate) * tuning->decimation;
    response->rotors = fir_alloc(count, 2 * sizeof(float));
    for (size_t i = 0; response->rotors && i < count; i++)
        fir_complex_store(response->rotors + 2 * i, fir_phase_phasor(response->step * i));
    return response->rotors;
}

FirBankResponse *fir_bank_response_new(FirBankAnalysis *window, const FirBankTuning *tuning,
                                       size_t lag)
{
    FirBankResponse *response = calloc(1, sizeof *response);
    if (!response)
        return NULL;
    response->kernels = window->kernels;
    response->inverse = fir_bank_analysis_inverse(window, tuning->decimation);
    if (response->inverse && prepare_filter(response, window, tuning, lag) &&
        prepare_mixer(response, window, tuning))
        return response;
    fir_bank_response_free(response);
    return NULL;
}

void fir_bank_response_free(FirBankResponse *response)
{
    if (!response)
        return;
    fir_bank_tiles_clear(&response->tiles);
    free(response->rotors);
    free(response);
}

float *fir_bank_response_fold(const FirBankResponse *response, const FirBankAnalysis *window,
                              size_t block)
{
    float *sums = memset(window->scratch[0], 0, response->tiles.sum_floats * sizeof(float));
    for (size_t slice = 0; slice < response->tiles.slice_count; slice++) {
        response->kernels->bank->fold(sums, window->spectra + block * window->stride,
                                      window->stride, 1, &response->tiles.slices[slice]);
    }
    return sums;
}

float *fir_bank_response_invert(const FirBankResponse *response, float *sums, float *samples,
                                size_t first)
{
    fir_bank_fft_run(response->inverse, sums, samples);
    return samples + 2 * (first - response->advance);
}

void fir_bank_response_mix(const FirBankResponse *response, float *to, const float *from,
                           uint64_t frame, size_t count)
{
    if (response->rotors) {
        /* The phase is exact until here, so single precision adds no drift. */
        float angle = (float)fir_phase_radians(response->step * frame + response->turn);
        float first[2] = {cosf(angle), sinf(angle)};
        response->kernels->bank->rotate(to, from, response->rotors, first, count);
    } else if (to != from) {
        memcpy(to, from, 2 * count * sizeof(float));
    }
}
