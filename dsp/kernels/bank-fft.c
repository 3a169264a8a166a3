/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* The four-step transform of bank.h. Each lane works on a column of its own, so the butterflies
 * need no shuffles, and a strip stays in the first-level cache through all its passes. */
#include "dsp/kernels/bank-variant.h"

/* Floats in a row of a strip. */
#define ROW ((size_t)2 * LANES)
#define MAX_RADIX 7

/* Lane l of the real (0) or imaginary (1) parts, in the order of fir_four_step_column(). */
#define PART(l, part) ((l) % 4 / 2 * LANES + (l) / 4 * 4 + (l) % 2 * 2 + (part))

/* The inverse transform is the forward one with the real and imaginary parts exchanged. */
INLINE cvec exchanged(cvec v, bool inverse)
{
    return inverse ? (cvec){v.im, v.re} : v;
}

INLINE cvec load_pairs(const float *from)
{
    const vec a = vec_load_once(from), b = vec_load_once(from + LANES);

    return (cvec){VEC_SHUFFLE(a, b, PART, 0), VEC_SHUFFLE(a, b, PART, 1)};
}

INLINE void store_pairs(float *to, cvec v)
{
    vec_store(to, VEC_SHUFFLE(v.re, v.im, ZIP, 1, 4, 0));
    vec_store(to + LANES, VEC_SHUFFLE(v.re, v.im, ZIP, 1, 4, 1));
}

INLINE cvec splat_complex(const float *pair)
{
    return (cvec){vec_splat(pair[0]), vec_splat(pair[1])};
}

/* *plus = a + i b and *minus = a - i b */
INLINE void add_and_subtract_turned(cvec *plus, cvec *minus, cvec a, cvec b)
{
    *plus = (cvec){vec_subtract(a.re, b.im), vec_add(a.im, b.re)};
    *minus = (cvec){vec_add(a.re, b.im), vec_subtract(a.im, b.re)};
}

/* Bins k and radix - k share their products. `roots` are those of unity for the radix. */
INLINE void odd_dft(cvec *v, int radix, const cvec *roots)
{
    const cvec first = v[0];
    cvec sums[MAX_RADIX / 2 + 1], differences[MAX_RADIX / 2 + 1];

    UNROLLED
    for (int n = 1; n <= radix / 2; n++) {
        sums[n] = cvec_add(v[n], v[radix - n]);
        differences[n] = cvec_subtract(v[n], v[radix - n]);
        v[0] = cvec_add(v[0], sums[n]);
    }
    UNROLLED
    for (int k = 1; k <= radix / 2; k++) {
        cvec even = first, odd = {vec_splat(0), vec_splat(0)};

        UNROLLED
        for (int n = 1; n <= radix / 2; n++) {
            const cvec root = roots[n * k % radix];

            even.re = vec_multiply_add(sums[n].re, root.re, even.re);
            even.im = vec_multiply_add(sums[n].im, root.re, even.im);
            odd.re = vec_multiply_add(differences[n].re, root.im, odd.re);
            odd.im = vec_multiply_add(differences[n].im, root.im, odd.im);
        }
        add_and_subtract_turned(&v[k], &v[radix - k], even, odd);
    }
}

INLINE void dft(cvec *v, int radix, const cvec *roots)
{
    if (radix == 2) {
        const cvec sum = cvec_add(v[0], v[1]);

        v[1] = cvec_subtract(v[0], v[1]);
        v[0] = sum;
    } else if (radix == 4) {
        const cvec even_sum = cvec_add(v[0], v[2]), even = cvec_subtract(v[0], v[2]);
        const cvec odd_sum = cvec_add(v[1], v[3]), odd = cvec_subtract(v[1], v[3]);

        v[0] = cvec_add(even_sum, odd_sum);
        v[2] = cvec_subtract(even_sum, odd_sum);
        add_and_subtract_turned(&v[3], &v[1], even, odd);
    } else {
        odd_dft(v, radix, roots);
    }
}

/* `twiddle` is the first twiddle's place among `roots`, or 0 where they are all 1. */
INLINE void butterfly(float *rows, size_t step, int radix, const cvec *own_roots,
                      const float *roots, size_t twiddle, bool twiddled)
{
    cvec v[MAX_RADIX];

    UNROLLED
    for (int k = 0; k < radix; k++)
        v[k] = cvec_load(rows + k * step);
    dft(v, radix, own_roots);
    UNROLLED
    for (int k = 0; k < radix; k++) {
        if (k && twiddled)
            v[k] = cvec_multiply(v[k], splat_complex(roots + 2 * k * twiddle));
        cvec_store(rows + k * step, v[k]);
    }
}

/* Splits each transform of `size` rows into `radix` shorter ones. */
INLINE void pass(float *strip, const FirFftPasses *passes, size_t size, int radix)
{
    const size_t part = size / radix, count = passes->length / size;
    const float *roots = passes->roots;
    cvec own_roots[MAX_RADIX];

    UNROLLED
    for (int k = 0; k < radix; k++)
        own_roots[k] = splat_complex(roots + 2 * k * part * count);
    for (size_t i = 0; i < count; i++, strip += size * ROW) {
        butterfly(strip, part * ROW, radix, own_roots, roots, 0, false);
        for (size_t row = 1; row < part; row++)
            butterfly(strip + row * ROW, part * ROW, radix, own_roots, roots, row * count, true);
    }
}

static void transform_strip(float *strip, const FirFftPasses *passes)
{
    size_t size = passes->length;

    for (const uint8_t *radix = passes->radices; *radix; size /= *radix++) {
        if (*radix == 4)
            pass(strip, passes, size, 4);
        else if (*radix == 5)
            pass(strip, passes, size, 5);
        else if (*radix == 2)
            pass(strip, passes, size, 2);
        else if (*radix == 3)
            pass(strip, passes, size, 3);
        else
            pass(strip, passes, size, 7);
    }
}

/* Shuffle indices must be literals, so this cannot be a function. */
#define ZIP_ROWS(m, distance, run, span)                                                           \
    UNROLLED for (int i = 0; i < LANES; i++)                                                       \
    {                                                                                              \
        if (!(i & (distance))) {                                                                   \
            const vec low = VEC_SHUFFLE((m)[i], (m)[i | (distance)], ZIP, run, span, 0);           \
            (m)[i | (distance)] = VEC_SHUFFLE((m)[i], (m)[i | (distance)], ZIP, run, span, 1);     \
            (m)[i] = low;                                                                          \
        }                                                                                          \
    }

/* Stores lane l of all vectors of `m` in the row of that lane's column. */
INLINE void store_transposed(float *to, size_t stride, vec *m)
{
    ZIP_ROWS(m, 2, 1, 4)
    ZIP_ROWS(m, 1, 1, 4)
#if LANES >= 8
    ZIP_ROWS(m, 4, 4, 8)
#endif
#if LANES == 16
    ZIP_ROWS(m, 8, 8, 16)
#endif
    UNROLLED
    for (int l = 0; l < LANES; l++)
        vec_store(to + fir_four_step_column(l, LANES) * stride, m[l]);
}

/* Multiplies a transformed strip by its twiddles, and stores its columns as rows of cvecs. */
INLINE void store_strip(float *out, const float *strip, const FirFourStep *plan,
                        const float *twiddles)
{
    const size_t rows = plan->down.length;

    for (size_t first = 0; first < rows; first += LANES) {
        vec re[LANES], im[LANES];

        UNROLLED
        for (int l = 0; l < LANES; l++) {
            const size_t k = first + fir_four_step_column(l, LANES);
            const cvec twiddle = cvec_multiply(cvec_load(plan->lane_twiddles + k * ROW),
                                               splat_complex(twiddles + 2 * k));
            const cvec v = cvec_multiply(cvec_load(strip + plan->down.places[k] * ROW), twiddle);

            re[l] = v.re;
            im[l] = v.im;
        }
        store_transposed(out + 2 * first, 2 * rows, re);
        store_transposed(out + 2 * first + LANES, 2 * rows, im);
    }
}

/* A strip's rows lie far apart, so the processor does not see by itself which lines come next. */
INLINE void prefetch_next_strip(const float *row)
{
    __builtin_prefetch((const void *)((uintptr_t)row + 2 * ROW * sizeof *row), 0, 2);
}

void KERNEL(four_step)(float *out, const float *in, float *work, const FirFourStep *plan,
                       bool inverse)
{
    const size_t rows = plan->down.length, columns = plan->across.length;

    for (size_t first = 0; first < columns; first += LANES) {
        for (size_t row = 0; row < rows; row++) {
            const float *from = in + 2 * (row * columns + first);

            prefetch_next_strip(from);
            cvec_store(work + row * ROW, exchanged(load_pairs(from), inverse));
        }
        transform_strip(work, &plan->down);
        store_strip(out + 2 * first * rows, work, plan,
                    plan->strip_twiddles + 2 * (first / LANES) * rows);
    }
    for (float *strip = out; strip < out + 2 * rows; strip += ROW) {
        for (size_t n = 0; n < columns; n++) {
            prefetch_next_strip(strip + 2 * n * rows);
            cvec_store(work + n * ROW, cvec_load(strip + 2 * n * rows));
        }
        transform_strip(work, &plan->across);
        for (size_t k = 0; k < columns; k++) {
            store_pairs(strip + 2 * k * rows,
                        exchanged(cvec_load(work + plan->across.places[k] * ROW), inverse));
        }
    }
}
