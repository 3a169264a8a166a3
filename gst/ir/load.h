/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* From a request to its responses. */
#pragma once

#include "gst/ir/model/response.h"

/* An array of FirResponse, one for each rate among the files, with at least one. */
GPtrArray *fir_load_responses(const FirIrRequest *request, GString *warnings, GError **error);
