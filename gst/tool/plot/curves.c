/* SPDX-License-Identifier: LGPL-2.1-or-later */
#include "gst/tool/plot/curves.h"

#include <math.h>

#include "dsp/core/alloc.h"
#include "dsp/fft/fftw.h"
#include "gst/tool/decay.h"

#define STEPS 1000
#define LEAST_POINTS 65536
#define GROUP_DELAY_RANGE_DB 40 /* below the path's peak */

/* The transforms of h[n] and of n h[n]. The group delay is the real part of their quotient. */
typedef struct {
    size_t points;
    double *plain;
    double *ramped;
} Spectra;

static void add_point(GArray *curve, double x, double y)
{
    FirPoint point = {x, y};

    g_array_append_val(curve, point);
}

static gboolean transform(const FirPath *path, const Spectra *spectra)
{
    FirFft *fft = fir_fft_new(FIR_F64, FIR_FFT_REAL_FORWARD, spectra->points);
    double *signal = fir_alloc(spectra->points, sizeof *signal);
    gboolean ready = fft && signal && spectra->plain && spectra->ramped;

    if (ready) {
        for (size_t i = 0; i < path->length; i++)
            signal[i] = path->taps[i];
        fir_fft_run(fft, signal, spectra->plain);
        for (size_t i = 0; i < path->length; i++)
            signal[i] = (double)i * path->taps[i];
        fir_fft_run(fft, signal, spectra->ramped);
    }
    fir_fft_free(fft);
    fir_free(signal);
    return ready;
}

/* Means over `bins`, with a bin at an edge counted by its share. A band of one bin's width thus
 * interpolates between two. */
static void measure_band(const Spectra *spectra, FirSpan bins, double *power, double *delay_frames)
{
    size_t last = MIN((size_t)(bins.to + 0.5), spectra->points / 2);
    double weights = 0, powers = 0, moments = 0;

    for (size_t i = (size_t)MAX(bins.from + 0.5, 0); i <= last; i++) {
        const double *h = spectra->plain + 2 * i, *ramped = spectra->ramped + 2 * i;
        double weight = MIN((double)i + 0.5, bins.to) - MAX((double)i - 0.5, bins.from);

        weights += weight;
        powers += weight * (h[0] * h[0] + h[1] * h[1]);
        moments += weight * (ramped[0] * h[0] + ramped[1] * h[1]);
    }
    *power = powers / weights;
    *delay_frames = moments / powers;
}

static void hide_stopband(const GArray *magnitude, GArray *group_delay)
{
    double peak = -INFINITY;

    for (guint i = 0; i < magnitude->len; i++)
        peak = fmax(peak, g_array_index(magnitude, FirPoint, i).y);
    for (guint i = 0; i < magnitude->len; i++)
        if (g_array_index(magnitude, FirPoint, i).y < peak - GROUP_DELAY_RANGE_DB)
            g_array_index(group_delay, FirPoint, i).y = NAN;
}

gboolean fir_frequency_curves(const FirPath *path, FirTimeBase time, FirSpan hertz, double octaves,
                              GArray *magnitude, GArray *group_delay)
{
    size_t points = fir_fft_smooth_length(MAX(2 * path->length, LEAST_POINTS));
    Spectra spectra = {points, fir_alloc(points + 2, sizeof(double)),
                       fir_alloc(points + 2, sizeof(double))};
    double step = log2(hertz.to / hertz.from) / STEPS, half_width = exp2(MAX(step, octaves) / 2);
    gboolean transformed = transform(path, &spectra);

    for (int i = 0; transformed && i <= STEPS; i++) {
        double frequency = hertz.from * exp2(i * step), power, frames;
        double bin = frequency * (double)points / time.rate;
        FirSpan bins = {MIN(bin / half_width, bin - 0.5), MAX(bin * half_width, bin + 0.5)};

        measure_band(&spectra, bins, &power, &frames);
        add_point(magnitude, frequency, 10 * log10(power));
        add_point(group_delay, frequency, 1000 * (frames - (double)time.delay) / time.rate);
    }
    hide_stopband(magnitude, group_delay);
    fir_free(spectra.plain);
    fir_free(spectra.ramped);
    return transformed;
}

static double seconds_at(FirTimeBase time, size_t tap)
{
    return ((double)tap - (double)time.delay) / time.rate;
}

static double tap_at(const FirPath *path, size_t index)
{
    return index < path->length ? path->taps[index] : 0;
}

void fir_impulse_curve(const FirPath *path, FirTimeBase time, size_t from, size_t to, GArray *curve)
{
    size_t group = fir_divide_up(to - from, STEPS);

    for (size_t start = from; start < to; start += group) {
        size_t lowest = start, highest = start;

        for (size_t i = start; i < MIN(start + group, to); i++) {
            lowest = tap_at(path, i) < tap_at(path, lowest) ? i : lowest;
            highest = tap_at(path, i) > tap_at(path, highest) ? i : highest;
        }

        size_t first = MIN(lowest, highest), second = MAX(lowest, highest);

        add_point(curve, 1000 * seconds_at(time, first), tap_at(path, first));
        if (second != first)
            add_point(curve, 1000 * seconds_at(time, second), tap_at(path, second));
    }
}

void fir_decay_curve(const FirPath *path, FirTimeBase time, GArray *curve)
{
    size_t group = fir_divide_up(path->length, STEPS), count = fir_divide_up(path->length, group);
    double energy = 0;

    g_array_set_size(curve, (guint)count);
    for (size_t i = count; i-- > 0;) {
        energy += fir_energy_between(path, i * group, (i + 1) * group);
        g_array_index(curve, FirPoint, i) =
            (FirPoint){seconds_at(time, i * group), 10 * log10(energy)};
    }
}
