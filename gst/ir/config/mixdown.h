/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* Turns a parsed configuration into a response with its own routing. */
#pragma once

#include "gst/ir/config/config.h"

/* Sums the terms of each path into a channel; paths with the same terms share one. Reads the files
 * one at a time, after the paths have been claimed from `budget`. Reorders the terms. */
FirResponse *fir_mixdown(FirIrConfig *config, FirBudget *budget, GString *warnings, GError **error);
