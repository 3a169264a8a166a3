/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* The taps that a configuration brings: files that it names, and numbers in its own text. Files are
 * probed when they are named and read later, so that the limits come before the memory is taken. */
#pragma once

#include "gst/ir/config/parser.h"
#include "gst/ir/formats/registry.h"

typedef enum {
    FIR_TAP_SOURCE_ANY,    /* whatever `ir` could name */
    FIR_TAP_SOURCE_RAW,    /* as the layout says */
    FIR_TAP_SOURCE_COLUMN, /* text with one number a line; the layout's skip and limit count lines
                            */
} FirTapSourceKind;

typedef struct {
    FirTapSourceKind kind;
    FirRawLayout layout;
} FirTapSourceCoding;

typedef struct {
    FirTaps taps; /* a file has no values until it is read, and may then turn out smaller */
    char *path;   /* or NULL */
    FirTapSourceCoding coding;
    FirFileInfo info;
} FirTapSource;

void fir_tap_source_free(FirTapSource *source);

/* All of one channel, at whichever rate the graph is folded. */
FirTapSpan fir_tap_source_span(const FirTapSource *source, size_t channel);

/* As fir_locate() for a name in the file at `from`, but with an error: of code NOT_FOUND if the
 * name is sound. */
char *fir_config_locate(FirIrConfig *config, const char *from, const char *directory,
                        const char *name, GError **error);

/* These return a source that `config` owns, or NULL. Naming a file again gives the same source. */
FirTapSource *fir_config_add_file(FirIrConfig *config, const char *path, FirTapSourceCoding coding,
                                  GError **error);
FirTapSource *fir_config_add_values(FirIrConfig *config, size_t channels, size_t length,
                                    GError **error);

/* Reads the files that have not been read yet. */
gboolean fir_config_read_files(FirIrConfig *config, GError **error);
