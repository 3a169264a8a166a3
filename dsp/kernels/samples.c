/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* Single passes over arrays of samples. */
#include "dsp/kernels/variant.h"

#include <math.h>

#include "dsp/core/path.h"

void KERNEL(add)(void *to, const void *a, const void *b, size_t count)
{
    real *sum = to;
    const real *left = a, *right = b;
    size_t i = 0;

    for (; i + LANES <= count; i += LANES)
        vec_store(sum + i, vec_add(vec_load(left + i), vec_load(right + i)));
    for (; i < count; i++)
        sum[i] = left[i] + right[i];
}

/* The compiler vectorises a loop of this constant length. */
#define CONVERTED 16

INLINE void convert_floats(real *restrict to, const float *restrict from, double gain)
{
    for (size_t k = 0; k < CONVERTED; k++)
        to[k] = (real)(gain * from[k]);
}

void KERNEL(from_taps)(void *to, const FirPath *path, double gain, bool reversed)
{
    real *out = to;
    size_t i = 0;

    for (; !path->taps && !reversed && i + CONVERTED <= path->length; i += CONVERTED)
        convert_floats(out + i, path->floats + i, gain);
    for (; i < path->length; i++)
        out[reversed ? path->length - 1 - i : i] = (real)(gain * fir_path_tap(path, i));
}

size_t KERNEL(copy_finite)(void *to, const void *from, size_t count)
{
    const real *in = from;
    real *out = to;
    vec_bits seen = {0};
    size_t i = 0, replaced = 0;

    /* x - x is NaN unless x is finite. Unlike a product, it is quick on denormals too. */
    for (; i + 4 * LANES <= count; i += 4 * LANES) {
        UNROLLED
        for (int v = 0; v < 4; v++) {
            const vec x = vec_load_once(in + i + v * LANES);

            seen |= (vec_bits)vec_subtract(x, x);
            vec_store(out + i + v * LANES, x);
        }
    }
    for (i = isnan(vec_sum((vec)seen)) ? 0 : i; i < count; i++) {
        const bool finite = isfinite(in[i]);

        out[i] = finite ? in[i] : 0;
        replaced += !finite;
    }
    return replaced;
}

INLINE cvec load_pairs(const real *from)
{
    const vec low = vec_load(from), high = vec_load(from + LANES);

    return (cvec){VEC_SHUFFLE(low, high, UNZIP, 0), VEC_SHUFFLE(low, high, UNZIP, 1)};
}

void KERNEL(multiply_pairs)(void *sum, const void *a, const void *b, size_t tiles, bool add)
{
    for (size_t at = 0; at < tiles * TILE; at += 2 * LANES) {
        const cvec product =
            cvec_multiply(load_pairs((const real *)a + at), load_pairs((const real *)b + at));

        put_vector((real *)sum + at, VEC_SHUFFLE(product.re, product.im, ZIP, 1, LANES, 0), add);
        put_vector((real *)sum + at + LANES, VEC_SHUFFLE(product.re, product.im, ZIP, 1, LANES, 1),
                   add);
    }
}

size_t KERNEL(count_outside)(const void *samples, size_t count, double low, double high)
{
    const real *in = samples;
    vec_bits lanes = {0};
    size_t outside = 0, i = 0;

    /* A comparison that holds gives -1. */
    for (; i + LANES <= count; i += LANES) {
        vec x = vec_load(in + i);
        lanes -= vec_greater(vec_splat((real)low), x) | vec_at_least(x, vec_splat((real)high));
    }
    for (int l = 0; l < LANES; l++)
        outside += (size_t)lanes[l];
    for (; i < count; i++)
        outside += in[i] < (real)low || in[i] >= (real)high;
    return outside;
}
