/* SPDX-License-Identifier: LGPL-2.1-or-later */
#include "gst/ir/config/graph/operation.h"

#include <math.h>

#include "gst/ir/model/error.h"

#define MAX_BIQUAD_DB 180 /* about 2^30, so that no design overflows */

gboolean fir_operation_is_neutral(const FirOperation *operation)
{
    switch (operation->kind) {
    case FIR_OPERATION_GAIN:
        return operation->gain == 1;
    case FIR_OPERATION_DELAY:
        return operation->delay.amount == 0;
    case FIR_OPERATION_BIQUAD:
        return fir_biquad_has_gain(operation->biquad.kind) && operation->biquad.gain_db == 0;
    case FIR_OPERATION_POLES:
        return operation->decay.sum == 0;
    default:
        return FALSE;
    }
}

static gboolean check_biquad(const FirBiquadSpec *spec, GError **error)
{
    const gboolean has_zeros = spec->kind >= FIR_BIQUAD_GENERAL_NOTCH;

    if (!(spec->frequency > 0) || (has_zeros && !(spec->zero_frequency > 0)))
        return fir_set_error(error, "the frequency must be above 0");
    if (fabs(spec->gain_db) > MAX_BIQUAD_DB)
        return fir_set_error(error, "the gain must be within %d dB", MAX_BIQUAD_DB);
    if (!fir_biquad_has_q(spec->kind) || spec->octaves > 0)
        return TRUE;
    if (!isfinite(spec->q))
        return fir_set_error(error, "no shelf of this gain has such a slope");
    if (spec->q <= 0 || (spec->kind == FIR_BIQUAD_LINKWITZ_TRANSFORM && spec->zero_q <= 0))
        return fir_set_error(error, "it needs a Q or a bandwidth above 0");
    return TRUE;
}

gboolean fir_operation_check(const FirOperation *operation, GError **error)
{
    if (fir_operation_is_neutral(operation))
        return TRUE;
    switch (operation->kind) {
    case FIR_OPERATION_GAIN:
        return fir_tap_is_valid(operation->gain) || fir_set_error(error, "the gain is above 2^31");
    case FIR_OPERATION_DELAY:
        return operation->delay.amount > 0 || fir_set_error(error, "a delay cannot be negative");
    case FIR_OPERATION_BIQUAD:
        return check_biquad(&operation->biquad, error);
    case FIR_OPERATION_POLES:
        return isfinite(operation->decay.sum) ||
               fir_set_error(error, "it is unstable: a pole is on or outside the unit circle");
    default:
        return TRUE;
    }
}

gboolean fir_blame_place(GError **error, FirPlace place)
{
    if (place.line)
        g_prefix_error(error, "line %zu: ", place.line);
    return place.file ? fir_blame_file(error, place.file) : FALSE;
}

void fir_warn_at(GString *warnings, const char *path, FirPlace place, const char *format, ...)
{
    va_list arguments;

    va_start(arguments, format);

    g_autofree char *cause = g_strdup_vprintf(format, arguments);
    g_autofree char *text = g_strdup_printf("line %zu: %s", place.line, cause);

    va_end(arguments);
    fir_warn(warnings, place.file ? place.file : path, text);
}

double fir_gain_from_db(double db)
{
    return pow(10, db / 20);
}
