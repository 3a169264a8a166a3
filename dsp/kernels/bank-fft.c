/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* The four-step transform of bank.h. Each lane works on a column of its own, so the butterflies
 * need no shuffles, and a strip stays in the first-level cache through all its passes. Stores
 * bound the speed, so a strip's first pass reads the matrix itself, and the very last writes it. */
#include "dsp/kernels/bank-variant.h"

/* Floats in a row of a strip. */
#define ROW ((size_t)2 * LANES)
#define MAX_RADIX 8

/* Lane l of the real (0) or imaginary (1) parts, in the order of fir_four_step_column(). */
#define PART(l, part) ((l) % 4 / 2 * LANES + (l) / 4 * 4 + (l) % 2 * 2 + (part))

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

INLINE void dft4(cvec *out, size_t step, cvec a, cvec b, cvec c, cvec d)
{
    const cvec even_sum = cvec_add(a, c), even = cvec_subtract(a, c);
    const cvec odd_sum = cvec_add(b, d), odd = cvec_subtract(b, d);

    out[0] = cvec_add(even_sum, odd_sum);
    out[2 * step] = cvec_subtract(even_sum, odd_sum);
    add_and_subtract_turned(&out[3 * step], &out[step], even, odd);
}

INLINE cvec eighth_turn_back(cvec v)
{
    const vec root = vec_splat(0.70710678118654752f);

    return (cvec){vec_multiply(vec_add(v.re, v.im), root),
                  vec_multiply(vec_subtract(v.im, v.re), root)};
}

INLINE void dft8(cvec *v)
{
    cvec sums[4], rest[4];

    UNROLLED
    for (int k = 0; k < 4; k++) {
        sums[k] = cvec_add(v[k], v[k + 4]);
        rest[k] = cvec_subtract(v[k], v[k + 4]);
    }
    dft4(v, 2, sums[0], sums[1], sums[2], sums[3]);

    cvec even_sum, even, odd_sum, odd;

    add_and_subtract_turned(&even, &even_sum, rest[0], rest[2]);
    add_and_subtract_turned(&odd, &odd_sum, eighth_turn_back(rest[1]), eighth_turn_back(rest[3]));
    v[1] = cvec_add(even_sum, odd_sum);
    v[5] = cvec_subtract(even_sum, odd_sum);
    add_and_subtract_turned(&v[7], &v[3], even, odd);
}

INLINE void dft(cvec *v, int radix, const cvec *roots)
{
    if (radix == 4) {
        dft4(v, 1, v[0], v[1], v[2], v[3]);
    } else if (radix == 8) {
        dft8(v);
    } else {
        odd_dft(v, radix, roots);
    }
}

/* Where a pass reads. The inverse transform is the forward one between two conjugations. */
typedef enum {
    FROM_STRIP,
    FROM_MATRIX, /* of cvecs */
    FROM_INPUT,  /* of pairs, whose imaginary parts are multiplied by `sign` */
} Origin;

typedef struct {
    const float *rows;
    size_t stride;
    float sign;
} Source;

INLINE cvec load_row(const Source *source, Origin origin, size_t row)
{
    const float *from = source->rows + row * (origin == FROM_STRIP ? ROW : source->stride);

    /* The rows lie far apart, so the processor does not see by itself which lines come next. */
    if (origin != FROM_STRIP)
        __builtin_prefetch((const void *)((uintptr_t)from + 2 * ROW * sizeof *from), 0, 2);
    if (origin != FROM_INPUT)
        return cvec_load(from);

    const cvec v = load_pairs(from);

    return (cvec){v.re, vec_multiply(v.im, vec_splat(source->sign))};
}

/* `twiddle` is the first twiddle's place among `roots`, or 0 where they are all 1. */
INLINE void butterfly(float *strip, const Source *source, Origin origin, size_t row, size_t step,
                      int radix, const cvec *own_roots, const float *roots, size_t twiddle,
                      bool twiddled)
{
    cvec v[MAX_RADIX];

    UNROLLED
    for (int k = 0; k < radix; k++)
        v[k] = load_row(source, origin, row + k * step);
    dft(v, radix, own_roots);
    UNROLLED
    for (int k = 0; k < radix; k++) {
        if (k && twiddled)
            v[k] = cvec_multiply(v[k], splat_complex(roots + 2 * k * twiddle));
        cvec_store(strip + (row + k * step) * ROW, v[k]);
    }
}

/* Splits each transform of `size` rows into `radix` shorter ones. */
INLINE void pass(float *strip, Source source, Origin origin, const FirFftPasses *passes,
                 size_t size, int radix)
{
    const size_t part = size / radix, length = passes->length;
    const size_t count = origin == FROM_STRIP ? length / size : 1;
    const float *roots = passes->roots;
    cvec own_roots[MAX_RADIX];

    UNROLLED
    for (int k = 0; k < radix; k++)
        own_roots[k] = splat_complex(roots + 2 * k * part * count);
    for (size_t first = 0; first < length; first += size) {
        butterfly(strip, &source, origin, first, part, radix, own_roots, roots, 0, false);
        for (size_t row = 1; row < part; row++) {
            butterfly(strip, &source, origin, first + row, part, radix, own_roots, roots,
                      row * count, true);
        }
    }
}

INLINE void any_pass(float *strip, Source source, Origin origin, const FirFftPasses *passes,
                     size_t size, int radix)
{
    if (radix == 8)
        pass(strip, source, origin, passes, size, 8);
    else if (radix == 4)
        pass(strip, source, origin, passes, size, 4);
    else if (radix == 5)
        pass(strip, source, origin, passes, size, 5);
    else if (radix == 3)
        pass(strip, source, origin, passes, size, 3);
    else
        pass(strip, source, origin, passes, size, 7);
}

/* The passes after the first, until transforms of `least` rows are left. */
static void further_passes(float *strip, const FirFftPasses *passes, size_t least)
{
    const uint8_t *radix = passes->radices;

    for (size_t size = passes->length / *radix++; size > least; size /= *radix++)
        any_pass(strip, (Source){strip, ROW, 1}, FROM_STRIP, passes, size, *radix);
}

/* The last pass, which stores the bins in order as rows of pairs. */
INLINE void pass_to_output(float *out, size_t stride, float sign, const float *strip,
                           const FirFftPasses *passes, int radix)
{
    const size_t part = passes->length / radix;

    for (size_t bin = 0; bin < part; bin++) {
        const float *rows = strip + passes->places[bin] * ROW;
        cvec v[MAX_RADIX];

        UNROLLED
        for (int k = 0; k < radix; k++)
            v[k] = cvec_load(rows + k * ROW);
        dft(v, radix, NULL);
        UNROLLED
        for (int k = 0; k < radix; k++)
            store_pairs(out + (bin + k * part) * stride,
                        (cvec){v[k].re, vec_multiply(v[k].im, vec_splat(sign))});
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

static void transform_down(float *out, const float *in, float *work, const FirFourStep *plan,
                           float sign)
{
    const FirFftPasses *down = &plan->down;
    const size_t rows = down->length, columns = plan->across.length;

    for (size_t first = 0; first < columns; first += LANES) {
        any_pass(work, (Source){in + 2 * first, 2 * columns, sign}, FROM_INPUT, down, rows,
                 down->radices[0]);
        further_passes(work, down, 1);
        store_strip(out + 2 * first * rows, work, plan,
                    plan->strip_twiddles + 2 * (first / LANES) * rows);
    }
}

static void transform_across(float *out, float *work, const FirFourStep *plan, float sign)
{
    const FirFftPasses *across = &plan->across;
    const size_t stride = 2 * plan->down.length;
    const size_t last = across->radices[strlen((const char *)across->radices) - 1];

    for (float *strip = out; strip < out + stride; strip += ROW) {
        any_pass(work, (Source){strip, stride, 1}, FROM_MATRIX, across, across->length,
                 across->radices[0]);
        further_passes(work, across, last);
        if (last == 8)
            pass_to_output(strip, stride, sign, work, across, 8);
        else
            pass_to_output(strip, stride, sign, work, across, 4);
    }
}

void KERNEL(four_step)(float *out, const float *in, float *work, const FirFourStep *plan,
                       bool inverse)
{
    transform_down(out, in, work, plan, inverse ? -1 : 1);
    transform_across(out, work, plan, inverse ? -1 : 1);
}
