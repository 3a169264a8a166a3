/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* From the names of files, or inline taps, to their responses. This alone chooses between formats/
 * and config/. Errors and warnings start with the name of the file. */
#pragma once

#include "gst/ir/io/load-context.h"
#include "gst/ir/model/response.h"

/* An array of FirResponse, one for each rate among the files, with at least one. `names` ends in
 * NULL and is not empty. Each is a path of io/tree.h, starts with ~/, or is a file:// URI. */
GPtrArray *fir_load_files(FirLoad *load, const char *const *names, GError **error);

/* An array of one FirResponse. */
GPtrArray *fir_load_kernel(FirLoad *load, const double *taps, size_t length, GError **error);
