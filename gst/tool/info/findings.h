/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* What `firconvolve info` measures of a filter, and the properties that it advises. */
#pragma once

#include "gst/tool/played.h"

typedef struct {
    const char *setting; /* PROPERTY=VALUE */
    char *reason;
} FirSuggestion;

typedef struct {
    FirIrInfo own;
    size_t delay;         /* frames, as ir-delay=-1 finds it */
    double peak_db;       /* as normalize=peak measures it; minus infinity for silence */
    double noise_db;      /* the gain for white noise */
    double reverberation; /* seconds, or 0 */
    double *path_peak_db; /* for each played path */
    GArray *advice;       /* FirSuggestion */
} FirFindings;

/* Fills in zeroed findings, which need clearing even after a failure. */
gboolean fir_findings_init(FirFindings *findings, const FirPlayed *played, GError **error);
void fir_findings_clear(FirFindings *findings);
G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(FirFindings, fir_findings_clear)
