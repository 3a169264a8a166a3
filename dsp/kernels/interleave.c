/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* Between interleaved frames and planes. Channel counts that are powers of two, up to eight, go by
 * shuffles; the others go one sample at a time. */
#include "dsp/kernels/variant.h"

#define MOST_SHUFFLED 8

/* The even or the odd lanes of a and b. For AVX2 the compiler would shuffle single lanes across the
 * halves, which is slow on AMD's processors. */
#if defined(FIR_BUILD_avx2) && LANES == 8
#define UNZIPPED(a, b, odd)                                                                        \
    ((vec)_mm256_permute4x64_pd((__m256d)_mm256_shuffle_ps(a, b, (odd) ? 0xdd : 0x88), 0xd8))
#else
#define UNZIPPED(a, b, odd) VEC_SHUFFLE(a, b, UNZIP, odd)
#endif

INLINE void copy_vectors(vec *to, const vec *from, int count)
{
    UNROLLED
    for (int i = 0; i < count; i++)
        to[i] = from[i];
}

/* Taking the even and the odd samples apart, log2(channels) times over, sorts out the channels. */
INLINE void unzip(vec *v, int channels)
{
    const int rounds = __builtin_ctz(channels), half = channels / 2;

    UNROLLED
    for (int round = 0; round < rounds; round++) {
        vec sorted[MOST_SHUFFLED];

        UNROLLED
        for (int i = 0; i < half; i++) {
            sorted[i] = UNZIPPED(v[2 * i], v[2 * i + 1], 0);
            sorted[half + i] = UNZIPPED(v[2 * i], v[2 * i + 1], 1);
        }
        copy_vectors(v, sorted, channels);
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
        copy_vectors(v, interleaved, channels);
    }
}

INLINE void deinterleave_vector(real *const *planes, const real *from, int channels, size_t at)
{
    vec v[MOST_SHUFFLED];

    UNROLLED
    for (int c = 0; c < channels; c++)
        v[c] = vec_load_once(from + at * channels + c * LANES);
    unzip(v, channels);
    UNROLLED
    for (int c = 0; c < channels; c++)
        vec_store(planes[c] + at, v[c]);
}

/* The last vector of frames overlaps the one before it, so that no frames are left over. */
INLINE void deinterleave_vectors(FirPlanarSpan to, const real *from, int channels, size_t frames)
{
    const size_t last = frames - LANES;
    real *planes[MOST_SHUFFLED];

    UNROLLED
    for (int c = 0; c < channels; c++)
        planes[c] = (real *)to.planes[c] + to.first;
    for (size_t at = 0; at < last; at += LANES)
        deinterleave_vector(planes, from, channels, at);
    deinterleave_vector(planes, from, channels, last);
}

INLINE void interleave_vector(real *to, const real *planes[][MOST_SHUFFLED], size_t count,
                              int channels, size_t at)
{
    vec v[MOST_SHUFFLED];

    UNROLLED
    for (int c = 0; c < channels; c++)
        v[c] = vec_load_once(planes[0][c] + at);
    UNROLLED
    for (size_t s = 1; s < FIR_MAX_SPANS; s++) {
        UNROLLED
        for (int c = 0; c < channels; c++) {
            if (s < count)
                v[c] = vec_add(v[c], vec_load(planes[s][c] + at));
        }
    }
    zip(v, channels);
    UNROLLED
    for (int c = 0; c < channels; c++)
        vec_store(to + at * channels + c * LANES, v[c]);
}

INLINE void interleave_vectors(real *to, const FirPlanarSpan *spans, size_t count, int channels,
                               size_t frames)
{
    const size_t last = frames - LANES;
    const real *planes[FIR_MAX_SPANS][MOST_SHUFFLED];

    UNROLLED
    for (size_t s = 0; s < FIR_MAX_SPANS; s++) {
        const FirPlanarSpan *span = &spans[s < count ? s : 0];

        UNROLLED
        for (int c = 0; c < channels; c++)
            planes[s][c] = (const real *)span->planes[c] + span->first;
    }
    for (size_t at = 0; at < last; at += LANES)
        interleave_vector(to, planes, count, channels, at);
    interleave_vector(to, planes, count, channels, last);
}

/* Single samples go in strips of frames, whose interleaved form stays in the cache. */
#define STRIP_FRAMES 64

static void deinterleave_samples(FirPlanarSpan to, const void *from, unsigned channels,
                                 size_t frames)
{
    for (size_t first = 0; first < frames; first += STRIP_FRAMES) {
        const size_t end = frames - first < STRIP_FRAMES ? frames : first + STRIP_FRAMES;

        for (unsigned c = 0; c < channels; c++) {
            real *plane = (real *)to.planes[c] + to.first;

            for (size_t i = first; i < end; i++)
                plane[i] = ((const real *)from)[i * channels + c];
        }
    }
}

void KERNEL(deinterleave)(FirPlanarSpan to, const void *from, unsigned channels, size_t frames)
{
    const unsigned shuffled = frames >= LANES ? channels : 0;

    if (shuffled == 2)
        deinterleave_vectors(to, from, 2, frames);
    else if (shuffled == 1)
        deinterleave_vectors(to, from, 1, frames);
    else if (shuffled == 4)
        deinterleave_vectors(to, from, 4, frames);
    else if (shuffled == 8)
        deinterleave_vectors(to, from, 8, frames);
    else
        deinterleave_samples(to, from, channels, frames);
}

static void interleave_strip(real *to, const FirPlanarSpan *spans, size_t count, unsigned channels,
                             size_t first, size_t frames)
{
    real sum[STRIP_FRAMES];

    for (unsigned c = 0; c < channels; c++) {
        const real *from = (const real *)spans->planes[c] + spans->first + first;

        for (size_t s = 1; s < count; s++, from = sum) {
            const real *more = (const real *)spans[s].planes[c] + spans[s].first + first;

            KERNEL(add)(sum, from, more, frames);
        }
        for (size_t i = 0; i < frames; i++)
            to[(first + i) * channels + c] = from[i];
    }
}

static __attribute__((noinline)) void interleave_any(void *to, const FirPlanarSpan *spans,
                                                     size_t count, unsigned channels, size_t frames)
{
    const unsigned shuffled = frames >= LANES ? channels : 0;

    if (shuffled == 4) {
        interleave_vectors(to, spans, count, 4, frames);
    } else if (shuffled == 8) {
        interleave_vectors(to, spans, count, 8, frames);
    } else {
        for (size_t first = 0; first < frames; first += STRIP_FRAMES)
            interleave_strip(to, spans, count, channels, first,
                             frames - first < STRIP_FRAMES ? frames - first : STRIP_FRAMES);
    }
}

/* A loop for each count keeps all its pointers in registers. */
INLINE void interleave_few(void *to, const FirPlanarSpan *spans, size_t count, int channels,
                           size_t frames)
{
    UNROLLED
    for (size_t constant = 1; constant <= FIR_MAX_SPANS; constant++) {
        if (count == constant)
            interleave_vectors(to, spans, constant, channels, frames);
    }
}

void KERNEL(interleave)(void *to, const FirPlanarSpan *spans, size_t count, unsigned channels,
                        size_t frames)
{
    if (channels > 2 || frames < LANES)
        interleave_any(to, spans, count, channels, frames);
    else if (channels == 1)
        interleave_few(to, spans, count, 1, frames);
    else
        interleave_few(to, spans, count, 2, frames);
}
