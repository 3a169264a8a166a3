/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* Tells a leak from fragmentation, by the memory at the end of each stage of a long run. */
#pragma once

#include <stdbool.h>

#define SOAK_STAGES 10

typedef struct {
    double heap, resident; /* bytes */
} SoakMemory;

/* Call it with the element in the same state each time. It first waits for the worker thread to
 * free the filter that played before. */
SoakMemory soak_memory_now(void);

/* Aborts if the later stages need more than the earlier. In a run that is not `long_enough` the
 * allocators are still warming up, and this only says so. */
void soak_judge_growth(const SoakMemory stages[SOAK_STAGES], bool long_enough);
