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

gboolean fir_property_store_set(FirPropertyStore *store, FirProperty property, const GValue *value)
{
    g_mutex_lock(&store->lock);

    gboolean known = fir_settings_set(&store->settings, property, value);

    store->source_changed |=
        property == FIR_PROP_IR || property == FIR_PROP_IR_FILES || property == FIR_PROP_KERNEL;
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
    if (store->source_changed && store->worker)
        fir_worker_request(store->worker, &store->settings.source);
    store->source_changed = FALSE;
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

FirSource fir_property_store_follow(FirPropertyStore *store, FirWorker *worker)
{
    g_mutex_lock(&store->lock);

    FirSource source = fir_source_copy(&store->settings.source);

    store->source_changed = FALSE;
    store->worker = worker;
    g_mutex_unlock(&store->lock);
    return source;
}

void fir_property_store_unfollow(FirPropertyStore *store)
{
    g_mutex_lock(&store->lock);
    store->worker = NULL;
    g_mutex_unlock(&store->lock);
}
