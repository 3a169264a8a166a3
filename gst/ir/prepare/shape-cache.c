/* SPDX-License-Identifier: LGPL-2.1-or-later */
#include "gst/ir/prepare/shape-cache.h"

#include "gst/ir/prepare/shape.h"

typedef struct {
    FirResponse *response;
    gint64 start;
    GstClockTime duration;
    int rate;
    FirResponse *shaped;
} Entry;

struct FirShapeCache {
    GMutex lock; /* never held while shaping */
    Entry entry;
};

FirShapeCache *fir_shape_cache_new(void)
{
    FirShapeCache *cache = g_new0(FirShapeCache, 1);

    g_mutex_init(&cache->lock);
    return cache;
}

/* Takes the entry's references. */
static void store(FirShapeCache *cache, Entry entry)
{
    g_mutex_lock(&cache->lock);

    Entry replaced = cache->entry;

    cache->entry = entry;
    g_mutex_unlock(&cache->lock);
    g_clear_pointer(&replaced.response, fir_response_unref);
    g_clear_pointer(&replaced.shaped, fir_response_unref);
}

void fir_shape_cache_free(FirShapeCache *cache)
{
    store(cache, (Entry){0});
    g_mutex_clear(&cache->lock);
    g_free(cache);
}

static FirResponse *look_up(FirShapeCache *cache, const Entry *wanted)
{
    const Entry *entry = &cache->entry;
    FirResponse *found = NULL;

    g_mutex_lock(&cache->lock);
    if (entry->response == wanted->response && entry->start == wanted->start &&
        entry->duration == wanted->duration && entry->rate == wanted->rate)
        found = fir_response_ref(entry->shaped);
    g_mutex_unlock(&cache->lock);
    return found;
}

FirResponse *fir_shape_cached(FirShapeCache *cache, FirResponse *response,
                              const FirIrShaping *shaping, int stream_rate, GError **error)
{
    if (shaping->phase != FIR_PHASE_MINIMUM)
        return fir_shape(response, shaping, stream_rate, error);

    Entry entry = {response, shaping->start, shaping->duration,
                   response->rate ? response->rate : stream_rate, NULL};
    FirResponse *shaped = look_up(cache, &entry);

    if (!shaped && (shaped = fir_shape(response, shaping, stream_rate, error))) {
        entry.response = fir_response_ref(response);
        entry.shaped = fir_response_ref(shaped);
        store(cache, entry);
    }
    return shaped;
}
