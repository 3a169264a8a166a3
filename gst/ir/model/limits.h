/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* The limits on a filter. A loader claims its taps from a budget before it allocates them. */
#pragma once

#include <glib.h>

#define FIR_MAX_PATH_TAPS ((size_t)1 << 24)
#define FIR_MAX_TOTAL_TAPS ((size_t)1 << 27)
#define FIR_MAX_PATHS 4096

/* What has been claimed so far. Start it at zero. */
typedef struct {
    guint64 paths;
    guint64 taps;
} FirBudget;

/* Counts `paths` more of `length` taps each, and fails if that passes a limit. */
gboolean fir_budget_claim(FirBudget *budget, guint64 paths, guint64 length, GError **error);

/* Finite, and no larger than 2^31. */
static inline gboolean fir_tap_is_valid(double tap)
{
    return tap >= -0x1p31 && tap <= 0x1p31;
}
