/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* Finds the files that a configuration names, which was often written on another machine. */
#pragma once

#include "gst/ir/io/load-context.h"

/* The path of `name`, or NULL; release it with g_free(). Backslashes count as slashes. The places
 * are, in order:
 *
 *  1. `directory`, unless NULL, which like `name` may be relative to the configuration;
 *  2. relative to the configuration;
 *  3. the base name beside the configuration;
 *  4. the last folders of `name` with its base name, beside the configuration or beside its folder;
 *     so /home/pi/coeffs/left.raw is found in ../coeffs. This step ignores letter case.
 *
 * A configuration in an archive finds only files in that archive. */
char *fir_locate(FirLoad *load, const char *config_path, const char *directory, const char *name);
