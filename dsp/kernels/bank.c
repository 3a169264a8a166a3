/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* The filter bank's passes over spectra. */
#include "dsp/kernels/bank-variant.h"

#define FOLD_SAMPLES (2 * FIR_FOLD_TILE)
#define FOLD_VECTORS (FOLD_SAMPLES / LANES)

/* Bytes. A filter comes in pieces that are too short for the CPU to see a stream in time. */
#define AHEAD 1024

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
                  form.real ? vec_add(first[i], second[i]) : add_turned(first[i], second[i]));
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

void KERNEL(fold)(float *sums, const float *spectra, size_t stride, size_t count,
                  const FirFold *fold)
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

void KERNEL(add_weighted)(float *sums, const float *bins, const float *gains, size_t count)
{
    size_t i = 0;

    for (; i + LANES <= count; i += LANES) {
        vec_store(sums + i,
                  vec_multiply_add(vec_load(bins + i), vec_load(gains + i), vec_load(sums + i)));
    }
    for (; i < count; i++)
        sums[i] += bins[i] * gains[i];
}

/* Lane l of the pairs in reverse order. */
#define BACKWARDS(l, unused) (LANES - 2 - (l) / 2 * 2 + (l) % 2)

void KERNEL(mirror)(float *spectrum, size_t length)
{
    real *bins = spectrum;
    size_t bin = 1;

    for (; 2 * bin + LANES <= length; bin += LANES / 2) {
        vec lower = vec_multiply(vec_load(bins + 2 * bin), (vec){EACH_LANE(ALTERNATE, 1, -1)});
        vec_store(bins + 2 * (length - bin + 1) - LANES, VEC_SHUFFLE(lower, lower, BACKWARDS, 0));
    }
    for (; 2 * bin < length; bin++) {
        bins[2 * (length - bin)] = bins[2 * bin];
        bins[2 * (length - bin) + 1] = -bins[2 * bin + 1];
    }
}
