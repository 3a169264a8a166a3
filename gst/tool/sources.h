/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* What a command reads: the filter, and the set of files that it must not write to. */
#pragma once

#include "gst/ir/ir.h"

/* Loads the filter that the element's properties name, and says its warnings. Naming none is a
 * usage error. */
FirIr *fir_load_named_ir(GstElement *element, GError **error);

typedef struct FirSources FirSources;

/* Starts with every file that `ir` was read from. */
FirSources *fir_sources_new(const FirIr *ir);
void fir_sources_add(FirSources *sources, const char *path);
void fir_sources_free(FirSources *sources);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(FirSources, fir_sources_free)

/* Fails, naming it, if `path` is one of the files under any name. */
gboolean fir_sources_check_output(const FirSources *sources, const char *path, GError **error);
