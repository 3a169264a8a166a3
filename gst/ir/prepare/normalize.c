/* SPDX-License-Identifier: LGPL-2.1-or-later */
#include "gst/ir/prepare/normalize.h"

#include <float.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "dsp/core/alloc.h"
#include "dsp/fft/fftw.h"
#include "gst/ir/model/error.h"

/* With four points a tap and a parabola through each maximum, the worst filter's peak is found to
 * 0.08 dB. Short filters get more points for next to nothing. */
#define POINTS_PER_TAP 4
#define LEAST_POINTS 65536

typedef struct {
    const FirResponse *response;
    const FirLink *links;
    size_t link_count;
    double scale; /* brings the largest tap to 1, so that nothing underflows */
} Filter;

typedef struct {
    size_t points;
    FirFft *fft;
    float *signal;
    float *spectrum;
    float *magnitudes;
} Analyser;

static double largest_tap(const FirResponse *response)
{
    double largest = 0;

    for (unsigned i = 0; i < response->channels->len; i++) {
        const FirIrChannel *channel = fir_response_channel(response, i);

        largest =
            fmax(largest, fabs(channel->taps[fir_taps_largest(channel->taps, channel->length)]));
    }
    return largest;
}

static double energy_level(const Filter *filter)
{
    double energies[FIR_MAX_CHANNELS] = {0};

    for (const FirLink *link = filter->links; link < filter->links + filter->link_count; link++) {
        const FirIrChannel *channel = fir_response_channel(filter->response, link->channel);
        double energy = 0;

        for (size_t i = 0; i < channel->length; i++) {
            double tap = channel->taps[i] * filter->scale * link->gain;

            energy += tap * tap;
        }
        energies[link->output] += energy;
    }
    return sqrt(energies[fir_taps_largest(energies, FIR_MAX_CHANNELS)]);
}

static void add_magnitudes(const Analyser *analyser, const FirIrChannel *channel, double gain)
{
    const float *bins = analyser->spectrum;

    for (size_t i = 0; i < channel->length; i++)
        analyser->signal[i] = (float)(channel->taps[i] * gain);
    fir_fft_run(analyser->fft, analyser->signal, analyser->spectrum);
    memset(analyser->signal, 0, channel->length * sizeof(float));
    for (size_t i = 0; i <= analyser->points / 2; i++)
        analyser->magnitudes[i] +=
            sqrtf(bins[2 * i] * bins[2 * i] + bins[2 * i + 1] * bins[2 * i + 1]);
}

static double interpolated_maximum(const float *values, size_t count)
{
    double maximum = MAX(values[0], values[count - 1]);

    for (size_t i = 1; i + 1 < count; i++) {
        double rise = values[i] - values[i - 1], fall = values[i] - values[i + 1], top = values[i];

        if (rise > 0 && fall >= 0)
            top += (rise - fall) * (rise - fall) / (8 * (rise + fall));
        maximum = MAX(maximum, top);
    }
    return maximum;
}

static double output_peak(const Filter *filter, const Analyser *analyser, unsigned output)
{
    size_t bins = analyser->points / 2 + 1;
    gboolean any = FALSE;

    for (const FirLink *link = filter->links; link < filter->links + filter->link_count; link++) {
        if (link->output != output)
            continue;
        if (!any)
            memset(analyser->magnitudes, 0, bins * sizeof(float));
        add_magnitudes(analyser, fir_response_channel(filter->response, link->channel),
                       filter->scale * link->gain);
        any = TRUE;
    }
    return any ? interpolated_maximum(analyser->magnitudes, bins) : 0;
}

/* Whether one channel goes straight from each input to its output, so that all are as loud. */
static gboolean is_uniform(const Filter *filter)
{
    for (const FirLink *link = filter->links; link < filter->links + filter->link_count; link++)
        if (link->input != link->output || link->channel != filter->links->channel)
            return FALSE;
    return TRUE;
}

static gboolean peak_level(Filter filter, double *level, GError **error)
{
    size_t points =
        fir_fft_smooth_length(MAX(POINTS_PER_TAP * filter.response->length, LEAST_POINTS));
    Analyser analyser = {.points = points,
                         .fft = fir_fft_new(FIR_F32, FIR_FFT_REAL_FORWARD, points)};

    if (analyser.fft) {
        analyser.signal = fir_alloc(points, sizeof(float));
        analyser.spectrum = fir_alloc(points + 2, sizeof(float));
        analyser.magnitudes = fir_alloc(points / 2 + 1, sizeof(float));
    }

    gboolean ready = analyser.signal && analyser.spectrum && analyser.magnitudes;

    if (is_uniform(&filter))
        filter.link_count = 1;
    *level = 0;
    for (unsigned output = 0; ready && output < FIR_MAX_CHANNELS; output++)
        *level = fmax(*level, output_peak(&filter, &analyser, output));
    fir_fft_free(analyser.fft);
    free(analyser.signal);
    free(analyser.spectrum);
    free(analyser.magnitudes);
    return ready || fir_set_memory_error(error, 3 * points * sizeof(float));
}

gboolean fir_normalize_gain(const FirResponse *response, const GArray *links, FirNormalize mode,
                            double *gain, GError **error)
{
    double largest = mode == FIR_NORMALIZE_NONE ? 0 : largest_tap(response), level = 0;

    *gain = 1;
    if (largest < DBL_MIN)
        return TRUE;

    Filter filter = {response, &g_array_index(links, FirLink, 0), links->len, 1 / largest};

    if (mode == FIR_NORMALIZE_ENERGY)
        level = energy_level(&filter);
    else if (!peak_level(filter, &level, error))
        return FALSE;
    if (level * largest >= DBL_MIN)
        *gain = 1 / (level * largest);
    return TRUE;
}
