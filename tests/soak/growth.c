/* SPDX-License-Identifier: LGPL-2.1-or-later */
#include "tests/soak/growth.h"

#include <glib.h>
#include <math.h>

#include "tests/bench/process.h"

/* A leak of malloc's smallest block with each of 4000 changes is twice the heap's allowance. */
#define HEAP_ALLOWANCE 65536
#define RESIDENT_ALLOWANCE 8e6

SoakMemory soak_memory_now(void)
{
    g_usleep(50000);
    double resident = bench_resident();
    return (SoakMemory){bench_heap(), resident};
}

/* Fragments come and go, while a leak raises the least. */
static SoakMemory least_of(const SoakMemory *stages, size_t count)
{
    SoakMemory least = stages[0];
    for (size_t i = 1; i < count; i++) {
        least.heap = fmin(least.heap, stages[i].heap);
        least.resident = fmin(least.resident, stages[i].resident);
    }
    return least;
}

void soak_judge_growth(const SoakMemory stages[SOAK_STAGES], bool long_enough)
{
    if (!long_enough) {
        g_print("Too short a run to judge its memory.\n");
        return;
    }
    /* In the first stage, caches are still filling. */
    SoakMemory early = least_of(stages + 1, SOAK_STAGES / 2 - 1);
    SoakMemory late = least_of(stages + SOAK_STAGES / 2, SOAK_STAGES / 2);
    g_assert_cmpfloat(late.heap - early.heap, <, HEAP_ALLOWANCE);
    g_assert_cmpfloat(late.resident - early.resident, <, RESIDENT_ALLOWANCE);
}
