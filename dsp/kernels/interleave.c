/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* Between interleaved frames and planes. Channel counts that are powers of two, up to eight, go by
 * shuffles; the others and the last frames go one sample at a time. */
#include "dsp/kernels/variant.h"

#include <math.h>

#define MOST_ROUNDS 3
#define MOST_SHUFFLED (1 << MOST_ROUNDS)

/* Taking the even and the odd samples apart, log2(channels) times over, sorts out the channels. */
INLINE void unzip(vec *v, int channels)
{
    const int rounds = __builtin_ctz(channels), half = channels / 2;

    UNROLLED
    for (int round = 0; round < rounds; round++) {
        vec sorted[MOST_SHUFFLED];

        UNROLLED
        for (int i = 0; i < half; i++) {
            sorted[i] = VEC_SHUFFLE(v[2 * i], v[2 * i + 1], UNZIP, 0);
            sorted[half + i] = VEC_SHUFFLE(v[2 * i], v[2 * i + 1], UNZIP, 1);
        }
        memcpy(v, sorted, channels * sizeof *v);
    }
}

INLINE void zip(vec *v, int channels)
{
    const int rounds = __builtin_ctz(channels), half = channels / 2;

    UNROLLED
    for (int round = 0; round < rounds; round++) {
        vec interleaved[MOST_SHUFFLED];

        UNROLLED
        for (int i = 0; i < half; i++) {
            interleaved[2 * i] = VEC_SHUFFLE(v[i], v[half + i], ZIP, 1, LANES, 0);
            interleaved[2 * i + 1] = VEC_SHUFFLE(v[i], v[half + i], ZIP, 1, LANES, 1);
        }
        memcpy(v, interleaved, channels * sizeof *v);
    }
}

/* Returns the frames done, which are none if a sample was not finite. */
INLINE size_t split_vectors(void *const *planes, size_t first, const real *interleaved,
                            int channels, size_t frames)
{
    real *to[MOST_SHUFFLED];
    vec_bits seen = {0};
    size_t i = 0;

    UNROLLED
    for (int c = 0; c < channels; c++)
        to[c] = (real *)planes[c] + first;
    for (; i + LANES <= frames; i += LANES) {
        vec v[MOST_SHUFFLED];

        /* x - x is NaN unless x is finite. Unlike a product, it is quick on denormals too. */
        UNROLLED
        for (int c = 0; c < channels; c++) {
            v[c] = vec_load_once(interleaved + i * channels + c * LANES);
            seen |= (vec_bits)(v[c] - v[c]); /* NOLINT(misc-redundant-expression) */
        }
        unzip(v, channels);
        UNROLLED
        for (int c = 0; c < channels; c++)
            vec_store(to[c] + i, v[c]);
    }
    return isnan(vec_sum((vec)seen)) ? 0 : i;
}

INLINE size_t join_vectors(real *interleaved, void *const *planes, size_t first, int channels,
                           size_t frames)
{
    const real *from[MOST_SHUFFLED];
    size_t i = 0;

    UNROLLED
    for (int c = 0; c < channels; c++)
        from[c] = (const real *)planes[c] + first;
    for (; i + LANES <= frames; i += LANES) {
        vec v[MOST_SHUFFLED];

        UNROLLED
        for (int c = 0; c < channels; c++)
            v[c] = vec_load_once(from[c] + i);
        zip(v, channels);
        UNROLLED
        for (int c = 0; c < channels; c++)
            vec_store(interleaved + i * channels + c * LANES, v[c]);
    }
    return i;
}

size_t KERNEL(split_finite)(void *const *planes, size_t first, const void *interleaved,
                            unsigned channels, size_t frames)
{
    size_t done = 0, replaced = 0;

    UNROLLED
    for (int log = 0; log <= MOST_ROUNDS; log++) {
        if (channels == 1U << log)
            done = split_vectors(planes, first, interleaved, 1 << log, frames);
    }
    for (unsigned c = 0; c < channels && done < frames; c++) {
        real *to = (real *)planes[c] + first;

        for (size_t i = done; i < frames; i++) {
            to[i] = ((const real *)interleaved)[i * channels + c];
            if (!isfinite(to[i])) {
                to[i] = 0;
                replaced++;
            }
        }
    }
    return replaced;
}

size_t KERNEL(copy_finite)(void *to, const void *from, size_t count)
{
    return KERNEL(split_finite)(&to, 0, from, 1, count);
}

void KERNEL(join)(void *interleaved, void *const *planes, size_t first, unsigned channels,
                  size_t frames)
{
    size_t done = 0;

    UNROLLED
    for (int log = 0; log <= MOST_ROUNDS; log++) {
        if (channels == 1U << log)
            done = join_vectors(interleaved, planes, first, 1 << log, frames);
    }
    for (unsigned c = 0; c < channels && done < frames; c++) {
        const real *from = (const real *)planes[c] + first;

        for (size_t i = done; i < frames; i++)
            ((real *)interleaved)[i * channels + c] = from[i];
    }
}
