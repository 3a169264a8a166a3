/* SPDX-License-Identifier: LGPL-2.1-or-later */
#include "dsp/core/arena.h"

#include <stdint.h>
#include <stdlib.h>
#include <string.h>

#include "dsp/core/alloc.h"
#include "dsp/core/memory-cap.h"
#include "dsp/core/system/system.h"

#if defined(__SANITIZE_ADDRESS__)
#define SANITIZED 1
#elif defined(__has_feature)
#define SANITIZED __has_feature(address_sanitizer)
#else
#define SANITIZED 0
#endif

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

static void keep(void *object)
{
    (void)object;
}

void fir_arena_reserve(FirArena *arena, size_t bytes)
{
    /* The address sanitizer sees an overrun only between allocations. */
    if (SANITIZED || bytes > SIZE_MAX / 4)
        return;

    /* Pages that are never handed out are never touched, and cost nothing. */
    const size_t alignment = bytes < FIR_HUGE_PAGE ? FIR_ALIGNMENT : FIR_HUGE_PAGE;
    const size_t size = fir_round_up(bytes + fir_min(bytes / 2, FIR_HUGE_PAGE), alignment);

    arena->region = fir_arena_adopt(
        arena, fir_alloc_allowed(size + alignment) ? fir_system_allocate(alignment, size) : NULL,
        fir_system_free);
    if (arena->region) {
        arena->region_bytes = size;
        fir_ask_for_huge_pages(arena->region, bytes);
    }
}

void *fir_arena_alloc(FirArena *arena, size_t count, size_t item_size)
{
    if (arena->failed)
        return NULL;
    if (!arena->region || count > arena->region_bytes / item_size)
        return fir_arena_adopt(arena, fir_alloc(count, item_size), fir_free);

    const size_t bytes = fir_round_up(count * item_size, FIR_ALIGNMENT);
    void *memory = memset(arena->region, 0, bytes);

    arena->region += bytes;
    arena->region_bytes -= bytes;
    return fir_arena_adopt(arena, memory, keep);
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
