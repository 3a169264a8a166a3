/* SPDX-License-Identifier: LGPL-2.1-or-later */
#include "gst/tool/info/findings.h"

#include <math.h>

#include "dsp/design/measure.h"
#include "dsp/design/peak-gain.h"
#include "dsp/design/trim.h"
#include "gst/tool/console.h"
#include "gst/tool/decay.h"

#define NOTABLE_DELAY_MS 10
#define NOTABLE_BOOST_DB 0.1
#define NOTABLE_LOSS_DB 20
#define NOTABLE_REVERB_LEVEL_DB 6

G_GNUC_PRINTF(3, 4)
static void advise(FirFindings *findings, const char *setting, const char *format, ...)
{
    va_list arguments;

    va_start(arguments, format);

    FirSuggestion advice = {g_intern_string(setting), g_strdup_vprintf(format, arguments)};

    va_end(arguments);
    g_array_append_val(findings->advice, advice);
}

static void advise_on_rate(FirFindings *findings)
{
    if (findings->own.rate == 0 && !findings->own.is_designed)
        advise(findings, "ir-rate=HZ",
               "The taps state no rate, so their response moves with the stream's. Give the rate "
               "that they were made for; -1 takes it from the file's name.");
}

static void advise_on_delay(FirFindings *findings, const FirPlayed *played)
{
    double frame_ms = 1000.0 / played->input.rate;
    double taken_ms = (double)played->filter->delay * frame_ms;
    guint64 pre_delay;

    g_object_get(played->element, "pre-delay", &pre_delay, NULL);
    if (findings->reverberation > 0) {
        double silence_ms =
            (double)fir_find_onset(played->paths, played->path_count) * frame_ms - taken_ms;

        if (pre_delay == 0 && silence_ms >= NOTABLE_DELAY_MS)
            advise(findings, "ir-start=-1", "The sound starts after %.0f ms of near silence.",
                   silence_ms);
        return;
    }

    double left_ms = (double)findings->delay * frame_ms - taken_ms;

    if (left_ms >= NOTABLE_DELAY_MS)
        advise(findings, "ir-delay=-1",
               "The filter delays the sound by %.0f ms. Taking that out keeps lip sync; for live "
               "sound, phase=minimum avoids it.",
               left_ms);
}

static void advise_on_level(FirFindings *findings, const FirPlayed *played)
{
    FirNormalize normalize;
    double output_db;

    g_object_get(played->element, "normalize", &normalize, "output-gain", &output_db, NULL);
    if (findings->reverberation > 0) {
        if (normalize == FIR_NORMALIZE_NONE && fabs(findings->noise_db) > NOTABLE_REVERB_LEVEL_DB)
            advise(findings, "normalize=energy", "The reverb is %.0f dB %s.",
                   fabs(findings->noise_db),
                   findings->noise_db > 0 ? "louder than its input, and will clip"
                                          : "quieter than its input");
        return;
    }

    g_autofree char *lower =
        g_strdup_printf("output-gain=%.1f", floor(10 * (output_db - findings->peak_db)) / 10);
    gboolean is_raw = normalize == FIR_NORMALIZE_NONE && !played->has_gains;

    if (findings->peak_db > NOTABLE_BOOST_DB)
        advise(findings, is_raw ? "normalize=peak" : lower,
               "Some frequency is boosted by %.1f dB, so loud music will clip.", findings->peak_db);
    else if (is_raw && played->path_count > 0 && findings->peak_db < -NOTABLE_LOSS_DB)
        advise(findings, "normalize=peak", "Even the loudest frequency is %.0f dB down.",
               -findings->peak_db);
}

static gboolean measure_peak(const FirPath *paths, size_t count, double *peak_db, GError **error)
{
    double gain = 0;

    if (count > 0 && !fir_peak_gain(paths, count, &gain))
        return fir_fail(error, "out of memory");
    *peak_db = 20 * log10(gain);
    return TRUE;
}

static void clear_advice(gpointer advice)
{
    g_free(((FirSuggestion *)advice)->reason);
}

gboolean fir_findings_init(FirFindings *findings, const FirPlayed *played, GError **error)
{
    findings->advice = g_array_new(FALSE, FALSE, sizeof(FirSuggestion));
    g_array_set_clear_func(findings->advice, clear_advice);
    findings->own = fir_ir_describe(played->ir, played->input.rate);
    findings->noise_db = 20 * log10(fir_energy_gain(played->paths, played->path_count));
    findings->reverberation =
        fir_reverberation_time(played->paths, played->path_count, played->input.rate);
    findings->path_peak_db = g_new(double, played->path_count);
    for (size_t i = 0; i < played->path_count; i++)
        if (!measure_peak(&played->paths[i], 1, &findings->path_peak_db[i], error))
            return FALSE;
    if (!measure_peak(played->paths, played->path_count, &findings->peak_db, error) ||
        !fir_played_find_delay(played, &findings->delay, error))
        return FALSE;
    advise_on_rate(findings);
    advise_on_delay(findings, played);
    advise_on_level(findings, played);
    return TRUE;
}

void fir_findings_clear(FirFindings *findings)
{
    g_free(findings->path_peak_db);
    g_clear_pointer(&findings->advice, g_array_unref);
}
