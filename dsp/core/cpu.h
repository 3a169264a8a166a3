/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* Which instruction sets this build and this CPU have kernels for. */
#pragma once

#include <stdbool.h>

typedef enum {
    FIR_ISA_C,
    FIR_ISA_NEON,
    FIR_ISA_AVX,
    FIR_ISA_AVX2,
    FIR_ISA_AVX512,
    FIR_ISA_COUNT,
} FirIsa;

/* "c", "neon", "avx", "avx2" or "avx512". */
const char *fir_isa_name(FirIsa isa);

/* False, and *isa untouched, unless `name` is one of those, in any case. */
bool fir_isa_from_name(const char *name, FirIsa *isa);

bool fir_isa_available(FirIsa isa);

/* The best available set that does not come after `cap` in FirIsa. */
FirIsa fir_isa_best(FirIsa cap);
