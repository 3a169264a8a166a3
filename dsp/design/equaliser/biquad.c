/* SPDX-License-Identifier: LGPL-2.1-or-later */
#include "dsp/design/equaliser/biquad.h"

#include <math.h>

#include "dsp/core/assert.h"
#include "dsp/core/denormals.h"

/* Polynomials in s from the constant term up, where s is 1 at the design frequency. */
typedef struct {
    double zeros[3];
    double poles[3];
} Prototype;

/* The cookbook's A: the square root of the linear gain. */
static double amplitude(double gain_db)
{
    return pow(10, gain_db / 40);
}

/* `ratio` is the zeros' frequency over the poles'. */
static Prototype prototype(const FirBiquadSpec *spec, double q, double ratio)
{
    const double a = amplitude(spec->gain_db), shelf = sqrt(a) / q;
    const double pole = 2 / (1 + ratio), zero = pole * ratio; /* over their mean */

    switch (spec->kind) {
    case FIR_BIQUAD_PEAK:
        return (Prototype){{1, a / q, 1}, {1, 1 / (a * q), 1}};
    case FIR_BIQUAD_LOW_SHELF:
        return (Prototype){{a * a, a * shelf, a}, {1, shelf, a}};
    case FIR_BIQUAD_HIGH_SHELF:
        return (Prototype){{a, a * shelf, a * a}, {a, shelf, 1}};
    case FIR_BIQUAD_LOW_PASS:
        return (Prototype){{1, 0, 0}, {1, 1 / q, 1}};
    case FIR_BIQUAD_HIGH_PASS:
        return (Prototype){{0, 0, 1}, {1, 1 / q, 1}};
    case FIR_BIQUAD_BAND_PASS:
        return (Prototype){{0, 1 / q, 0}, {1, 1 / q, 1}};
    case FIR_BIQUAD_NOTCH:
        return (Prototype){{1, 0, 1}, {1, 1 / q, 1}};
    case FIR_BIQUAD_ALL_PASS:
        return (Prototype){{1, -1 / q, 1}, {1, 1 / q, 1}};
    case FIR_BIQUAD_LOW_SHELF_1:
        return (Prototype){{a * a, a, 0}, {1, a, 0}};
    case FIR_BIQUAD_HIGH_SHELF_1:
        return (Prototype){{a, a * a, 0}, {a, 1, 0}};
    case FIR_BIQUAD_LOW_PASS_1:
        return (Prototype){{1, 0, 0}, {1, 1, 0}};
    case FIR_BIQUAD_HIGH_PASS_1:
        return (Prototype){{0, 1, 0}, {1, 1, 0}};
    case FIR_BIQUAD_ALL_PASS_1:
        return (Prototype){{1, -1, 0}, {1, 1, 0}};
    case FIR_BIQUAD_GENERAL_NOTCH:
        return (Prototype){{ratio * ratio, 0, 1}, {1, 1 / q, 1}};
    case FIR_BIQUAD_GENERAL_NOTCH_DC:
        return (Prototype){{1, 0, 1 / (ratio * ratio)}, {1, 1 / q, 1}};
    default:
        FIR_ASSERT(spec->kind == FIR_BIQUAD_LINKWITZ_TRANSFORM);
        return (Prototype){{zero * zero, zero / spec->zero_q, 1}, {pole * pole, pole / q, 1}};
    }
}

/* Puts (1 - 1/z) / (k (1 + 1/z)) for s, and clears the fractions. */
static void bilinear(const double analogue[3], bool first_order, double k, double digital[3])
{
    const double c0 = analogue[0] * k * k, c1 = analogue[1] * k, c2 = analogue[2];

    digital[0] = c0 + c1 + c2;
    digital[1] = first_order ? c0 - c1 : 2 * (c0 - c2);
    digital[2] = first_order ? 0 : c0 - c1 + c2;
}

bool fir_biquad_has_gain(FirBiquadKind kind)
{
    return kind == FIR_BIQUAD_PEAK || kind == FIR_BIQUAD_LOW_SHELF ||
           kind == FIR_BIQUAD_HIGH_SHELF || kind == FIR_BIQUAD_LOW_SHELF_1 ||
           kind == FIR_BIQUAD_HIGH_SHELF_1;
}

bool fir_biquad_has_q(FirBiquadKind kind)
{
    return kind < FIR_BIQUAD_LOW_SHELF_1 || kind > FIR_BIQUAD_ALL_PASS_1;
}

bool fir_biquad_fits(const FirBiquadSpec *spec, double rate)
{
    return fmax(spec->frequency, spec->zero_frequency) < rate / 2;
}

FirBiquad fir_biquad_design(const FirBiquadSpec *spec, double rate)
{
    FIR_ASSERT(spec->frequency > 0 && rate > 0);

    double ratio = spec->zero_frequency / spec->frequency, centre = spec->frequency;

    if (!fir_biquad_fits(spec, rate)) {
        const Prototype any_q = prototype(spec, 1, ratio);

        return (FirBiquad){{any_q.zeros[0] / any_q.poles[0], 0, 0}, {1, 0, 0}};
    }
    /* A Linkwitz transform is pre-warped between its two frequencies, and a notch at both. */
    if (spec->kind == FIR_BIQUAD_LINKWITZ_TRANSFORM)
        centre = (spec->frequency + spec->zero_frequency) / 2;
    else
        ratio = tan(M_PI * spec->zero_frequency / rate) / tan(M_PI * centre / rate);

    const double angle = 2 * M_PI * centre / rate;
    const double q =
        spec->octaves > 0 ? 0.5 / sinh(M_LN2 / 2 * spec->octaves * angle / sin(angle)) : spec->q;
    const Prototype analogue = prototype(spec, q, ratio);
    FirBiquad section;

    bilinear(analogue.zeros, !fir_biquad_has_q(spec->kind), tan(angle / 2), section.b);
    bilinear(analogue.poles, !fir_biquad_has_q(spec->kind), tan(angle / 2), section.a);

    const double scale = section.a[0];

    for (int i = 0; i < 3; i++) {
        section.b[i] /= scale;
        section.a[i] /= scale;
    }
    return section;
}

FirBiquad fir_biquad_thiran(unsigned order, double delay)
{
    FIR_ASSERT((order == 1 || order == 2) && delay > order - 1);

    const double a1 = order * (order - delay) / (1 + delay);
    const double a2 = (delay - 1) * (delay - 2) / ((delay + 1) * (delay + 2));

    return order == 1 ? (FirBiquad){{a1, 1, 0}, {1, a1, 0}} : (FirBiquad){{a2, a1, 1}, {1, a1, a2}};
}

double fir_shelf_q(double slope, double gain_db)
{
    const double a = amplitude(gain_db);

    return 1 / sqrt((a + 1 / a) * (1 / slope - 1) + 2);
}

double fir_shelf_slope(double q, double gain_db)
{
    const double a = amplitude(gain_db);

    return 1 / ((1 / (q * q) - 2) / (a + 1 / a) + 1);
}

double fir_butterworth_q(unsigned order, unsigned index)
{
    FIR_ASSERT(index < order / 2);
    return 0.5 / sin(M_PI * (2 * index + 1) / (2 * order));
}

/* Direct form I, in which each output waits for only one multiplication and one subtraction. */
void fir_biquad_run(const FirBiquad *section, double *taps, size_t length)
{
    const FirFloatMode mode = fir_float_mode_flush_denormals();
    const FirBiquad c = *section;
    double x1 = 0, x2 = 0, y1 = 0, y2 = 0;

    for (size_t i = 0; i < length; i++) {
        const double x = taps[i];

        taps[i] = c.b[0] * x + c.b[1] * x1 + c.b[2] * x2 - c.a[2] * y2 - c.a[1] * y1;
        x2 = x1;
        x1 = x;
        y2 = y1;
        y1 = taps[i];
    }
    fir_float_mode_restore(mode);
}
