/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* The configurations that list their paths outright, Convolver's and jconvolver's: a matrix at one
 * rate, whose paths are sums of terms. Errors name the line. */
#pragma once

#include "gst/ir/config/sources.h"

/* A part of a channel of a source, scaled and delayed, from an input to an output. All count from
 * 0. */
typedef struct {
    unsigned input;
    unsigned output;
    const FirTapSource *source; /* or NULL for a single tap of 1 */
    unsigned channel;
    double gain;
    guint64 delay;
    guint64 offset;
    guint64 length; /* 0 is all from the offset on */
    size_t line;
} FirTerm;

typedef struct {
    FirIrConfig *config;
    GArray *terms; /* FirTerm */

    /* A parser sets these. */
    int rate; /* or the first file that states one does */
    unsigned inputs;
    unsigned outputs;
    guint32 speaker_mask; /* as in a WAV header, or 0 */
    char *directory;      /* to look for files in, or NULL */
} FirTermList;

/* Finds and probes a file that the configuration names on `line`. NULL on failure. */
const FirTapSource *fir_terms_add_file(FirTermList *list, const char *name, size_t line,
                                       GError **error);

/* The term's input and output are in range. Fails if its source has no such part. */
gboolean fir_terms_add(FirTermList *list, FirTerm term, GError **error);

/* Has `parse` fill a list from the configuration's lines, and folds that. */
FirResponse *fir_terms_load(FirIrConfig *config,
                            gboolean (*parse)(FirLines *lines, FirTermList *list, GError **error),
                            GError **error);
