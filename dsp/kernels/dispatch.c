/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* Chooses among the tables at run time. Compiled for the baseline, like all outside a variant. */
#include "dsp/kernels/kernels.h"

#include <strings.h>

#ifdef HAVE_NEON32
#include <sys/auxv.h>
#endif

#define DECLARE_TABLES(isa) extern const FirKernels fir_kernels_##isa##_f32, fir_kernels_##isa##_f64
#define TABLES(isa) [FIR_F32] = &fir_kernels_##isa##_f32, [FIR_F64] = &fir_kernels_##isa##_f64

DECLARE_TABLES(c);
DECLARE_TABLES(neon);
DECLARE_TABLES(avx);
DECLARE_TABLES(avx2);
DECLARE_TABLES(avx512);

static const FirKernels *const tables[FIR_ISA_COUNT][2] = {
    [FIR_ISA_C] = {TABLES(c)},
#if defined(__aarch64__)
    [FIR_ISA_NEON] = {TABLES(neon)},
#elif defined(HAVE_NEON32)
    /* This NEON has no double precision. */
    [FIR_ISA_NEON] = {[FIR_F32] = &fir_kernels_neon_f32, [FIR_F64] = &fir_kernels_c_f64},
#elif defined(__x86_64__)
    [FIR_ISA_AVX] = {TABLES(avx)},
    [FIR_ISA_AVX2] = {TABLES(avx2)},
    [FIR_ISA_AVX512] = {TABLES(avx512)},
#endif
};

static const char *const names[FIR_ISA_COUNT] = {
    [FIR_ISA_C] = "c",       [FIR_ISA_NEON] = "neon",     [FIR_ISA_AVX] = "avx",
    [FIR_ISA_AVX2] = "avx2", [FIR_ISA_AVX512] = "avx512",
};

const FirKernels *fir_kernels(FirIsa isa, FirPrecision precision)
{
    return tables[isa][precision];
}

const char *fir_isa_name(FirIsa isa)
{
    return names[isa];
}

bool fir_isa_from_name(const char *name, FirIsa *isa)
{
    for (FirIsa each = 0; each < FIR_ISA_COUNT; each++) {
        if (strcasecmp(name, names[each]) == 0) {
            *isa = each;
            return true;
        }
    }
    return false;
}

bool fir_isa_available(FirIsa isa)
{
    switch (isa) {
#ifdef __x86_64__
    /* These also ask whether the operating system saves the registers. */
    case FIR_ISA_AVX:
        return __builtin_cpu_supports("avx");
    case FIR_ISA_AVX2:
        return __builtin_cpu_supports("avx2") && __builtin_cpu_supports("fma");
    case FIR_ISA_AVX512:
        return __builtin_cpu_supports("avx512f");
#elif defined(HAVE_NEON32)
    /* Linux's bits for NEON and for VFPv4, which brings the fused multiply-add. */
    case FIR_ISA_NEON:
        return (getauxval(AT_HWCAP) & 1u << 12) && (getauxval(AT_HWCAP) & 1u << 16);
#endif
    default:
        return tables[isa][FIR_F32] != NULL;
    }
}

FirIsa fir_isa_best(FirIsa cap)
{
    while (cap > FIR_ISA_C && !fir_isa_available(cap))
        cap--;
    return cap;
}
