/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* Memory for samples. Sizes follow the user's filter, so running out is an error, not an abort. */
#pragma once

#include <stdbool.h>
#include <stddef.h>

/* A cache line, and the widest vector. */
#define FIR_ALIGNMENT 64

#define FIR_HUGE_PAGE ((size_t)2 << 20)

/* `count` zeroed items on whole cache lines of their own, or NULL. Release with fir_free(). Every
 * page has been touched, so the audio path takes no page fault on it. */
void *fir_alloc(size_t count, size_t item_size);

/* Takes NULL too. On Windows free() cannot release aligned memory. */
void fir_free(void *memory);

/* A hint for a large block that is yet to be touched: page faults are most of the time that a long
 * filter takes to load and start. */
void fir_ask_for_huge_pages(void *memory, size_t bytes);

static inline size_t fir_divide_up(size_t value, size_t divisor)
{
    return (value + divisor - 1) / divisor;
}

static inline size_t fir_round_up(size_t value, size_t multiple)
{
    return fir_divide_up(value, multiple) * multiple;
}

static inline bool fir_is_power_of_two(size_t value)
{
    return value > 0 && (value & (value - 1)) == 0;
}

static inline size_t fir_min(size_t a, size_t b)
{
    return a < b ? a : b;
}

static inline size_t fir_max(size_t a, size_t b)
{
    return a > b ? a : b;
}
