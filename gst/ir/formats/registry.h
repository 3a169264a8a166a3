/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* Any file that holds taps: finds its format in the table, and has that read it. A file is probed
 * first and read later, so that all of a load's files meet the limits before memory is taken.
 * Errors and warnings start with the file's name. */
#pragma once

#include "gst/ir/formats/format.h"

/* Whether the input is to be read as text, be that taps or a configuration. */
gboolean fir_file_is_text(const FirInput *input, FirIrFormat encoding);

/* Fills `info`, and claims its size from `budget`. Fails for a file that holds no taps of its own
 * to route, such as a SOFA file. */
gboolean fir_file_probe(FirLoad *load, const char *path, FirIrFormat encoding, FirBudget *budget,
                        FirFileInfo *info, GError **error);

/* The same, but for a file that brings its own routing too; only fir_file_load() reads that. */
gboolean fir_file_probe_any(FirLoad *load, const char *path, FirFileInfo *info, GError **error);

/* The same for a file that a configuration declares to have no header, whatever it looks like. */
gboolean fir_raw_probe_as(FirLoad *load, const char *path, const FirRawLayout *layout,
                          FirBudget *budget, FirFileInfo *info, GError **error);

/* Reads a probed file as doubles. The taps are valid, and no more than were probed. */
gboolean fir_file_read(FirLoad *load, const char *path, const FirFileInfo *info, FirTaps *taps,
                       GError **error);

/* Reads a probed file as a response at the rate that it states, or at 0. */
FirResponse *fir_file_load(FirLoad *load, const char *path, const FirFileInfo *info,
                           GError **error);
