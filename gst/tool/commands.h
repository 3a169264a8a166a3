/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* The four commands. Each returns FALSE on a failure, with `error` set unless it has already said
 * what failed. The number of files has been checked. */
#pragma once

#include "gst/tool/arguments.h"

gboolean fir_run_info(const FirArguments *arguments, GError **error);
gboolean fir_run_plot(const FirArguments *arguments, GError **error);
gboolean fir_run_export(const FirArguments *arguments, GError **error);
gboolean fir_run_render(const FirArguments *arguments, GError **error);
