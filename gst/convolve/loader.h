/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* Turns a change of the properties into an IR: it reads the files, or reshapes the taps of the
 * newest IR that has not been refused. It keeps its watcher on the files of the latest load.
 *
 * Any thread may call it. Only fir_loader_run() and fir_loader_stop() take time. */
#pragma once

#include "gst/common/ir-properties.h"
#include "gst/common/watcher.h"

typedef enum {
    FIR_CHANGE_SHAPING = 1 << 0, /* a shaping property, alone */
    FIR_CHANGE_FILES = 1 << 1,   /* the watcher has seen them change */
    FIR_CHANGE_SOURCE = 1 << 2,  /* ir, ir-files or kernel */
} FirChange;

/* Zeroed, it asks for nothing. Release its source with fir_source_clear(). */
typedef struct {
    FirSource source;
    unsigned changes; /* FirChange */
} FirLoadRequest;

/* Adds a change to what a request asks already. `source` has the properties as they are now. */
void fir_load_request_add(FirLoadRequest *request, FirChange change, const FirSource *source);

typedef struct FirLoader FirLoader;

FirLoader *fir_loader_new(void);
void fir_loader_free(FirLoader *loader);

/* Valid as long as the loader is. */
FirWatcher *fir_loader_watcher(FirLoader *loader);

typedef struct {
    gboolean changed; /* the filter is to become `ir` */
    FirIr *ir;        /* a reference, or NULL for no filter */
    GError *error;    /* why the files were not loaded; the old taps may still have been reshaped */
    GError *warning;  /* what was odd about files that were */
} FirLoadResult;

/* All in the result is the caller's. */
FirLoadResult fir_loader_run(FirLoader *loader, const FirLoadRequest *request);

/* What became of an IR, or of NULL: it is on its way to the stream, it plays, or it never will. */
void fir_loader_note_offered(FirLoader *loader, FirIr *ir);
void fir_loader_note_playing(FirLoader *loader, FirIr *ir);
void fir_loader_note_refused(FirLoader *loader, const FirIr *ir);

/* Forgets all IRs, and waits for the watcher to stop. */
void fir_loader_stop(FirLoader *loader);
