/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* Very short filters, with a loop for each length that holds all taps in registers. */
#include "dsp/kernels/variant.h"

/* The vector `k` samples on from `first`, where `last` is `span` samples on. */
#define SLIDE(l, k, span) ((l) + (k) < LANES ? (l) + (k) : (l) + (k) - (span) + LANES)

/* Vectors of outputs that go side by side, to hide the latency of their sums. */
#ifdef NEON32
#define ABREAST 2 /* more would share loads, which GCC then keeps on the stack */
#else
#define ABREAST 4
#endif

INLINE vec samples_for_tap(const real *x, int k, int length)
{
    /* Nearly every load of 64 bytes spans two cache lines and so counts double. Shuffling every
     * other vector together evens out the work. Clang's shuffle takes only literals. */
#if VECTOR_BYTES == 64 && !defined(__clang__)
    if (k % 2 && k < length - 1 && length <= LANES + 1)
        return VEC_SHUFFLE(vec_load(x), vec_load(x + length - 1), SLIDE, k, length - 1);
#endif
    (void)length;
    return vec_load(x + k);
}

INLINE void filter_vectors(vec *sums, int count, const real *x, const vec *taps, int length)
{
    UNROLLED
    for (int k = 0; k < length; k++) {
        UNROLLED
        for (int v = 0; v < count; v++) {
            vec samples = samples_for_tap(x + v * LANES, k, length);
            sums[v] =
                k ? vec_multiply_add(taps[k], samples, sums[v]) : vec_multiply(taps[0], samples);
        }
    }
}

INLINE void filter(real *y, const real *x, const real *h, int length, size_t frames, bool add)
{
    vec taps[SHORT_LENGTH], sums[ABREAST];
    size_t i = 0;

    UNROLLED
    for (int k = 0; k < length; k++)
        taps[k] = vec_splat(h[k]);
    for (; i + ABREAST * LANES <= frames; i += ABREAST * LANES) {
        filter_vectors(sums, ABREAST, x + i, taps, length);
        UNROLLED
        for (int v = 0; v < ABREAST; v++)
            put_vector(y + i + v * LANES, sums[v], add);
    }
    for (; i < frames; i += LANES) {
        filter_vectors(sums, 1, x + i, taps, length);
        if (i + LANES <= frames)
            put_vector(y + i, sums[0], add);
        else
            put_lanes(y + i, sums[0], frames - i, add);
    }
}

void KERNEL(direct_short)(void *out, const void *in, const void *taps, size_t length, size_t frames,
                          bool add)
{
    UNROLLED
    for (int each = 1; each <= SHORT_LENGTH; each++) {
        if (length == (size_t)each)
            filter(out, in, taps, each, frames, add);
    }
}
