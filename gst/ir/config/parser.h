/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* What the parsers of all configuration formats share. Errors give the cause, and the caller adds
 * the line. */
#pragma once

#include "gst/ir/config/config.h"
#include "gst/ir/config/graph/graph.h"
#include "gst/ir/io/lines.h"

#define FIR_CONFIG_MAX_FILTERS 16384   /* filters, commands and terms of mixes */
#define FIR_CONFIG_MAX_TEXT (16 << 20) /* bytes, with all included files */
#define FIR_CONFIG_MAX_NAME 4096       /* bytes in the name of a file or a directory */

/* So many lines of numbers make a text a table of taps, whatever its titles say. */
#define FIR_CONFIG_TABLE_LINES 8

/* One configuration while it loads. */
typedef struct {
    FirLoad *load;
    const char *path;
    GPtrArray *sources; /* FirTapSource; whoever keeps a graph that uses them takes a reference */

    GHashTable *files; /* those of the sources that are files, by coding and path */
    FirBudget file_budget;
    gsize text_size;
    gsize filter_count;
} FirIrConfig;

/* Each format has these two. A probe reads as few lines as it can. A loader's errors do not name
 * the configuration. */
typedef gboolean FirConfigProbe(FirLines *lines);
typedef FirResponse *FirConfigLoader(FirIrConfig *config, GError **error);

FirConfigProbe fir_apo_probe, fir_brutefir_probe, fir_camilla_probe, fir_convolver_cfg_probe,
    fir_jconvolver_probe, fir_peace_probe;
FirConfigLoader fir_apo_load, fir_brutefir_load, fir_camilla_load, fir_convolver_cfg_load,
    fir_jconvolver_load, fir_peace_load;

/* Whether a line, without its leading spaces, could be a row in a file of taps. */
gboolean fir_config_is_table_line(const char *line);

/* The whole of a text file, with each line ended by \n. Release it with g_free(). */
char *fir_config_read_text(FirIrConfig *config, const char *path, GError **error);

/* Reads all of `text` as a number of at most 2^31. */
gboolean fir_config_parse_real(const char *text, double *value);

/* Counts one more towards FIR_CONFIG_MAX_FILTERS. */
gboolean fir_config_count_filter(FirIrConfig *config, GError **error);

/* Checks and counts an operation, and appends it to an array of them. */
gboolean fir_config_add_operation(FirIrConfig *config, GArray *operations, FirOperation operation,
                                  GError **error);

/* Appends the operations of (b0 + b1/z + ...) / (a0 + a1/z + ...). Neither list is empty. */
gboolean fir_config_add_recursion(FirIrConfig *config, GArray *operations, const double *b,
                                  size_t b_count, const double *a, size_t a_count, FirPlace place,
                                  GError **error);

/* For a graph that is the same for every stream: holds it to the limits, then reads its files and
 * folds it at its own `rate`, which may be 0. */
FirResponse *fir_config_fold(FirIrConfig *config, const FirGraph *graph, int rate, GError **error);
