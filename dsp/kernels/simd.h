/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* The vector type that kernels are written in. Each kernel source is compiled once for every
 * instruction set and precision; meson.build sets FIR_VARIANT, FIR_SAMPLE_BYTES and the -m flags.
 * Arithmetic goes through the functions here, and not through operators. */
#pragma once

#include <stdbool.h>
#include <stdint.h>
#include <string.h>

#define PASTE_(a, b) a##b
#define PASTE(a, b) PASTE_(a, b)

/* The name of a kernel in this variant: fir_direct_avx2_f32. */
#define KERNEL(name) PASTE(fir_##name##_, FIR_VARIANT)

/* With these two, loops over arrays of vectors turn into straight code on registers. */
#define INLINE static inline __attribute__((always_inline))
#ifdef __clang__
#define UNROLLED _Pragma("clang loop unroll(full)")
#else
#define UNROLLED _Pragma("GCC unroll 32")
#endif

#if FIR_SAMPLE_BYTES == 4
typedef float real;
typedef int32_t real_bits;
#define BY_PRECISION(f32, f64) f32
#else
typedef double real;
typedef int64_t real_bits;
#define BY_PRECISION(f32, f64) f64
#endif

#if defined(FIR_BUILD_avx512)
#include <immintrin.h>
#define VECTOR_BYTES 64
#define REGISTERS 32
#define FUSED_ADD BY_PRECISION(_mm512_fmadd_ps, _mm512_fmadd_pd)
#define FUSED_SUBTRACT BY_PRECISION(_mm512_fnmadd_ps, _mm512_fnmadd_pd)
#elif defined(FIR_BUILD_avx2)
#include <immintrin.h>
#define VECTOR_BYTES 32
#define REGISTERS 16
#define FUSED_ADD BY_PRECISION(_mm256_fmadd_ps, _mm256_fmadd_pd)
#define FUSED_SUBTRACT BY_PRECISION(_mm256_fnmadd_ps, _mm256_fnmadd_pd)
#elif defined(FIR_BUILD_avx)
#define VECTOR_BYTES 32
#define REGISTERS 16
#elif defined(FIR_BUILD_neon)
#include <arm_neon.h>
#define VECTOR_BYTES 16
#ifdef __aarch64__
#define REGISTERS 32
#else
#define REGISTERS 16
/* This NEON flushes denormals, so GCC computes an operator on vectors lane by lane instead. */
#define NEON32
#endif
#define FUSED_ADD(a, b, c) BY_PRECISION(vfmaq_f32, vfmaq_f64)(c, a, b)
#define FUSED_SUBTRACT(a, b, c) BY_PRECISION(vfmsq_f32, vfmsq_f64)(c, a, b)
#else
/* Portable C: the compiler makes of these vectors what the baseline of the target allows. */
#define VECTOR_BYTES 16
#define REGISTERS 16
#endif

/* A literal, because EACH_LANE pastes it. */
#if VECTOR_BYTES / FIR_SAMPLE_BYTES == 16
#define LANES 16
#elif VECTOR_BYTES / FIR_SAMPLE_BYTES == 8
#define LANES 8
#elif VECTOR_BYTES / FIR_SAMPLE_BYTES == 4
#define LANES 4
#else
#define LANES 2
#endif

typedef real vec __attribute__((vector_size(VECTOR_BYTES)));
typedef real_bits vec_bits __attribute__((vector_size(VECTOR_BYTES)));
typedef vec vec_unaligned __attribute__((aligned(sizeof(real))));

/* f(0, ...), f(1, ...) and so on for every lane. */
#define EACH_LANE(f, ...) PASTE(LANES_, LANES)(f, 0, __VA_ARGS__)
#define LANES_2(f, at, ...) f((at), __VA_ARGS__), f((at) + 1, __VA_ARGS__)
#define LANES_4(f, at, ...) LANES_2(f, at, __VA_ARGS__), LANES_2(f, (at) + 2, __VA_ARGS__)
#define LANES_8(f, at, ...) LANES_4(f, at, __VA_ARGS__), LANES_4(f, (at) + 4, __VA_ARGS__)
#define LANES_16(f, at, ...) LANES_8(f, at, __VA_ARGS__), LANES_8(f, (at) + 8, __VA_ARGS__)

/* Lane l of the result is lane index(l, ...) of a and b laid end to end; index is constant. */
#ifdef __clang__
#define VEC_SHUFFLE(a, b, index, ...) __builtin_shufflevector(a, b, EACH_LANE(index, __VA_ARGS__))
#else
#define VEC_SHUFFLE(a, b, index, ...)                                                              \
    __builtin_shuffle(a, b, (vec_bits){EACH_LANE(index, __VA_ARGS__)})
#endif

/* Indices for VEC_SHUFFLE. In each `span` lanes, a zip takes `run` lanes from a and b in turn, out
 * of the span's lower (0) or upper (1) half. An unzip takes the even (0) or odd (1) lanes. */
#define ZIP(l, run, span, half)                                                                    \
    ((l) / (span) * (span) + (half) * (span) / 2 + (l) % (span) / (2 * (run)) * (run) +            \
     (l) % (run) + (l) / (run) % 2 * LANES)
#define UNZIP(l, odd) (2 * (l) + (odd))

INLINE vec vec_load(const real *from)
{
    return *(const vec_unaligned *)from;
}

/* For a vector that is used several times. GCC would fold a plain load into each use, and so repeat
 * it. */
INLINE vec vec_load_once(const real *from)
{
    vec value = vec_load(from);

#if defined(__x86_64__) && !defined(__clang__)
    __asm__("" : "+v"(value));
#endif
    return value;
}

INLINE void vec_store(real *to, vec value)
{
    *(vec_unaligned *)to = value;
}

#define SAME(l, value) value
INLINE vec vec_splat(real value)
{
    return (vec){EACH_LANE(SAME, value)};
}

INLINE vec vec_add(vec a, vec b)
{
#ifdef NEON32
    return vaddq_f32(a, b);
#else
    return a + b;
#endif
}

INLINE vec vec_subtract(vec a, vec b)
{
#ifdef NEON32
    return vsubq_f32(a, b);
#else
    return a - b;
#endif
}

INLINE vec vec_multiply(vec a, vec b)
{
#ifdef NEON32
    return vmulq_f32(a, b);
#else
    return a * b;
#endif
}

/* A comparison sets all bits of the lanes in which it holds. GCC 12 takes even NEON's intrinsics
 * for these lane by lane. */
INLINE vec_bits vec_greater(vec a, vec b)
{
#ifdef NEON32
    __asm__("vcgt.f32 %q0, %q1, %q2" : "=w"(a) : "w"(a), "w"(b));
    return (vec_bits)a;
#else
    return (vec_bits)(a > b);
#endif
}

INLINE vec_bits vec_at_least(vec a, vec b)
{
#ifdef NEON32
    __asm__("vcge.f32 %q0, %q1, %q2" : "=w"(a) : "w"(a), "w"(b));
    return (vec_bits)a;
#else
    return (vec_bits)(a >= b);
#endif
}

/* c + a * b */
INLINE vec vec_multiply_add(vec a, vec b, vec c)
{
#ifdef FUSED_ADD
    return FUSED_ADD(a, b, c);
#else
    return c + a * b;
#endif
}

/* c - a * b */
INLINE vec vec_multiply_subtract(vec a, vec b, vec c)
{
#ifdef FUSED_SUBTRACT
    return FUSED_SUBTRACT(a, b, c);
#else
    return c - a * b;
#endif
}

INLINE vec vec_abs(vec v)
{
    return (vec)((vec_bits)v & ~(vec_bits)vec_splat((real)-0.0));
}

INLINE vec vec_max(vec a, vec b)
{
    const vec_bits take_a = vec_greater(a, b);

    return (vec)(((vec_bits)a & take_a) | ((vec_bits)b & ~take_a));
}

#define PARTNER(l, distance) (((l) ^ (distance)) % LANES)
INLINE real vec_sum(vec v)
{
    if (LANES > 8)
        v = vec_add(v, VEC_SHUFFLE(v, v, PARTNER, 8));
    if (LANES > 4)
        v = vec_add(v, VEC_SHUFFLE(v, v, PARTNER, 4));
    if (LANES > 2)
        v = vec_add(v, VEC_SHUFFLE(v, v, PARTNER, 2));
    return v[0] + v[1];
}

/* LANES complex numbers. In memory the real parts come first, then the imaginary ones. */
typedef struct {
    vec re;
    vec im;
} cvec;

INLINE cvec cvec_load(const real *from)
{
    return (cvec){vec_load_once(from), vec_load_once(from + LANES)};
}

INLINE void cvec_store(real *to, cvec value)
{
    vec_store(to, value.re);
    vec_store(to + LANES, value.im);
}

INLINE cvec cvec_add(cvec a, cvec b)
{
    return (cvec){vec_add(a.re, b.re), vec_add(a.im, b.im)};
}

INLINE cvec cvec_subtract(cvec a, cvec b)
{
    return (cvec){vec_subtract(a.re, b.re), vec_subtract(a.im, b.im)};
}

INLINE cvec cvec_multiply(cvec a, cvec b)
{
    return (cvec){vec_multiply_subtract(a.im, b.im, vec_multiply(a.re, b.re)),
                  vec_multiply_add(a.re, b.im, vec_multiply(a.im, b.re))};
}

/* a times the conjugate of b */
INLINE cvec cvec_multiply_conjugate(cvec a, cvec b)
{
    return (cvec){vec_multiply_add(a.im, b.im, vec_multiply(a.re, b.re)),
                  vec_multiply_subtract(a.re, b.im, vec_multiply(a.im, b.re))};
}

/* c + a * b */
INLINE cvec cvec_multiply_add(cvec a, cvec b, cvec c)
{
    return (cvec){vec_multiply_subtract(a.im, b.im, vec_multiply_add(a.re, b.re, c.re)),
                  vec_multiply_add(a.re, b.im, vec_multiply_add(a.im, b.re, c.im))};
}
