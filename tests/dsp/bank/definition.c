/* SPDX-License-Identifier: LGPL-2.1-or-later */
#include "tests/dsp/bank/definition.h"

#include <complex.h>
#include <math.h>
#include <stdlib.h>

#define LEAST_POWER 3e-3

size_t bank_output_width(const BankInput *input, const FirBankTuning *tuning)
{
    return (size_t)input->signals * (tuning->iq ? 2 : 1);
}

/* The product of frequency and frame is kept exactly, as a sum of two doubles. */
static double complex mixer(double frequency, uint64_t frame, unsigned rate)
{
    double product = frequency * (double)frame;
    double turns = (fmod(product, rate) + fma(frequency, (double)frame, -product)) / rate;

    return cexp(-2 * M_PI * I * turns);
}

static double complex *mixed_signal(const BankInput *input, unsigned signal, double frequency)
{
    double complex *mixed = calloc(input->frames + 1, sizeof *mixed);

    if (!mixed)
        abort();
    for (size_t n = 0; n < input->frames; n++) {
        const float *x = input->samples + (n * input->signals + signal) * (input->iq ? 2 : 1);

        mixed[n] =
            (input->iq ? x[0] + x[1] * I : x[0]) * mixer(frequency, input->start + n, input->rate);
    }
    return mixed;
}

static double complex filtered(const double complex *mixed, size_t frames,
                               const FirBankTuning *tuning, size_t n)
{
    double complex sum = 0;

    for (size_t k = n < frames ? 0 : n - frames + 1; k < tuning->length && k <= n; k++)
        sum += tuning->taps[k] * mixed[n - k];
    return sum;
}

double bank_error_db(const BankInput *input, const FirBankTuning *tuning, const float *output,
                     uint64_t first, size_t count)
{
    const size_t width = bank_output_width(input, tuning), parts = tuning->iq ? 2 : 1;
    double error = 0, power = 0, gain = 0;

    for (unsigned signal = 0; signal < input->signals; signal++) {
        double complex *mixed = mixed_signal(input, signal, tuning->frequency);

        for (size_t m = 0; m < count; m++) {
            uint64_t n = (first + m) * tuning->decimation + tuning->delay - input->start;
            double complex y = filtered(mixed, input->frames, tuning, (size_t)n);

            for (size_t part = 0; part < parts; part++) {
                double want = part ? cimag(y) : creal(y);
                double difference = output[m * width + signal * parts + part] - want;

                error += difference * difference;
                power += want * want;
            }
        }
        free(mixed);
    }
    for (size_t k = 0; k < tuning->length; k++)
        gain += tuning->taps[k] * tuning->taps[k];
    if (error == 0)
        return -INFINITY;
    power = fmax(power, LEAST_POWER * gain * (double)(count * width));
    return isnan(error) ? INFINITY : 10 * log10(error / power);
}
