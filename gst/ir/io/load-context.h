/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* The state of one load: its settings, and what it has opened so far. One thread uses it. */
#pragma once

#include "gst/ir/io/stamp.h"
#include "gst/ir/model/encoding.h"
#include "gst/ir/model/limits.h"

#define FIR_IR_RATE_FROM_NAME (-1)

typedef struct {
    FirIrFormat format;
    int rate;              /* of taps that state none: Hz, 0 or FIR_IR_RATE_FROM_NAME */
    gboolean allow_floats; /* a response may keep its taps as floats, where that is exact */
    FirBudget budget;
    GString *warnings;
    gboolean cut_short; /* a file ended before its header says, as one that is being written does */
    /* FirFileStamp: each file, archive and folder on disk that was read or missed, as it was before
     * it was read. It is valid after a failure too; g_array_ref() keeps it. */
    GArray *sources;

    GHashTable *opened;  /* the path of each input, archives' members too */
    GPtrArray *archives; /* FirArchive */
} FirLoad;

void fir_load_init(FirLoad *load, FirIrFormat format, int rate);
void fir_load_clear(FirLoad *load);
G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(FirLoad, fir_load_clear)

/* Adds `path` to the sources, as an absolute one, unless it is among them. */
void fir_load_note_source(FirLoad *load, const char *path);
