/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* A set: a ZIP archive or a folder that holds one filter, maybe for several rates and in a file for
 * each channel. */
#pragma once

#include "gst/ir/entry.h"

/* Appends to `entries` the files that make the set's filter, probed, with the channels of each rate
 * in order. They are its configurations if it has any; else its sound files; else a SOFA file; else
 * its files without a header. Where they make no single filter, the error lists them. */
gboolean fir_set_probe(FirLoad *load, const char *path, GArray *entries, GError **error);
