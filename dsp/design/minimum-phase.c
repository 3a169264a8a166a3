/* SPDX-License-Identifier: LGPL-2.1-or-later */
#include "dsp/design/minimum-phase.h"

#include <complex.h>
#include <math.h>
#include <string.h>

#include "dsp/core/alloc.h"
#include "dsp/core/assert.h"
#include "dsp/design/measure.h"
#include "dsp/design/trim.h"
#include "dsp/fft/fftw.h"

/* The cepstrum is endless and aliases, so the spectrum is sampled finely. A long filter gets fewer
 * points a tap, which bounds the time and the memory. */
#define POINTS_PER_TAP 64
#define LEAST_POINTS_PER_TAP 4
#define LEAST_POINTS 16384
#define MOST_POINTS ((size_t)1 << 23)

/* The magnitude is kept this far from zero, as a share of its peak: -160 dB. */
#define FLOOR 1e-8

/* A zero more bins than this from the unit circle aliases by less than the floor. */
#define NEAR_BINS 3

typedef struct {
    size_t points;
    FirFft *forward;
    double *signal;
    double complex *bins; /* points / 2 + 1 */
} Workspace;

static bool workspace_init(Workspace *work, size_t points)
{
    *work = (Workspace){points, fir_fft_new(FIR_F64, FIR_FFT_REAL_FORWARD, points), NULL, NULL};
    if (work->forward) {
        work->signal = fir_alloc(points, sizeof *work->signal);
        work->bins = fir_alloc(points / 2 + 1, sizeof *work->bins);
    }
    return work->signal && work->bins;
}

static void workspace_clear(Workspace *work)
{
    fir_fft_free(work->forward);
    fir_free(work->signal);
    fir_free(work->bins);
}

static double power_of(double complex value)
{
    return creal(value) * creal(value) + cimag(value) * cimag(value);
}

/* Bins -1 and points / 2 + 1 are mirror images. */
static double complex bin_at(const Workspace *work, ptrdiff_t bin)
{
    const ptrdiff_t last = (ptrdiff_t)(work->points / 2);

    return bin < 0      ? conj(work->bins[1])
           : bin > last ? conj(work->bins[last - 1])
                        : work->bins[bin];
}

/* Adds to the logarithm at the neighbour of `bin` on `side`, which is -1 or 1. The bins at either
 * end get as much again from the mirror image. */
static void add_beside(const Workspace *work, ptrdiff_t bin, int side, double amount)
{
    const ptrdiff_t last = (ptrdiff_t)(work->points / 2), target = bin + side;

    if (target >= 0 && target <= last)
        work->signal[target] += target == 0 || target == last ? 2 * amount : amount;
}

/* The imaginary part of the dilogarithm, for |z| <= 1. */
static double dilogarithm_phase(double complex z)
{
    double complex power = z;
    double sum = 0;

    for (int n = 1; n <= 40 && power_of(power) > 1e-8; n++, power *= z)
        sum += cimag(power) / (n * n);
    return sum;
}

/* The cepstrum is an integral over log |H|, for which the DFT is the trapezoidal rule. A zero near
 * the unit circle is a logarithmic singularity, and there that rule's error has a closed form. This
 * spreads its first moments over the three nearest samples, with the opposite sign. `zero` is in
 * bins from `bin`. The sample at `bin` also gets the zero's own factor of H. */
static void cancel_aliasing(const Workspace *work, ptrdiff_t bin, double complex zero)
{
    const double offset = creal(zero), distance = fmax(fabs(cimag(zero)), 1e-6);
    const double complex z = cexp(2 * M_PI * (I * offset - distance));
    const double mass = -log(cabs(1 - z)), dipole = -dilogarithm_phase(z) / (2 * M_PI);
    const double first = mass * offset + dipole, second = (first + dipole) * offset;

    add_beside(work, bin, -1, (second - first) / 2);
    add_beside(work, bin, 1, (second + first) / 2);
    work->signal[bin] += log(hypot(offset, distance)) + mass - second;
}

static bool is_near(double complex zero)
{
    return fabs(creal(zero)) < 1 && fabs(cimag(zero)) < NEAR_BINS;
}

/* Finds the zeros behind a local minimum of |H|, as the roots of a parabola through three bins. */
static void correct_minimum(const Workspace *work, ptrdiff_t bin, double floor)
{
    const double complex before = bin_at(work, bin - 1), after = bin_at(work, bin + 1);
    const double complex value = work->bins[bin], slope = (after - before) / 2;
    const double complex curve = (after + before) / 2 - value;
    const double complex root = csqrt(slope * slope - 4 * curve * value);
    const double complex divisor = (slope + (creal(root * conj(slope)) < 0 ? -root : root)) / 2;

    if (cabs(slope) + cabs(curve) < 10 * floor)
        return;

    const double complex nearer = divisor != 0 ? -value / divisor : 0;
    const bool both = curve != 0 && is_near(divisor / curve);

    if (!is_near(nearer))
        return;
    work->signal[bin] += log(cabs(both ? curve : divisor)) - log(hypot(cabs(value), floor));
    cancel_aliasing(work, bin, nearer);
    if (both)
        cancel_aliasing(work, bin, -divisor / curve);
}

/* From the spectrum in the bins to its logarithmic magnitude in the first half of the signal. */
static void take_logarithm(const Workspace *work)
{
    const ptrdiff_t last = (ptrdiff_t)(work->points / 2);
    double peak = 0;

    for (ptrdiff_t bin = 0; bin <= last; bin++)
        peak = fmax(peak, power_of(work->bins[bin]));

    const double floor = FLOOR * sqrt(peak);

    for (ptrdiff_t bin = 0; bin <= last; bin++)
        work->signal[bin] = log(power_of(work->bins[bin]) + floor * floor) / 2;
    for (ptrdiff_t bin = 0; bin <= last; bin++) {
        const double power = power_of(work->bins[bin]);

        if (power < power_of(bin_at(work, bin - 1)) && power <= power_of(bin_at(work, bin + 1)))
            correct_minimum(work, bin, floor);
    }
}

/* From the logarithmic magnitude to the causal cepstrum, whose first `length` terms settle as many
 * taps. */
static void fold_cepstrum(const Workspace *work, double *cepstrum, size_t length)
{
    for (size_t bin = 1; bin < work->points / 2; bin++)
        work->signal[work->points - bin] = work->signal[bin];
    fir_fft_run(work->forward, work->signal, work->bins);
    for (size_t i = 0; i < length; i++)
        cepstrum[i] = (i ? 2 : 1) * creal(work->bins[i]) / (double)work->points;
}

/* From a causal cepstrum to its taps, in place, with a transform of up to `most_points`. */
static bool exponentiate(double *taps, size_t length, size_t most_points)
{
    const size_t points = fir_min(fir_fft_smooth_length(8 * length + 4096), most_points);
    Workspace work;
    FirFft *inverse =
        workspace_init(&work, points) ? fir_fft_new(FIR_F64, FIR_FFT_REAL_INVERSE, points) : NULL;
    const bool ready = inverse != NULL;

    if (ready) {
        memcpy(work.signal, taps, length * sizeof *taps);
        fir_fft_run(work.forward, work.signal, work.bins);
        for (size_t bin = 0; bin <= points / 2; bin++)
            work.bins[bin] = cexp(work.bins[bin]) / (double)points;
        fir_fft_run(inverse, work.bins, work.signal);
        memcpy(taps, work.signal, length * sizeof *taps);
    }
    fir_fft_free(inverse);
    workspace_clear(&work);
    return ready;
}

bool fir_minimum_phase_from_magnitude(double *out, size_t length, const double *log_magnitude,
                                      size_t points)
{
    FIR_ASSERT(points % 2 == 0 && length <= points / 2);

    Workspace work;
    const bool ready = workspace_init(&work, points);

    if (ready) {
        memcpy(work.signal, log_magnitude, (points / 2 + 1) * sizeof *log_magnitude);
        fold_cepstrum(&work, out, length);
    }
    workspace_clear(&work);
    return ready && exponentiate(out, length, points);
}

/* Puts the centre of the energy at time 0, where the spectrum turns least from bin to bin. */
static void transform_centred(const Workspace *work, const double *taps, size_t length, double unit)
{
    double energy = 0, moment = 0;

    for (size_t i = 0; i < length; i++) {
        const double tap = taps[i] / unit;

        energy += tap * tap;
        moment += tap * tap * (double)i;
    }

    const size_t centre = (size_t)(moment / energy);

    for (size_t i = 0; i < length; i++)
        work->signal[i < centre ? work->points + i - centre : i - centre] = taps[i] / unit;
    fir_fft_run(work->forward, work->signal, work->bins);
}

/* The cepstrum always gives a positive first tap. The polarity is that of the largest tap, which is
 * `unit`, unless the taps were close to minimum phase already: those stay the same way up. */
static void restore_scale(double *out, const double *taps, size_t length, double unit)
{
    double energy = 0, correlation = 0;

    for (size_t i = 0; i < length; i++) {
        energy += out[i] * out[i];
        correlation += out[i] * (taps[i] / unit);
    }
    if (correlation < -0.9 * energy)
        unit = -unit;
    for (size_t i = 0; i < length; i++)
        out[i] *= unit;
}

static size_t points_for(size_t length)
{
    const size_t usual = fir_min(fir_max(POINTS_PER_TAP * length, LEAST_POINTS), MOST_POINTS);

    return fir_fft_smooth_length(fir_max(usual, LEAST_POINTS_PER_TAP * length));
}

size_t fir_minimum_phase_bytes(size_t length)
{
    return 2 * points_for(length) * sizeof(double);
}

bool fir_minimum_phase(double *out, const double *taps, size_t length)
{
    FIR_ASSERT(out != taps);
    memset(out, 0, length * sizeof *out);

    const size_t silence = fir_leading_zeros(&(FirPath){.taps = taps, .length = length});

    taps += silence;
    length -= silence;
    while (length > 0 && taps[length - 1] == 0)
        length--;
    if (length <= 1) {
        memcpy(out, taps, length * sizeof *out);
        return true;
    }

    const double unit = taps[fir_largest_tap(taps, length)];
    const size_t points = points_for(length);
    Workspace work;
    const bool ready = workspace_init(&work, points);

    if (ready) {
        transform_centred(&work, taps, length, unit);
        take_logarithm(&work);
        fold_cepstrum(&work, out, length);
    }
    workspace_clear(&work);
    if (!ready || !exponentiate(out, length, points))
        return false;
    restore_scale(out, taps, length, unit);
    return true;
}
