/* SPDX-License-Identifier: LGPL-2.1-or-later */
#include "dsp/bank/nco.h"

#include <stdlib.h>
#include <string.h>

#define FIRST_CAPACITY 8

FirNcoPhase fir_phase_step(double frequency, unsigned rate)
{
    /* One double holds too few bits of the quotient, so it is taken in two halves. */
    const double scaled = ldexp(frequency, 32);
    const double high = rint(scaled / rate);
    const double low = fma(-high, rate, scaled) / rate;

    return ((FirNcoPhase)llrint(high) << 32) + (FirNcoPhase)llrint(ldexp(low, 32));
}

bool fir_nco_init(FirNco *nco)
{
    *nco = (FirNco){calloc(FIRST_CAPACITY, sizeof(FirNcoSegment)), 0, FIRST_CAPACITY};
    return nco->segments != NULL;
}

void fir_nco_clear(FirNco *nco)
{
    free(nco->segments);
}

void fir_nco_reset(FirNco *nco, FirNcoPhase step)
{
    nco->segments[0] = (FirNcoSegment){0, 0, step, step};
    nco->count = 1;
}

static size_t segment_at(const FirNco *nco, int64_t frame)
{
    size_t low = 0;

    for (size_t high = nco->count; high - low > 1;) {
        const size_t middle = (low + high) / 2;

        if (nco->segments[middle].start <= frame)
            low = middle;
        else
            high = middle;
    }
    return low;
}

static FirNcoPhase phase_at(const FirNcoSegment *segment, int64_t frame)
{
    return segment->phase + segment->step * (uint64_t)(frame - segment->start);
}

/* Leaves room for two more segments. When memory is short, the oldest ones make way. */
static void make_room(FirNco *nco, int64_t oldest)
{
    size_t dropped = segment_at(nco, oldest);

    if (nco->count - dropped + 2 > nco->capacity) {
        FirNcoSegment *larger = realloc(nco->segments, 2 * nco->capacity * sizeof *larger);

        if (larger) {
            nco->segments = larger;
            nco->capacity *= 2;
        } else {
            dropped += 2;
        }
    }
    nco->count -= dropped;
    memmove(nco->segments, nco->segments + dropped, nco->count * sizeof *nco->segments);
}

void fir_nco_retune(FirNco *nco, int64_t frame, FirNcoPhase step, size_t glide, int64_t oldest)
{
    const FirNcoSegment *last = &nco->segments[nco->count - 1];

    if (last->step == step && (!glide || phase_at(last, 0) == 0))
        return;

    const FirNcoPhase phase = phase_at(&nco->segments[segment_at(nco, frame)], frame);

    nco->count = segment_at(nco, frame - 1) + 1;
    /* The first segment serves all earlier frames, so its start may move. */
    if (nco->segments[0].start >= frame) {
        nco->segments[0].phase = phase_at(nco->segments, frame - 1);
        nco->segments[0].start = frame - 1;
    }
    make_room(nco, oldest);

    FirNcoSegment *added = &nco->segments[nco->count++];

    *added = (FirNcoSegment){frame, phase, step, step};
    if (glide) {
        const int64_t end = frame + (int64_t)glide;

        added->step += (FirNcoPhase)((int64_t)(step * (uint64_t)frame - phase) / (int64_t)glide);
        nco->segments[nco->count++] = (FirNcoSegment){end, step * (uint64_t)end, step, step};
    }
}

static int64_t end_of(const FirNco *nco, size_t index)
{
    return index + 1 < nco->count ? nco->segments[index + 1].start : INT64_MAX;
}

FirNcoPhase fir_nco_step_at(const FirNco *nco, int64_t frame, int64_t *until)
{
    const size_t index = segment_at(nco, frame);

    *until = end_of(nco, index);
    return nco->segments[index].nominal;
}

static void put_phasor(double pair[2], FirNcoPhase phase)
{
    const double complex phasor = fir_phasor(fir_phase_radians(phase));

    pair[0] = creal(phasor);
    pair[1] = cimag(phasor);
}

static void fill_table(FirNcoTable *table, FirNcoPhase step)
{
    const double complex turn = fir_phasor(fir_phase_radians(step));
    double complex phasor = 1;

    for (size_t i = 0; i < FIR_MIX_PHASORS; i++, phasor *= turn)
        fir_complex_store(table->phasors + 2 * i, phasor);
    put_phasor(table->stride, step * FIR_MIX_PHASORS);
    table->step = step;
    table->filled = true;
}

void fir_nco_mix(const FirNco *nco, FirNcoTable *table, const FirKernels *kernels, float *to,
                 const float *from, FirNcoSpan span, FirNcoPhase offset)
{
    while (span.count) {
        const size_t index = segment_at(nco, span.frame);
        const FirNcoPhase phase = offset - phase_at(&nco->segments[index], span.frame);
        const FirNcoPhase step = 0 - nco->segments[index].step * span.spacing;
        size_t count = span.count;

        if (end_of(nco, index) < span.frame + (int64_t)count * (int64_t)span.spacing)
            count = (size_t)((end_of(nco, index) - span.frame - 1) / (int64_t)span.spacing) + 1;
        if (phase || step) {
            double first[2];

            if (!table->filled || table->step != step)
                fill_table(table, step);
            put_phasor(first, phase);
            kernels->bank->mix(to, from, table->phasors, first, table->stride, count);
        } else if (to != from) {
            memcpy(to, from, 2 * count * sizeof *to);
        }
        to += 2 * count;
        from += 2 * count;
        span.frame += (int64_t)count * (int64_t)span.spacing;
        span.count -= count;
    }
}
