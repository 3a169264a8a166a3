/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* Finds the files that a configuration names, which was often written on another machine. */
#pragma once

/* The path of `name`, or NULL; release it with g_free(). Looks in `directory` (unless NULL), which
 * like `name` may be relative to the configuration; then relative to the configuration; then for
 * the base name beside it, at last in any letter case. */
char *fir_locate(const char *config_path, const char *directory, const char *name);
