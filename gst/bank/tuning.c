/* SPDX-License-Identifier: LGPL-2.1-or-later */
#include "gst/bank/tuning.h"

#include <math.h>

#include "dsp/core/alloc.h"

/* Of the output rate. The stopband then starts at the output's Nyquist frequency. */
#define DEFAULT_BANDWIDTH 0.8

#define SETTINGS_ERROR GST_LIBRARY_ERROR, GST_LIBRARY_ERROR_SETTINGS

GError *fir_bank_status_error(FirBankStatus status, const char *name)
{
    switch (status) {
    case FIR_BANK_OK:
        return NULL;
    case FIR_BANK_ERROR_MULTIPLE:
        return g_error_new(SETTINGS_ERROR,
                           "%s::decimation: the least common multiple of the decimations of all "
                           "pads with an ir or kernel is above %zu, and the transform's length "
                           "must be a multiple of it",
                           name, FIR_BANK_MAX_MULTIPLE);
    case FIR_BANK_ERROR_SIZE:
        return g_error_new(SETTINGS_ERROR,
                           "%s: a transform or a filter would have over %zu points, or all spectra "
                           "over 4 GiB; use a lower fft-size, a decimation with smaller prime "
                           "factors, a shorter ir or kernel, or fewer pads",
                           name, FIR_BANK_MAX_LENGTH);
    default:
        return g_error_new(GST_RESOURCE_ERROR, GST_RESOURCE_ERROR_NO_SPACE_LEFT,
                           "%s: not enough memory for the filter bank", name);
    }
}

static void set_decimation_error(guint decimation, unsigned rate, const char *name, GError **error)
{
    unsigned below = 1, above = rate;

    for (unsigned small = 1; small <= rate / small; small++) {
        const unsigned pair[] = {small, rate / small};

        for (size_t i = 0; rate % small == 0 && i < 2; i++) {
            if (pair[i] < decimation)
                below = MAX(below, pair[i]);
            else
                above = MIN(above, pair[i]);
        }
    }

    g_autofree char *nearest = below == above
                                   ? g_strdup_printf("that does is %u", below)
                                   : g_strdup_printf("that do are %u and %u", below, above);

    g_set_error(error, SETTINGS_ERROR,
                "%s::decimation: %u does not divide the input rate of %u Hz; the nearest %s", name,
                decimation, rate, nearest);
}

static double bandwidth_of(const FirBankSettings *settings, unsigned rate)
{
    return settings->bandwidth > 0 ? settings->bandwidth
                                   : DEFAULT_BANDWIDTH * rate / settings->decimation;
}

gboolean fir_bank_settings_check(const FirBankSettings *settings, unsigned rate, const char *name,
                                 GError **error)
{
    const unsigned output_rate = rate / settings->decimation;
    const double bandwidth = bandwidth_of(settings, rate);

    if (rate % settings->decimation) {
        set_decimation_error(settings->decimation, rate, name, error);
    } else if (!(fabs(settings->frequency) <= rate / 2.0)) {
        g_set_error(error, SETTINGS_ERROR,
                    "%s::frequency: %.12g Hz is beyond half the input rate of %u Hz", name,
                    settings->frequency, rate);
    } else if (!settings->ir && !(bandwidth <= output_rate)) {
        g_set_error(
            error, SETTINGS_ERROR,
            "%s::bandwidth: %.12g Hz does not fit the output rate of %u Hz; lower it or the "
            "decimation",
            name, bandwidth, output_rate);
    } else if (!settings->ir && bandwidth / rate < FIR_BANK_MIN_WIDTH) {
        g_set_error(error, SETTINGS_ERROR,
                    "%s::bandwidth: %.12g Hz is below the least at %u Hz, which is %.12g Hz; widen "
                    "it, or split the decimation over two elements",
                    name, bandwidth, rate, FIR_BANK_MIN_WIDTH * rate);
    } else {
        return TRUE;
    }
    return FALSE;
}

FirBankMixing fir_bank_settings_mixing(const FirBankSettings *settings, unsigned rate)
{
    return (FirBankMixing){settings->frequency, remainder(settings->shift, rate),
                           settings->continuous};
}

gboolean fir_bank_settings_same_filter(const FirBankSettings *a, const FirBankSettings *b)
{
    return a->ir == b->ir && (a->ir || a->bandwidth == b->bandwidth) &&
           a->decimation == b->decimation && a->iq == b->iq;
}

FirBankSpec fir_bank_spec_for(const FirBankSettings *settings, const FirBankSpec *other)
{
    FirBankSpec spec = {.settings = fir_bank_settings_copy(settings)};

    if (other->taps && other->settings.ir == settings->ir) {
        spec.taps = g_bytes_ref(other->taps);
        spec.delay = other->delay;
    }
    return spec;
}

void fir_bank_spec_clear(FirBankSpec *spec)
{
    fir_bank_settings_clear(&spec->settings);
    g_clear_pointer(&spec->taps, g_bytes_unref);
}

/* A configuration may give its one input and output several paths, or none. NULL when memory is
 * short. */
static GBytes *sum_paths(FirFilter *filter)
{
    const FirPath *paths = filter->trimmed_paths;
    const size_t length = filter->length - filter->leading_zeros, size = length * sizeof(double);

    if (filter->path_count == 1 && paths->length == length) {
        return g_bytes_new_with_free_func(paths->taps, size, (GDestroyNotify)fir_filter_unref,
                                          fir_filter_ref(filter));
    }

    double *taps = fir_alloc(length, sizeof *taps);

    for (size_t i = 0; taps && i < filter->path_count; i++) {
        for (size_t k = 0; k < paths[i].length; k++)
            taps[k] += paths[i].taps[k];
    }
    return taps ? g_bytes_new_with_free_func(taps, size, fir_free, taps) : NULL;
}

gboolean fir_bank_spec_complete(FirBankSpec *spec, unsigned rate, const char *name, GError **error)
{
    if (!spec->settings.ir || spec->taps)
        return TRUE;

    FirFilter *filter = fir_ir_prepare(spec->settings.ir, (int)rate, 1, NULL, error);

    if (!filter) {
        g_prefix_error(error, "%s::%s: ", name, spec->settings.property);
        return FALSE;
    }
    if (filter->outputs != 1 || filter->length > FIR_BANK_MAX_TAPS) {
        g_set_error(
            error, SETTINGS_ERROR, "%s::%s: at %u Hz, %s is not one channel of at most %zu taps",
            name, spec->settings.property, rate, fir_ir_name(spec->settings.ir), FIR_BANK_MAX_TAPS);
    } else if (!(spec->taps = sum_paths(filter))) {
        g_propagate_error(error, fir_bank_status_error(FIR_BANK_ERROR_MEMORY, name));
    }
    spec->delay = filter->delay - filter->leading_zeros;
    fir_filter_unref(filter);
    return spec->taps != NULL;
}

FirBankTuning fir_bank_spec_tuning(const FirBankSpec *spec, unsigned rate)
{
    gsize size = 0;
    const double *taps = spec->taps ? g_bytes_get_data(spec->taps, &size) : NULL;

    g_assert(!taps == !spec->settings.ir);
    return (FirBankTuning){
        .taps = taps,
        .length = size / sizeof *taps,
        .delay = spec->delay,
        .frequency = spec->settings.frequency,
        .decimation = spec->settings.decimation,
        .iq = spec->settings.iq,
        .bandwidth = bandwidth_of(&spec->settings, rate),
    };
}
