/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* The taps that a configuration brings: files that it names, and numbers in its own text. Files are
 * probed when they are named and read later, so that the limits come before the memory is taken. */
#pragma once

#include "gst/ir/config/parser.h"
#include "gst/ir/formats/registry.h"

typedef enum {
    FIR_SOURCE_ANY,    /* whatever `ir` could name */
    FIR_SOURCE_RAW,    /* as the layout says */
    FIR_SOURCE_COLUMN, /* text with one number a line; the layout's skip and limit count lines */
} FirSourceKind;

typedef struct {
    FirSourceKind kind;
    FirRawLayout layout;
} FirSourceCoding;

typedef struct {
    FirTaps taps; /* a file has no values until it is read, and may then turn out smaller */
    char *path;   /* or NULL */
    FirSourceCoding coding;
    FirFileInfo info;
} FirSource;

void fir_source_free(FirSource *source);

/* All of one channel, at whichever rate the graph is folded. */
FirTapSpan fir_source_span(const FirSource *source, size_t channel);

/* As fir_locate() for a name in the file at `from`, but with an error: of code NOT_FOUND if the
 * name is sound. */
char *fir_config_locate(FirIrConfig *config, const char *from, const char *directory,
                        const char *name, GError **error);

/* These return a source that `config` owns, or NULL. Naming a file again gives the same source. */
FirSource *fir_config_add_file(FirIrConfig *config, const char *path, FirSourceCoding coding,
                               GError **error);
FirSource *fir_config_add_values(FirIrConfig *config, size_t channels, size_t length,
                                 GError **error);

/* Reads the files that have not been read yet. */
gboolean fir_config_read_files(FirIrConfig *config, GError **error);
