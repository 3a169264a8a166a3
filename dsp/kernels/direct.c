/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* The register-blocked filter. A load for every multiply-add would stop at half of the peak. But a
 * vector of input that one tap needs for one vector of outputs is what the tap LANES later needs
 * for the vector before. So taps are taken in combs, LANES apart, and each load feeds a whole comb.
 */
#include "dsp/kernels/variant.h"

/* Vectors of outputs in the widest strip, and taps in a comb: together they nearly fill the
 * registers. Where there is room the last combs are longer, which spares combs of one tooth. */
#if REGISTERS == 32
#define WIDEST 16
#define TEETH 4
#define MOST_TEETH 6
#else
#define WIDEST 12
#define TEETH 2
#define MOST_TEETH 2
#endif

/* A narrow strip has too few sums to hide their latency, so each tooth gets sums of its own. */
INLINE int sum_sets(int width)
{
    return width * TEETH <= WIDEST ? TEETH : 1;
}

/* The taps of a planar filter are single samples, and those of an interleaved one whole vectors. */
typedef struct {
    const real *taps;
    size_t length;
    bool interleaved;
    size_t channels;
    size_t spacing; /* of the teeth: the frames in a vector */
} Filter;

INLINE vec tap_vector(Filter filter, size_t k)
{
    return filter.interleaved ? vec_load_once(filter.taps + k * LANES) : vec_splat(filter.taps[k]);
}

INLINE void apply_comb(vec *sums, int width, const real *in, Filter filter, size_t first, int teeth)
{
    const real *x = in + first * filter.channels;
    const int sets = sum_sets(width);
    vec taps[MOST_TEETH];

    UNROLLED
    for (int t = 0; t < teeth; t++)
        taps[t] = tap_vector(filter, first + t * filter.spacing);
    UNROLLED
    for (int v = 0; v < width + teeth - 1; v++) {
        vec samples = vec_load_once(x + v * LANES);
        UNROLLED
        for (int t = 0; t < teeth; t++) {
            if (v - t >= 0 && v - t < width) {
                int s = t % sets * width + v - t;
                sums[s] = vec_multiply_add(taps[t], samples, sums[s]);
            }
        }
    }
}

/* `width` vectors of outputs, of which the last may have only `last_lanes`. */
INLINE void filter_strip(real *y, const real *x, Filter filter, int width, size_t last_lanes,
                         bool add)
{
    const int sets = sum_sets(width);
    const size_t length = filter.length, spacing = filter.spacing;
    vec sums[WIDEST];
    size_t k = 0;

    UNROLLED
    for (int s = 0; s < sets * width; s++)
        sums[s] = vec_splat(0);

    for (; k + MOST_TEETH * spacing < length; k += TEETH * spacing) {
        for (size_t first = k; first < k + spacing; first++)
            apply_comb(sums, width, x, filter, first, TEETH);
    }
    /* The taps left over make combs with fewer and fewer teeth. */
    size_t first = k;
    UNROLLED
    for (int teeth = MOST_TEETH; teeth > 0; teeth--) {
        for (; first < k + spacing && first + (teeth - 1) * spacing < length; first++)
            apply_comb(sums, width, x, filter, first, teeth);
    }

    UNROLLED
    for (int v = 0; v < width; v++) {
        UNROLLED
        for (int set = 1; set < sets; set++)
            sums[v] = vec_add(sums[v], sums[set * width + v]);
        if (v < width - 1 || last_lanes == LANES)
            put_vector(y + v * LANES, sums[v], add);
        else
            put_lanes(y + v * LANES, sums[v], last_lanes, add);
    }
}

/* Filters as many strips of `width` as fit, and returns the new count of samples done. */
INLINE size_t filter_strips(real *y, const real *x, Filter filter, int width, size_t done,
                            size_t samples, bool add)
{
    while (done + (width - 1) * LANES < samples) {
        size_t lanes = samples - done - (width - 1) * LANES;
        filter_strip(y + done, x + done, filter, width, lanes < LANES ? lanes : LANES, add);
        done += width * LANES;
    }
    return done;
}

INLINE void filter_samples(real *y, const real *x, Filter filter, size_t samples, bool add)
{
    size_t done = filter_strips(y, x, filter, WIDEST, 0, samples, add);

    if (WIDEST > 8)
        done = filter_strips(y, x, filter, 8, done, samples, add);
    done = filter_strips(y, x, filter, 4, done, samples, add);
    done = filter_strips(y, x, filter, 2, done, samples, add);
    filter_strips(y, x, filter, 1, done, samples, add);
}

void KERNEL(direct)(void *out, const void *in, const void *taps, size_t length, size_t frames,
                    bool add)
{
    filter_samples(out, in, (Filter){taps, length, false, 1, LANES}, frames, add);
}

void KERNEL(direct_interleaved)(void *out, const void *in, const void *taps, size_t length,
                                size_t frames, unsigned channels)
{
    const size_t spacing = LANES >> __builtin_ctz(channels);

    filter_samples(out, in, (Filter){taps, length, true, channels, spacing}, frames * channels,
                   false);
}
