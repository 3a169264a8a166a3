/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* The values of an element's properties, shared between the application and the streaming thread.
 * Any thread may call it. While the element runs, a change of the filter's properties or of its
 * watched files becomes a request to the worker. */
#pragma once

#include "gst/convolve/properties.h"
#include "gst/convolve/worker.h"

typedef struct {
    FirSettings settings; /* its atomic fields may be read without the lock */
    GMutex lock;
    unsigned changes;   /* FirChange, yet to be requested */
    unsigned restoring; /* presets that are being loaded */
    FirWorker *worker;  /* while it takes requests */
} FirPropertyStore;

void fir_property_store_init(FirPropertyStore *store);
void fir_property_store_clear(FirPropertyStore *store);

/* Both are false for a property that is no setting. */
gboolean fir_property_store_set(FirPropertyStore *store, FirProperty property, const GValue *value);
gboolean fir_property_store_get(FirPropertyStore *store, FirProperty property, GValue *value);

/* Requests what has changed. Call it once all properties of one call are set. */
void fir_property_store_commit(FirPropertyStore *store);

/* Between these two, as before the start, all properties may be restored in any order: the empty
 * value of a source that does not hold leaves the filter alone. */
void fir_property_store_begin_restoring(FirPropertyStore *store);
void fir_property_store_end_restoring(FirPropertyStore *store);

/* The settings as they are, with a source that names nothing. There is nothing to release. */
FirSettings fir_property_store_snapshot(FirPropertyStore *store);

/* A copy of the source, for the caller to clear. */
FirSource fir_property_store_source(FirPropertyStore *store);

/* Loads the source on this thread, as the IR that plays. Later changes go to `worker`. */
FirLoadResult fir_property_store_follow(FirPropertyStore *store, FirWorker *worker);
void fir_property_store_unfollow(FirPropertyStore *store);
