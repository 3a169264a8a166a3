/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* The filter bank's passes. They work on (real, imaginary) pairs, as FFTW reads and writes them. */
#include "dsp/kernels/bank-variant.h"

#define FOLD_SAMPLES (2 * FIR_FOLD_TILE)
#define FOLD_VECTORS (FOLD_SAMPLES / LANES)

/* Bytes. A filter comes in pieces that are too short for the CPU to see a stream in time. */
#define AHEAD 1024

/* Part 0 (real) or 1 (imaginary) of each pair, twice. */
#define TWICE(l, part) ((l) / 2 * 2 + (part))
#define ALTERNATE(l, even, odd) ((l) % 2 ? (odd) : (even))

/* a + i b */
INLINE vec add_turned(vec a, vec b)
{
    return vec_multiply_add(VEC_SHUFFLE(b, b, PARTNER, 1), (vec){EACH_LANE(ALTERNATE, -1, 1)}, a);
}

INLINE vec multiply_pairs(vec a, vec b)
{
    return add_turned(a * VEC_SHUFFLE(b, b, TWICE, 0), a * VEC_SHUFFLE(b, b, TWICE, 1));
}

/* What is constant in one copy of the loops. */
typedef struct {
    size_t count; /* spectra */
    size_t width; /* vectors of a tile that are summed at a time */
    bool real;
} Form;

/* The products with the filter's two parts are summed apart, so the spectra need no shuffles. */
INLINE void fold_strip(real *sums, const real *spectra, size_t stride, const real *tiles,
                       const uint32_t *offsets, size_t height, Form form)
{
    vec first[FIR_FOLD_BATCH * FOLD_VECTORS], second[FIR_FOLD_BATCH * FOLD_VECTORS];

    UNROLLED
    for (size_t i = 0; i < form.count * form.width; i++) {
        first[i] = vec_load(sums + i / form.width * stride + i % form.width * LANES);
        second[i] = vec_splat(0);
    }
    for (; height; height--, tiles += FOLD_SAMPLES, offsets += 1 + form.real) {
        const real *bins = spectra + offsets[0], *other_bins = spectra + offsets[form.real];

        __builtin_prefetch((const void *)((uintptr_t)tiles + AHEAD));
        __builtin_prefetch((const void *)((uintptr_t)tiles + AHEAD + 64));
        UNROLLED
        for (size_t i = 0; i < form.count * form.width; i++) {
            const size_t lane = i % form.width * LANES, at = i / form.width * stride + lane;
            vec filter = vec_load(tiles + lane);
            vec signal = form.real ? vec_load(bins + at) : vec_load_once(bins + at);

            first[i] = vec_multiply_add(signal, VEC_SHUFFLE(filter, filter, TWICE, 0), first[i]);
            second[i] = vec_multiply_add(form.real ? vec_load(other_bins + at) : signal,
                                         VEC_SHUFFLE(filter, filter, TWICE, 1), second[i]);
        }
    }
    UNROLLED
    for (size_t i = 0; i < form.count * form.width; i++) {
        vec_store(sums + i / form.width * stride + i % form.width * LANES,
                  form.real ? first[i] + second[i] : add_turned(first[i], second[i]));
    }
}

INLINE void fold_runs(real *sums, const real *spectra, size_t stride, const FirFold *fold,
                      size_t count, bool is_real)
{
    /* Half of the registers hold sums. */
    const size_t most = REGISTERS / 4 / (count == 3 ? 4 : count);
    const Form form = {count, most < FOLD_VECTORS ? most : FOLD_VECTORS, is_real};
    const real *tiles = fold->filter;
    const uint32_t *offsets = fold->offsets;

    for (const FirFoldRun *run = fold->runs, *end = run + fold->run_count; run < end; run++) {
        const size_t height = run->height, place = run->place;

        for (size_t at = 0; at < FOLD_SAMPLES; at += form.width * LANES)
            fold_strip(sums + place + at, spectra + at, stride, tiles + at, offsets, height, form);
        tiles += height * FOLD_SAMPLES;
        offsets += height * (1 + is_real);
    }
}

INLINE void fold_batch(real *sums, const real *spectra, size_t stride, const FirFold *fold,
                       size_t count)
{
    if (fold->real)
        fold_runs(sums, spectra, stride, fold, count, true);
    else
        fold_runs(sums, spectra, stride, fold, count, false);
}

void KERNEL(fold)(void *sums, const void *spectra, size_t stride, size_t count, const FirFold *fold)
{
    if (count == 1)
        fold_batch(sums, spectra, stride, fold, 1);
    else if (count == 2)
        fold_batch(sums, spectra, stride, fold, 2);
    else if (count == 3)
        fold_batch(sums, spectra, stride, fold, 3);
    else
        fold_batch(sums, spectra, stride, fold, FIR_FOLD_BATCH);
}

void KERNEL(rotate)(void *to, const void *from, const void *rotors, const void *first, size_t count)
{
    real *out = to;
    const real *in = from, *table = rotors;
    const real re = ((const real *)first)[0], im = ((const real *)first)[1];
    const vec start = {EACH_LANE(ALTERNATE, re, im)};
    size_t i = 0;

    for (; i + LANES <= 2 * count; i += LANES) {
        vec rotor = multiply_pairs(vec_load(table + i), start);
        vec_store(out + i, multiply_pairs(vec_load(in + i), rotor));
    }
    for (; i < 2 * count; i += 2) {
        real rotor_re = table[i] * re - table[i + 1] * im;
        real rotor_im = table[i] * im + table[i + 1] * re;
        real in_re = in[i], in_im = in[i + 1];
        out[i] = in_re * rotor_re - in_im * rotor_im;
        out[i + 1] = in_re * rotor_im + in_im * rotor_re;
    }
}

/* Lane l of the pairs in reverse order. */
#define BACKWARDS(l, unused) (LANES - 2 - (l) / 2 * 2 + (l) % 2)

void KERNEL(mirror)(void *spectrum, size_t length)
{
    real *bins = spectrum;
    size_t bin = 1;

    for (; 2 * bin + LANES <= length; bin += LANES / 2) {
        vec lower = vec_load(bins + 2 * bin) * (vec){EACH_LANE(ALTERNATE, 1, -1)};
        vec_store(bins + 2 * (length - bin + 1) - LANES, VEC_SHUFFLE(lower, lower, BACKWARDS, 0));
    }
    for (; 2 * bin < length; bin++) {
        bins[2 * (length - bin)] = bins[2 * bin];
        bins[2 * (length - bin) + 1] = -bins[2 * bin + 1];
    }
}

void KERNEL(combine)(void *spectra, const void *twiddles, size_t quarter, bool inverse)
{
    const size_t size = 2 * quarter;
    real *bins = spectra;
    real *plus = bins + (inverse ? 1 : 3) * size, *minus = bins + (inverse ? 3 : 1) * size;

    for (size_t i = 0; i < size; i += LANES) {
        vec once = vec_load((const real *)twiddles + i), twice = multiply_pairs(once, once);
        vec a = vec_load(bins + i), b = vec_load(bins + size + i);
        vec c = multiply_pairs(vec_load(bins + 2 * size + i), twice);
        vec d = multiply_pairs(vec_load(bins + 3 * size + i), twice);
        vec odd_sum = multiply_pairs(b + d, once), odd = multiply_pairs(b - d, once);

        vec_store(bins + i, a + c + odd_sum);
        vec_store(bins + 2 * size + i, a + c - odd_sum);
        vec_store(plus + i, add_turned(a - c, odd));
        vec_store(minus + i, add_turned(a - c, -odd));
    }
}
