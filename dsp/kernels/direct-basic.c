/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* The plain double loop and its three classic vectorisations. */
#include "dsp/kernels/variant.h"

void KERNEL(scalar)(void *out, const void *in, const void *taps, size_t length, size_t frames,
                    bool add)
{
    real *y = out;
    const real *x = in, *h = taps;

    /* Without fast-math the compiler may not reorder this sum, so it stays scalar. */
    for (size_t i = 0; i < frames; i++) {
        real sum = 0;
        for (size_t k = 0; k < length; k++)
            sum += h[k] * x[i + k];
        y[i] = add ? y[i] + sum : sum;
    }
}

/* `count` outputs, each a dot product with an accumulator of its own. */
INLINE void dot_products(real *y, const real *x, const real *h, size_t length, int count, bool add)
{
    vec sums[4] = {{0}};

    for (size_t k = 0; k < length; k += LANES) {
        vec taps = vec_load(h + k);
        UNROLLED
        for (int i = 0; i < count; i++)
            sums[i] = vec_multiply_add(taps, vec_load(x + i + k), sums[i]);
    }
    UNROLLED
    for (int i = 0; i < count; i++)
        y[i] = add ? y[i] + vec_sum(sums[i]) : vec_sum(sums[i]);
}

void KERNEL(inner)(void *out, const void *in, const void *taps, size_t length, size_t frames,
                   bool add)
{
    for (size_t i = 0; i < frames; i++)
        dot_products((real *)out + i, (const real *)in + i, taps, length, 1, add);
}

void KERNEL(outer_inner)(void *out, const void *in, const void *taps, size_t length, size_t frames,
                         bool add)
{
    size_t i = 0;

    for (; i + 4 <= frames; i += 4)
        dot_products((real *)out + i, (const real *)in + i, taps, length, 4, add);
    KERNEL(inner)((real *)out + i, (const real *)in + i, taps, length, frames - i, add);
}

void KERNEL(outer)(void *out, const void *in, const void *taps, size_t length, size_t frames,
                   bool add)
{
    real *y = out;
    const real *x = in, *h = taps;

    for (size_t i = 0; i < frames; i += LANES) {
        vec sum = {0};
        for (size_t k = 0; k < length; k++)
            sum = vec_multiply_add(vec_splat(h[k]), vec_load(x + i + k), sum);
        if (i + LANES <= frames)
            put_vector(y + i, sum, add);
        else
            put_lanes(y + i, sum, frames - i, add);
    }
}
