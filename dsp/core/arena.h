/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* Owns the many arrays of one convolver, so that they are checked, zeroed and freed together. */
#pragma once

#include <stdbool.h>
#include <stddef.h>

typedef struct FirArenaItem FirArenaItem;

/* All zeros is an empty arena. */
typedef struct {
    FirArenaItem *items;
    char *region; /* what is left of the reserved memory */
    size_t region_bytes;
    bool failed; /* memory ran short; every request since has given NULL */
} FirArena;

/* Sets aside one region for the requests to come, of which at least `bytes` are certain. Side by
 * side they share huge pages, which spares the audio path most of its address translations. */
void fir_arena_reserve(FirArena *arena, size_t bytes);

/* As fir_alloc(). */
void *fir_arena_alloc(FirArena *arena, size_t count, size_t item_size);

/* The same, for memory that fir_arena_zero_state() is to wipe. */
void *fir_arena_alloc_state(FirArena *arena, size_t count, size_t item_size);

/* Hands over an object from elsewhere and returns it. NULL counts as a failed request. */
void *fir_arena_adopt(FirArena *arena, void *object, void (*release)(void *));

void fir_arena_zero_state(FirArena *arena);

void fir_arena_clear(FirArena *arena);
