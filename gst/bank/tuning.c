/* SPDX-License-Identifier: LGPL-2.1-or-later */
#include "gst/bank/tuning.h"

#include <math.h>

#include "dsp/core/memory-cap.h"
#include "dsp/design/lowpass.h"

/* Of the output rate. The stopband then starts at the output's Nyquist frequency. */
#define DEFAULT_BANDWIDTH 0.8

G_GNUC_PRINTF(2, 3) static gboolean refuse(GError **error, const char *format, ...)
{
    va_list arguments;

    va_start(arguments, format);
    g_propagate_error(error, g_error_new_valist(GST_LIBRARY_ERROR, GST_LIBRARY_ERROR_SETTINGS,
                                                format, arguments));
    va_end(arguments);
    return FALSE;
}

gboolean fir_bank_check_status(FirBankStatus status, const char *name, GError **error)
{
    switch (status) {
    case FIR_BANK_OK:
        return TRUE;
    case FIR_BANK_ERROR_MULTIPLE:
        return refuse(error,
                      "%s::decimation: the least common multiple of all pads' decimations is above "
                      "%zu, and the transform's length must be a multiple of it",
                      name, FIR_BANK_MAX_MULTIPLE);
    case FIR_BANK_ERROR_SIZE:
        return refuse(error,
                      "%s: the transform would have over %zu points, or all spectra over 4 GiB; "
                      "use a lower fft-size or decimation, a shorter ir or kernel, a wider "
                      "bandwidth or fewer pads",
                      name, FIR_BANK_MAX_LENGTH);
    default:
        g_set_error(error, GST_RESOURCE_ERROR, GST_RESOURCE_ERROR_NO_SPACE_LEFT,
                    "%s: not enough memory for the filter bank", name);
        return FALSE;
    }
}

static gboolean check(const FirBankSettings *settings, unsigned rate, const char *name,
                      GError **error)
{
    if (rate % settings->decimation) {
        return refuse(error, "%s::decimation: %u does not divide the input rate of %u Hz", name,
                      settings->decimation, rate);
    }
    if (!(fabs(settings->frequency) <= rate / 2.0)) {
        return refuse(error, "%s::frequency: %.12g Hz is beyond half the input rate of %u Hz", name,
                      settings->frequency, rate);
    }

    unsigned output_rate = rate / settings->decimation;

    if (!settings->filter && !(settings->bandwidth <= output_rate)) {
        return refuse(error,
                      "%s::bandwidth: %.12g Hz does not fit the output rate of %u Hz; lower it or "
                      "the decimation",
                      name, settings->bandwidth, output_rate);
    }
    return TRUE;
}

static double designed_width(const FirBankSettings *settings, unsigned rate)
{
    return settings->bandwidth > 0 ? settings->bandwidth / rate
                                   : DEFAULT_BANDWIDTH / settings->decimation;
}

/* A configuration may give its one input and output several paths, or none. */
static void add_paths(double *taps, const FirFilter *filter)
{
    for (const FirPath *path = filter->paths; path < filter->paths + filter->path_count; path++) {
        for (size_t k = 0; k < path->length; k++)
            taps[k] += path->taps[k];
    }
}

gboolean fir_bank_tune_to(FirBank *bank, FirBankChannel *channel, const FirBankSettings *settings,
                          const char *name, GError **error)
{
    const FirFilter *filter = settings->filter;
    const unsigned rate = fir_bank_config(bank)->rate;

    if (!check(settings, rate, name, error))
        return FALSE;

    double width = designed_width(settings, rate);
    size_t length = filter ? filter->length : fir_lowpass_length(width, FIR_BANK_MAX_TAPS);

    if (!length) {
        return refuse(error,
                      "%s::bandwidth: a low-pass %.12g Hz wide needs over %zu taps at %u Hz; widen "
                      "it, or split the decimation over two elements",
                      name, width * rate, FIR_BANK_MAX_TAPS, rate);
    }

    g_autofree double *taps =
        fir_alloc_allowed(length * sizeof(double)) ? g_try_new0(double, length) : NULL;

    if (!taps)
        return fir_bank_check_status(FIR_BANK_ERROR_MEMORY, name, error);
    if (filter)
        add_paths(taps, filter);
    else
        fir_lowpass_design(width, taps, length);

    FirBankTuning tuning = {
        .taps = taps,
        .length = length,
        .delay = filter ? filter->delay : length / 2,
        .frequency = settings->frequency,
        .decimation = settings->decimation,
        .iq = settings->iq,
    };

    return fir_bank_check_status(fir_bank_tune(bank, channel, &tuning), name, error);
}
