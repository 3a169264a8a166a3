/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* A standing pool of threads that share out the tasks of one caller. */
#pragma once

#include <stdbool.h>
#include <stddef.h>

typedef struct FirPool FirPool;

/* `thread` is below fir_pool_threads(), and differs among tasks that run at the same time. */
typedef void (*FirTask)(void *context, size_t index, unsigned thread);

/* `threads` counts the caller, so threads - 1 are started. NULL if that is none, or if none could
 * be started. Every function here takes NULL as the pool of the caller alone. */
FirPool *fir_pool_new(unsigned threads);

void fir_pool_free(FirPool *pool);

unsigned fir_pool_threads(const FirPool *pool);

/* `pool` if work that takes one thread about `nanoseconds` repays waking the others, else NULL. */
FirPool *fir_pool_if_worthwhile(FirPool *pool, double nanoseconds);

/* The same for one of several runs in a row, between which the threads stay awake. */
FirPool *fir_pool_if_worth_sharing(FirPool *pool, double nanoseconds);

/* Runs `task` for each index below `count` and returns when all are done. The caller works
 * too; the others run with denormals flushed. One caller at a time. Allocates nothing. */
void fir_pool_run(FirPool *pool, size_t count, FirTask task, void *context);
