/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* A block of taps: channels of one length, one after the other. */
#pragma once

#include "gst/ir/model/limits.h"

/* At most one of `values` and `floats` is set; release it with g_free(). Taps are floats only where
 * their owner asks for that, and floats hold them exactly. */
typedef struct {
    double *values;
    size_t channels;
    size_t length;
    float *floats;
} FirTaps;

/* These give `taps` zeroed storage for its channels and length, which are within the limits. */
gboolean fir_taps_allocate(FirTaps *taps, GError **error);
gboolean fir_taps_allocate_floats(FirTaps *taps, GError **error);

void fir_taps_clear(FirTaps *taps);
G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(FirTaps, fir_taps_clear)

/* For a block of doubles. */
static inline double *fir_taps_channel(const FirTaps *taps, size_t channel)
{
    return taps->values + channel * taps->length;
}

/* Stores `count` interleaved frames from frame `first` on. */
void fir_taps_store(const FirTaps *taps, size_t first, const double *frames, size_t count);

/* Keeps the first `length` taps of each channel. */
void fir_taps_shorten(FirTaps *taps, size_t length);

/* Fails on the first tap that is not valid. */
gboolean fir_taps_check(const FirTaps *taps, GError **error);
