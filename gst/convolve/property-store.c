/* SPDX-License-Identifier: LGPL-2.1-or-later */
#include "gst/convolve/property-store.h"

void fir_property_store_init(FirPropertyStore *store)
{
    g_mutex_init(&store->lock);
    fir_settings_init(&store->settings);
}

void fir_property_store_clear(FirPropertyStore *store)
{
    fir_source_clear(&store->settings.source);
    g_mutex_clear(&store->lock);
}

static void files_changed(gpointer data)
{
    FirPropertyStore *store = data;

    g_mutex_lock(&store->lock);
    /* A source that is yet to be committed will be loaded anyway. */
    if (store->worker && !(store->changes & FIR_CHANGE_SOURCE))
        fir_worker_request(store->worker, FIR_CHANGE_FILES, &store->settings.source);
    g_mutex_unlock(&store->lock);
}

/* These three are called with the lock held. */

static void update_watcher(FirPropertyStore *store)
{
    if (store->worker)
        fir_watcher_set_callback(fir_loader_watcher(fir_worker_loader(store->worker)),
                                 store->settings.watch ? files_changed : NULL, store);
}

static void commit(FirPropertyStore *store)
{
    if (!store->worker || !store->changes)
        return;
    /* Shaping that came with a source is meant for that source, and not for the old one. */
    fir_worker_request(store->worker,
                       store->changes & FIR_CHANGE_SOURCE ? FIR_CHANGE_SOURCE : FIR_CHANGE_SHAPING,
                       &store->settings.source);
    store->changes = 0;
}

static gboolean set(FirPropertyStore *store, FirProperty property, const GValue *value)
{
    const FirSourceKind kind = fir_property_source_kind(property);
    const FirIrShaping before = store->settings.source.options.shaping;

    if (kind != FIR_SOURCE_NONE && (!store->worker || store->restoring) &&
        fir_source_is_bystander(&store->settings.source, kind, value))
        return TRUE;
    if (!fir_settings_set(&store->settings, property, value))
        return FALSE;
    if (kind != FIR_SOURCE_NONE)
        store->changes |= FIR_CHANGE_SOURCE;
    if (!fir_ir_shaping_equal(&before, &store->settings.source.options.shaping))
        store->changes |= FIR_CHANGE_SHAPING;
    if (property == FIR_PROP_WATCH)
        update_watcher(store);
    return TRUE;
}

gboolean fir_property_store_set(FirPropertyStore *store, FirProperty property, const GValue *value)
{
    g_mutex_lock(&store->lock);

    gboolean known = set(store, property, value);

    g_mutex_unlock(&store->lock);
    return known;
}

gboolean fir_property_store_get(FirPropertyStore *store, FirProperty property, GValue *value)
{
    g_mutex_lock(&store->lock);

    gboolean known = fir_settings_get(&store->settings, property, value);

    g_mutex_unlock(&store->lock);
    return known;
}

void fir_property_store_commit(FirPropertyStore *store)
{
    g_mutex_lock(&store->lock);
    commit(store);
    g_mutex_unlock(&store->lock);
}

void fir_property_store_begin_restoring(FirPropertyStore *store)
{
    g_mutex_lock(&store->lock);
    store->restoring++;
    g_mutex_unlock(&store->lock);
}

void fir_property_store_end_restoring(FirPropertyStore *store)
{
    g_mutex_lock(&store->lock);
    g_assert(store->restoring > 0);
    store->restoring--;
    g_mutex_unlock(&store->lock);
}

FirSettings fir_property_store_snapshot(FirPropertyStore *store)
{
    g_mutex_lock(&store->lock);

    FirSettings settings = store->settings;

    g_mutex_unlock(&store->lock);
    settings.source = (FirSource){.options = settings.source.options};
    return settings;
}

FirSource fir_property_store_source(FirPropertyStore *store)
{
    g_mutex_lock(&store->lock);

    FirSource source = fir_source_copy(&store->settings.source);

    g_mutex_unlock(&store->lock);
    return source;
}

FirLoadResult fir_property_store_follow(FirPropertyStore *store, FirWorker *worker)
{
    FirLoadRequest request = {0};

    /* A change during the load has to wait for it, since it may be to reshape its taps. */
    g_mutex_lock(&store->lock);
    fir_load_request_add(&request, FIR_CHANGE_SOURCE, &store->settings.source);
    store->changes = 0;
    store->worker = NULL;
    g_mutex_unlock(&store->lock);

    FirLoadResult result = fir_loader_run(fir_worker_loader(worker), &request);

    fir_source_clear(&request.source);
    if (result.changed)
        fir_loader_note_offered(fir_worker_loader(worker), result.ir);
    g_mutex_lock(&store->lock);
    store->worker = worker;
    commit(store);
    update_watcher(store);
    g_mutex_unlock(&store->lock);
    return result;
}

void fir_property_store_unfollow(FirPropertyStore *store)
{
    g_mutex_lock(&store->lock);
    store->worker = NULL;
    g_mutex_unlock(&store->lock);
}
