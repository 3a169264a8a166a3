/* SPDX-License-Identifier: LGPL-2.1-or-later */
#include "dsp/core/alloc.h"

#include <stdint.h>
#include <string.h>

#include "dsp/core/memory-cap.h"
#include "dsp/core/system/system.h"

void fir_ask_for_huge_pages(void *memory, size_t bytes)
{
    const size_t before = -(uintptr_t)memory % FIR_HUGE_PAGE;

    if (bytes >= before + FIR_HUGE_PAGE) {
        fir_system_advise_huge_pages((char *)memory + before,
                                     (bytes - before) / FIR_HUGE_PAGE * FIR_HUGE_PAGE);
    }
}

void *fir_alloc(size_t count, size_t item_size)
{
    if (item_size && count > SIZE_MAX / 2 / item_size)
        return NULL;

    size_t bytes = fir_round_up(fir_max(count * item_size, 1), FIR_ALIGNMENT);
    void *memory = fir_alloc_allowed(bytes) ? fir_system_allocate(FIR_ALIGNMENT, bytes) : NULL;

    if (!memory)
        return NULL;
    fir_ask_for_huge_pages(memory, bytes);
    return memset(memory, 0, bytes);
}

void fir_free(void *memory)
{
    fir_system_free(memory);
}
