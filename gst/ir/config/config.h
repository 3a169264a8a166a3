/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* What the configuration formats have in common: a matrix whose paths are sums of terms. */
#pragma once

#include "gst/ir/formats/format.h"
#include "gst/ir/model/response.h"

#define FIR_CONFIG_DIRAC (-1)
#define FIR_CONFIG_MAX_NAME 4096 /* bytes in the name of a file or a directory */

/* A part of a channel of a file, scaled and delayed, from an input to an output. All count from 0.
 */
typedef struct {
    unsigned input;
    unsigned output;
    int file; /* from fir_config_add_file(), or FIR_CONFIG_DIRAC for a single tap of 1 */
    unsigned channel;
    double gain;
    guint64 delay;
    guint64 offset;
    guint64 length; /* 0 is all from the offset on */
    size_t line;
} FirTerm;

typedef struct {
    char *path;
    FirFileInfo shape;
} FirIrConfigFile;

typedef struct {
    /* A parser sets these. */
    int rate; /* or the first file that states one does */
    unsigned inputs;
    unsigned outputs;
    guint32 speaker_mask; /* as in a WAV header, or 0 */
    char *directory;      /* to look for files in, or NULL */

    GArray *terms; /* FirTerm */
    GArray *files; /* FirIrConfigFile */
    const char *path;
    FirLoad *load;
    FirBudget file_budget;
    guint64 term_taps;
} FirIrConfig;

/* Finds and probes a file that the configuration names on `line`, and sets *file. */
gboolean fir_config_add_file(FirIrConfig *config, const char *name, size_t line, int *file,
                             GError **error);

/* The term's input and output are in range. Fails if its file has no such part. */
gboolean fir_config_add_term(FirIrConfig *config, FirTerm term, GError **error);

typedef struct FirConfigFormat FirConfigFormat;

/* Sets *format to that of a configuration, or to NULL for other text. Fails only if reading does.
 */
gboolean fir_config_probe(const FirInput *input, const FirConfigFormat **format, GError **error);

/* Reads a configuration, and the files that it names. Its paths are claimed from the load's budget
 * first. The response's rate is 0 if nothing states one. */
FirResponse *fir_config_load(FirLoad *load, const char *path, const FirConfigFormat *format,
                             GError **error);
