/* SPDX-License-Identifier: LGPL-2.1-or-later */
#include "dsp/core/denormals.h"

#if defined(__SSE2__)
#include <xmmintrin.h>

/* Flush-to-zero and denormals-are-zero. */
#define FLUSH_BITS 0x8040u

static FirFloatMode get_mode(void)
{
    return _mm_getcsr();
}

static void set_mode(FirFloatMode mode)
{
    _mm_setcsr((unsigned)mode);
}

#elif defined(__aarch64__)
#define FLUSH_BITS (1u << 24)

static FirFloatMode get_mode(void)
{
    FirFloatMode mode;

    __asm__ volatile("mrs %0, fpcr" : "=r"(mode));
    return mode;
}

static void set_mode(FirFloatMode mode)
{
    __asm__ volatile("msr fpcr, %0" : : "r"(mode));
}

#elif defined(__arm__) && defined(__ARM_FP)
#define FLUSH_BITS (1u << 24)

static FirFloatMode get_mode(void)
{
    uint32_t mode;

    __asm__ volatile("vmrs %0, fpscr" : "=r"(mode));
    return mode;
}

static void set_mode(FirFloatMode mode)
{
    __asm__ volatile("vmsr fpscr, %0" : : "r"((uint32_t)mode));
}

#else
/* Denormals stay: slower, perhaps, but right. */
#define FLUSH_BITS 0u

static FirFloatMode get_mode(void)
{
    return 0;
}

static void set_mode(FirFloatMode mode)
{
    (void)mode;
}
#endif

/* Reading and writing the mode stall the pipeline, so neither is done without need. */
FirFloatMode fir_float_mode_flush_denormals(void)
{
    FirFloatMode mode = get_mode();

    if ((mode & FLUSH_BITS) != FLUSH_BITS)
        set_mode(mode | FLUSH_BITS);
    return mode;
}

void fir_float_mode_restore(FirFloatMode mode)
{
    if ((mode & FLUSH_BITS) != FLUSH_BITS)
        set_mode(mode);
}
