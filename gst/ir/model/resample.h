/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* Takes taps to another rate so that the filter's response, not its waveform, stays the same. */
#pragma once

#include <gst/audio/audio.h>

typedef struct {
    guint64 delay; /* where the tap at the old delay now lies, exactly: pre-ringing included */

    guint64 from; /* the two rates, in lowest terms */
    guint64 to;
    guint64 reach;   /* input frames that one tap rings for, either way */
    guint64 lead_in; /* zeros before the taps */
    guint64 skipped; /* output frames before the ringing starts */

    /* Channels follow each other through one resampler, whose table is costly to make. */
    GstAudioResampler *resampler;
    guint64 fed;
    guint64 made;
} FirResampling;

/* Takes no memory. Fails for absurd pairs of rates. */
gboolean fir_resampling_plan(FirResampling *plan, int from_rate, int to_rate, size_t delay,
                             GError **error);

/* Takes a zeroed one too. */
void fir_resampling_clear(FirResampling *plan);
G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(FirResampling, fir_resampling_clear)

/* What `length` taps become. */
guint64 fir_resampling_length(const FirResampling *plan, size_t length);

/* Writes fir_resampling_length() taps to `out`, times `gain`. */
gboolean fir_resample(FirResampling *plan, const double *taps, size_t length, double gain,
                      double *out, GError **error);
