/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* Blocks of taps, and the limits on them. */
#pragma once

#include <glib.h>

#define FIR_MAX_PATH_TAPS ((size_t)1 << 24)
#define FIR_MAX_TOTAL_TAPS ((size_t)1 << 27)
#define FIR_MAX_PATHS 4096

/* Channels of one length, one after the other. */
typedef struct {
    double *values; /* release with g_free() */
    size_t channels;
    size_t length;
} FirTaps;

/* What has been promised so far. Start it at zero. */
typedef struct {
    guint64 paths;
    guint64 taps;
} FirBudget;

/* Counts `paths` more of `length` taps each, and fails if that passes a limit. */
gboolean fir_budget_claim(FirBudget *budget, guint64 paths, guint64 length, GError **error);

/* Gives `taps` zeroed values for its channels and length, which are within the limits. */
gboolean fir_taps_allocate(FirTaps *taps, GError **error);

static inline double *fir_taps_channel(const FirTaps *taps, size_t channel)
{
    return taps->values + channel * taps->length;
}

/* Finite, and no larger than 2^31. */
static inline gboolean fir_tap_is_valid(double tap)
{
    return tap >= -0x1p31 && tap <= 0x1p31;
}

/* Fails on the first tap that is not valid. */
gboolean fir_taps_check(const FirTaps *taps, GError **error);

/* The index of the first of the largest magnitude. */
size_t fir_taps_largest(const double *taps, size_t count);
