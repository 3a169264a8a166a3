/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* The filter bank's passes over samples: conversion, mixing and polyphase filters. */
#include "dsp/kernels/bank-variant.h"

/* The compiler vectorises a loop of this constant length. */
#define CONVERTED 32

/* Outputs that decimate sums side by side: enough to hide the latency of a multiply-add. */
#define ABREAST 8

INLINE float integer_at(const unsigned char *from, FirBankFormat format, size_t i)
{
    int16_t wide;

    if (format == FIR_BANK_U8)
        return (float)(from[i] - 128) * 0x1p-7f;
    if (format == FIR_BANK_S8)
        return (float)(int8_t)from[i] * 0x1p-7f;
    memcpy(&wide, from + i * sizeof wide, sizeof wide);
    return (float)wide * 0x1p-15f;
}

INLINE void convert(float *restrict to, const unsigned char *restrict from, FirBankFormat format,
                    size_t count)
{
    size_t i = 0;

    for (; i + CONVERTED <= count; i += CONVERTED) {
        for (size_t j = 0; j < CONVERTED; j++)
            to[i + j] = integer_at(from, format, i + j);
    }
    for (; i < count; i++)
        to[i] = integer_at(from, format, i);
}

void KERNEL(from_integers)(float *to, const void *from, FirBankFormat format, size_t count)
{
    if (format == FIR_BANK_U8)
        convert(to, from, FIR_BANK_U8, count);
    else if (format == FIR_BANK_S8)
        convert(to, from, FIR_BANK_S8, count);
    else
        convert(to, from, FIR_BANK_S16, count);
}

/* to = from * table * (re + i im), for up to a table's worth of floats. */
INLINE void mix_run(float *to, const float *from, const float *table, float re, float im,
                    size_t floats)
{
    const vec signs = {EACH_LANE(ALTERNATE, -1, 1)};
    const vec along = vec_splat(re), across = vec_multiply(vec_splat(im), signs);
    size_t i = 0;

    for (; i + LANES <= floats; i += LANES) {
        vec x = vec_load_once(from + i), phasor = vec_load_once(table + i);

        x = vec_multiply_add(VEC_SHUFFLE(x, x, PARTNER, 1), across, vec_multiply(x, along));
        vec_store(to + i, add_turned(vec_multiply(x, VEC_SHUFFLE(phasor, phasor, TWICE, 0)),
                                     vec_multiply(x, VEC_SHUFFLE(phasor, phasor, TWICE, 1))));
    }
    for (; i < floats; i += 2) {
        const float x_re = from[i] * re - from[i + 1] * im, x_im = from[i] * im + from[i + 1] * re;

        to[i] = x_re * table[i] - x_im * table[i + 1];
        to[i + 1] = x_re * table[i + 1] + x_im * table[i];
    }
}

void KERNEL(mix)(float *to, const float *from, const float *phasors, const double first[2],
                 const double stride[2], size_t count)
{
    const size_t run = 2 * FIR_MIX_PHASORS;
    double re = first[0], im = first[1];

    for (; count >= FIR_MIX_PHASORS; count -= FIR_MIX_PHASORS, to += run, from += run) {
        const double next_re = re * stride[0] - im * stride[1];

        mix_run(to, from, phasors, (float)re, (float)im, run);
        im = re * stride[1] + im * stride[0];
        re = next_re;
    }
    mix_run(to, from, phasors, (float)re, (float)im, 2 * count);
}

/* Lane l of the even (0) or odd (1) pairs of two vectors. */
#define UNZIP_PAIRS(l, odd) ((l) / 2 * 4 + 2 * (odd) + (l) % 2)

/* Pair i of the result is the sum of all pairs of sums[i]. */
INLINE vec sum_pairs(vec *sums)
{
    UNROLLED
    for (int count = PAIRS / 2; count > 0; count /= 2) {
        UNROLLED
        for (int i = 0; i < count; i++) {
            sums[i] = vec_add(VEC_SHUFFLE(sums[2 * i], sums[2 * i + 1], UNZIP_PAIRS, 0),
                              VEC_SHUFFLE(sums[2 * i], sums[2 * i + 1], UNZIP_PAIRS, 1));
        }
    }
    return sums[0];
}

INLINE void decimate_abreast(float *out, const float *in, const float *taps, size_t floats,
                             size_t step)
{
    vec sums[ABREAST];

    UNROLLED
    for (int i = 0; i < ABREAST; i++)
        sums[i] = vec_splat(0);
    for (const float *end = taps + floats; taps < end; taps += LANES, in += LANES) {
        const vec tap = vec_load_once(taps);

        UNROLLED
        for (int i = 0; i < ABREAST; i++)
            sums[i] = vec_multiply_add(vec_load(in + i * step), tap, sums[i]);
    }
    UNROLLED
    for (int i = 0; i < ABREAST; i += PAIRS)
        vec_store(out + 2 * i, sum_pairs(sums + i));
}

INLINE void decimate_one(float *out, const float *in, const float *taps, size_t floats)
{
    vec sum = vec_splat(0);

    for (size_t k = 0; k < floats; k += LANES)
        sum = vec_multiply_add(vec_load(in + k), vec_load(taps + k), sum);
    out[0] = out[1] = 0;
    UNROLLED
    for (int l = 0; l < LANES; l++)
        out[l % 2] += sum[l];
}

void KERNEL(decimate)(float *out, const float *in, const float *taps, size_t length, size_t factor,
                      size_t count)
{
    size_t i = 0;

    for (; i + ABREAST <= count; i += ABREAST)
        decimate_abreast(out + 2 * i, in + 2 * i * factor, taps, 2 * length, 2 * factor);
    for (; i < count; i++)
        decimate_one(out + 2 * i, in + 2 * i * factor, taps, 2 * length);
}

/* The pair in every pair of lanes. */
INLINE vec splat_pair(const float *pair)
{
    typedef uint64_t Words __attribute__((vector_size(sizeof(vec))));
    uint64_t word;

    memcpy(&word, pair, sizeof word);
    return (vec)((Words){0} + word);
}

void KERNEL(interpolate)(float *out, const float *in, const float *taps, size_t length,
                         size_t factor, size_t count)
{
    const size_t row = 2 * factor;

    for (size_t i = 0; i < count; i++, out += row, in += 2) {
        for (size_t phase = 0; phase < row; phase += LANES) {
            vec sum = vec_splat(0);

            for (size_t k = 0; k < length; k++)
                sum =
                    vec_multiply_add(splat_pair(in + 2 * k), vec_load(taps + k * row + phase), sum);
            vec_store(out + phase, sum);
        }
    }
}
