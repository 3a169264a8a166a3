/* SPDX-License-Identifier: LGPL-2.1-or-later */
#include "dsp/core/arena.h"

#include <stdlib.h>
#include <string.h>

#include "dsp/core/alloc.h"

struct FirArenaItem {
    FirArenaItem *next;
    void *object;
    void (*release)(void *);
    size_t state_bytes;
};

void *fir_arena_adopt(FirArena *arena, void *object, void (*release)(void *))
{
    FirArenaItem *item = object && !arena->failed ? malloc(sizeof *item) : NULL;

    if (!item) {
        if (object)
            release(object);
        arena->failed = true;
        return NULL;
    }
    *item = (FirArenaItem){arena->items, object, release, 0};
    arena->items = item;
    return object;
}

void *fir_arena_alloc(FirArena *arena, size_t count, size_t item_size)
{
    return arena->failed ? NULL : fir_arena_adopt(arena, fir_alloc(count, item_size), free);
}

void *fir_arena_alloc_state(FirArena *arena, size_t count, size_t item_size)
{
    void *memory = fir_arena_alloc(arena, count, item_size);

    if (memory)
        arena->items->state_bytes = count * item_size;
    return memory;
}

void fir_arena_zero_state(FirArena *arena)
{
    for (FirArenaItem *item = arena->items; item; item = item->next)
        memset(item->object, 0, item->state_bytes);
}

void fir_arena_clear(FirArena *arena)
{
    while (arena->items) {
        FirArenaItem *item = arena->items;
        arena->items = item->next;
        item->release(item->object);
        free(item);
    }
}
