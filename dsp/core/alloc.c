/* SPDX-License-Identifier: LGPL-2.1-or-later */
#include "dsp/core/alloc.h"

#include <stdint.h>
#include <stdlib.h>
#include <string.h>
#include <sys/mman.h>

#include "dsp/core/memory-cap.h"

#define HUGE_PAGE ((uintptr_t)2 << 20)

void fir_ask_for_huge_pages(void *memory, size_t bytes)
{
#ifdef MADV_HUGEPAGE
    const size_t before = -(uintptr_t)memory % HUGE_PAGE;

    if (bytes >= before + HUGE_PAGE)
        madvise((char *)memory + before, (bytes - before) / HUGE_PAGE * HUGE_PAGE, MADV_HUGEPAGE);
#else
    (void)memory;
    (void)bytes;
#endif
}

void *fir_alloc(size_t count, size_t item_size)
{
    if (item_size && count > SIZE_MAX / 2 / item_size)
        return NULL;

    size_t bytes = fir_round_up(fir_max(count * item_size, 1), FIR_ALIGNMENT);
    void *memory = fir_alloc_allowed(bytes) ? aligned_alloc(FIR_ALIGNMENT, bytes) : NULL;

    if (!memory)
        return NULL;
    fir_ask_for_huge_pages(memory, bytes);
    return memset(memory, 0, bytes);
}

void fir_free(void *memory)
{
    free(memory);
}
