/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* The configuration formats. Each can tell its own text, and parse it into a FirIrConfig. */
#pragma once

#include "gst/ir/config/config.h"
#include "gst/ir/io/lines.h"

gboolean fir_convolver_cfg_detect(FirLines *lines);
gboolean fir_convolver_cfg_parse(FirLines *lines, FirIrConfig *config, GError **error);

gboolean fir_jconvolver_detect(FirLines *lines);
gboolean fir_jconvolver_parse(FirLines *lines, FirIrConfig *config, GError **error);
