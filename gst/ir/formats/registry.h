/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* Any file that the user names: tells the formats apart and hands it to the right one. Errors and
 * warnings start with the file's name. */
#pragma once

#include "gst/ir/formats/formats.h"

/* Finds the kind of file. Unless that is a configuration it also finds the shape, which is then
 * not empty and has been claimed from `budget`. */
gboolean fir_file_probe(const char *path, FirIrFormat format, FirBudget *budget, FirFileInfo *shape,
                        GError **error);

static inline gboolean fir_file_is_config(const FirFileInfo *shape)
{
    return shape->kind == FIR_FILE_CONVOLVER_CFG || shape->kind == FIR_FILE_JCONVOLVER;
}

/* Reads a probed file that is no configuration. The taps are valid, and no more than probed. */
gboolean fir_file_read(const char *path, const FirFileInfo *shape, FirTaps *taps, GString *warnings,
                       GError **error);
