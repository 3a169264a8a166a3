/* SPDX-License-Identifier: LGPL-2.1-or-later */
#include "dsp/core/memory-cap.h"

#include "dsp/core/system/system.h"

#define RESERVE ((size_t)4 << 20)

bool fir_alloc_allowed(size_t bytes)
{
    const size_t left = fir_system_memory_left();

    return left == SIZE_MAX || (left >= RESERVE && bytes <= left - RESERVE);
}
