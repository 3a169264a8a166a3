/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* The bank's kernels of the variant being compiled, and their arithmetic on vectors of (real,
 * imaginary) pairs. bank.h says what each kernel does. */
#pragma once

#include "dsp/kernels/variant.h"

void KERNEL(from_integers)(float *to, const void *from, FirBankFormat format, size_t count);
void KERNEL(four_step)(float *out, const float *in, float *work, const FirFourStep *plan,
                       bool inverse);
void KERNEL(mirror)(float *spectrum, size_t length);
void KERNEL(fold)(float *sums, const float *spectra, size_t stride, size_t count,
                  const FirFold *fold);
void KERNEL(add_weighted)(float *sums, const float *bins, const float *gains, size_t count);
void KERNEL(mix)(float *to, const float *from, const float *phasors, const double first[2],
                 const double stride[2], size_t count);
void KERNEL(decimate)(float *out, const float *in, const float *taps, size_t length, size_t factor,
                      size_t count);
void KERNEL(interpolate)(float *out, const float *in, const float *taps, size_t length,
                         size_t factor, size_t count);

/* Complex numbers in a vector. */
#define PAIRS (LANES / 2)

/* Part 0 (real) or 1 (imaginary) of each pair, twice. */
#define TWICE(l, part) ((l) / 2 * 2 + (part))
#define ALTERNATE(l, even, odd) ((l) % 2 ? (odd) : (even))

/* a + i b */
INLINE vec add_turned(vec a, vec b)
{
    return vec_multiply_add(VEC_SHUFFLE(b, b, PARTNER, 1), (vec){EACH_LANE(ALTERNATE, -1, 1)}, a);
}
