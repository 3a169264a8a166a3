/* SPDX-License-Identifier: LGPL-2.1-or-later */
#include "gst/ir/model/resample.h"

#include "dsp/core/memory-cap.h"
#include "gst/ir/model/error.h"

/* A Kaiser low-pass, flat to 90% of the lower Nyquist frequency and closed from 110%: what lies
 * between folds only onto itself. That takes 64 taps at the lower rate. */
#define ATTENUATION_DB 96.0
#define TRANSITION 0.1 /* of the lower rate */
#define REACH 32
#define TABLE_OVERSAMPLING 32

#define CHUNK 8192
#define MAX_DECIMATION 4096           /* the low-pass grows with it */
#define MAX_PERIOD ((guint64)1 << 24) /* the lead-in can be a whole period of the two rates */

gboolean fir_resampling_plan(FirResampling *plan, int from_rate, int to_rate, size_t delay,
                             GError **error)
{
    int common = gst_util_greatest_common_divisor(from_rate, to_rate);
    guint64 from = from_rate / common, to = to_rate / common;

    if (from > MAX_DECIMATION * to || MAX(from, to) > MAX_PERIOD)
        return fir_set_error(error, "the ratio of the rates is past the resampler's limit");

    /* The resampler's first output lies on its first input. Whole periods later they meet again,
     * and there goes the tap at the delay, so that taking it out shifts no phase. */
    guint64 reach = (REACH * MAX(from, to) + to - 1) / to;
    guint64 periods = (reach + delay + from - 1) / from;
    guint64 lead_in = periods * from - delay;
    guint64 skipped = (lead_in - reach) * to / from;

    *plan = (FirResampling){periods * to - skipped, from, to, reach, lead_in, skipped,
                            .resampler = NULL};
    return TRUE;
}

void fir_resampling_clear(FirResampling *plan)
{
    if (plan->resampler)
        gst_audio_resampler_free(plan->resampler);
}

guint64 fir_resampling_length(const FirResampling *plan, size_t length)
{
    return (plan->lead_in + length - 1 + plan->reach) * plan->to / plan->from + 1 - plan->skipped;
}

/* GstAudioResampler aborts when it cannot allocate, so see first that more than it wants is there:
 * up to 1 MiB of filter phases, a table to interpolate them from, and its history. */
static GstAudioResampler *new_resampler(const FirResampling *plan, GError **error)
{
    size_t wanted = (4u << 20) + 64 * plan->reach * sizeof(double);
    void *volatile probe = fir_alloc_allowed(wanted) ? g_try_malloc(wanted) : NULL;

    if (!probe) {
        fir_set_memory_error(error, wanted);
        return NULL;
    }
    g_free(probe);

    GstStructure *options = gst_structure_new(
        "options", GST_AUDIO_RESAMPLER_OPT_CUTOFF, G_TYPE_DOUBLE, 1.0,
        GST_AUDIO_RESAMPLER_OPT_STOP_ATTENUATION, G_TYPE_DOUBLE, ATTENUATION_DB,
        GST_AUDIO_RESAMPLER_OPT_TRANSITION_BANDWIDTH, G_TYPE_DOUBLE, TRANSITION,
        GST_AUDIO_RESAMPLER_OPT_FILTER_OVERSAMPLE, G_TYPE_INT, TABLE_OVERSAMPLING,
        /* The default, cubic, shifts the output by one step of the table: an error of -21 dB. */
        GST_AUDIO_RESAMPLER_OPT_FILTER_INTERPOLATION, GST_TYPE_AUDIO_RESAMPLER_FILTER_INTERPOLATION,
        GST_AUDIO_RESAMPLER_FILTER_INTERPOLATION_LINEAR, NULL);
    GstAudioResampler *resampler =
        gst_audio_resampler_new(GST_AUDIO_RESAMPLER_METHOD_KAISER, GST_AUDIO_RESAMPLER_FLAG_NONE,
                                GST_AUDIO_FORMAT_F64, 1, (int)plan->from, (int)plan->to, options);

    gst_structure_free(options);
    return resampler;
}

gboolean fir_resample(FirResampling *plan, const double *taps, size_t length, double gain,
                      double *out, GError **error)
{
    /* Taps are samples of a density: twice as many must each be half as large. */
    double level = gain * (double)plan->from / (double)plan->to;
    guint64 periods = (plan->fed + plan->from - 1) / plan->from;
    guint64 first_in = periods * plan->from + plan->lead_in, end_in = first_in + length;
    guint64 first_out = periods * plan->to + plan->skipped;
    guint64 end_out = first_out + fir_resampling_length(plan, length);
    size_t step = CLAMP(CHUNK * plan->from / plan->to, 1, CHUNK);
    size_t chunk_bytes = (step * plan->to / plan->from + 2) * sizeof(double);
    g_autofree double *chunk = fir_alloc_allowed(chunk_bytes) ? g_try_malloc(chunk_bytes) : NULL;

    if (!chunk)
        return fir_set_memory_error(error, chunk_bytes);
    if (!plan->resampler && !(plan->resampler = new_resampler(plan, error)))
        return FALSE;
    while (plan->made < end_out) {
        gboolean in_taps = plan->fed >= first_in && plan->fed < end_in;
        guint64 boundary = in_taps ? end_in : first_in;
        size_t count = MIN(step, plan->fed < boundary ? boundary - plan->fed : plan->reach);
        size_t yield = gst_audio_resampler_get_out_frames(plan->resampler, count);
        gpointer source = in_taps ? (gpointer)(taps + (plan->fed - first_in)) : NULL, sink = chunk;

        gst_audio_resampler_resample(plan->resampler, in_taps ? &source : NULL, count, &sink,
                                     yield);
        for (guint64 i = MAX(plan->made, first_out); i < MIN(plan->made + yield, end_out); i++)
            out[i - first_out] = chunk[i - plan->made] * level;
        plan->fed += count;
        plan->made += yield;
    }
    return TRUE;
}
