/* SPDX-License-Identifier: LGPL-2.1-or-later */
#include "gst/tool/decay.h"

#include <math.h>

#include "dsp/core/path.h"
#include "dsp/design/measure.h"

#define DIRECT_SECONDS 0.005 /* on either side of the largest tap */
#define LEAST_TREBLE_IN_TAIL 3e-3
#define LEAST_SECONDS 0.15
/* A filter that rings as long does so in the bass, and so changes its sign far less often. */
#define LEAST_SIGN_CHANGES_PER_SECOND 400

double fir_energy_between(const FirPath *path, size_t from, size_t to)
{
    const FirPath part = fir_path_part(path, MIN(from, path->length), to - MIN(from, to));

    return fir_path_energy(&part);
}

/* The first tap from `from` on before which `energy` has passed. */
static size_t skip_energy(const FirPath *path, size_t from, double energy)
{
    for (; from < path->length && energy > 0; from++)
        energy -= path->taps[from] * path->taps[from];
    return from;
}

static size_t count_sign_changes(const double *taps, size_t from, size_t to)
{
    size_t changes = 0;

    for (size_t i = from + 1; i < to; i++)
        changes += (taps[i - 1] < 0) != (taps[i] < 0);
    return changes;
}

/* The energy of the first difference, which stresses the treble. */
static double treble_energy(const FirPath *path, size_t from)
{
    double energy = 0;

    for (size_t i = from; i < path->length; i++) {
        double step = path->taps[i] - (i ? path->taps[i - 1] : 0);

        energy += step * step;
    }
    return energy;
}

/* Schroeder's backward integral of the tail, between -5 and -25 dB. */
static double path_reverberation_time(const FirPath *path, int rate)
{
    size_t peak = fir_largest_tap(path->taps, path->length), direct = DIRECT_SECONDS * rate;
    size_t start = peak + direct + 1;
    double head = fir_energy_between(path, 0, peak - MIN(peak, direct));
    double tail = fir_energy_between(path, start, path->length);
    /* A steep linear-phase filter rings long too, but as much before its peak as after it. */
    gboolean is_symmetric = fabs(head - tail) <= 0.05 * tail;

    if (is_symmetric || treble_energy(path, start) < LEAST_TREBLE_IN_TAIL * treble_energy(path, 0))
        return 0;

    size_t from = skip_energy(path, start, (1 - 0.316) * tail);
    size_t to = skip_energy(path, start, (1 - 0.00316) * tail);
    double seconds = (double)(to - from) / rate;
    double sign_changes = (double)count_sign_changes(path->taps, from, to);

    return 3 * seconds >= LEAST_SECONDS && sign_changes >= LEAST_SIGN_CHANGES_PER_SECOND * seconds
               ? 3 * seconds
               : 0;
}

double fir_reverberation_time(const FirPath *paths, size_t count, int rate)
{
    double longest = 0;

    for (size_t i = 0; i < count; i++) {
        double seconds = path_reverberation_time(&paths[i], rate);

        longest = MAX(longest, seconds);
    }
    return longest;
}
