/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* One file that a user names or a set holds: a configuration, or a file of formats/. */
#pragma once

#include "gst/ir/config/config.h"
#include "gst/ir/formats/format.h"

typedef struct {
    char *path;
    const FirConfigFormat *config; /* or NULL */
    FirFileInfo info;              /* if it is no configuration */
    int rate;                      /* unless 0, this stands in for `ir-rate` */
    FirResponse *response;         /* once it is loaded */
} FirEntry;

/* An empty array of FirEntry, which owns their paths and responses. */
GArray *fir_entries_new(void);

/* Appends an entry, and returns it. It moves when the next is appended. */
FirEntry *fir_entries_add(GArray *entries, const char *path);

/* Sets *config to the format of the configuration that `input` is, or to NULL. */
gboolean fir_entry_find_config(const FirLoad *load, const FirInput *input,
                               const FirConfigFormat **config, GError **error);

/* Finds the entry's format and, unless it is a configuration, claims its taps from the budget. */
gboolean fir_entry_probe(FirLoad *load, FirEntry *entry, GError **error);

/* Sets the response of a probed entry, unless it has one. Taps that state no rate get `ir-rate`. */
gboolean fir_entry_load(FirLoad *load, FirEntry *entry, GError **error);
