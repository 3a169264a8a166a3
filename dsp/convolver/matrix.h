/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* A set of paths, arranged for convolving: each filter once, silence left out, and the channels
 * sorted into groups that have nothing to do with each other. */
#pragma once

#include <stdbool.h>
#include <stdint.h>

#include "dsp/convolver/convolver.h"

/* A set of channels, one a bit. */
typedef uint64_t FirChannelMask;

static inline FirChannelMask fir_channel(unsigned channel)
{
    return (FirChannelMask)1 << channel;
}

static inline unsigned fir_channel_count(FirChannelMask channels)
{
    return (unsigned)__builtin_popcountll(channels);
}

/* One more than the highest channel of a set that is not empty. */
static inline unsigned fir_channel_span(FirChannelMask channels)
{
    return FIR_MAX_CHANNELS - (unsigned)__builtin_clzll(channels);
}

/* Removes the lowest channel and returns true, unless the set is empty. */
static inline bool fir_take_channel(FirChannelMask *channels, unsigned *channel)
{
    if (!*channels)
        return false;
    *channel = (unsigned)__builtin_ctzll(*channels);
    *channels &= *channels - 1;
    return true;
}

#define FIR_FOR_CHANNELS(channel, set)                                                             \
    for (FirChannelMask rest_##channel = (set), once_##channel = 1; once_##channel;                \
         once_##channel = 0)                                                                       \
        for (unsigned channel; fir_take_channel(&rest_##channel, &(channel));)

typedef struct {
    const double *taps; /* the caller's, so only good while a convolver is being built */
    size_t length;      /* up to the last tap that is not 0 */
} FirMatrixFilter;

typedef struct {
    unsigned input;
    size_t filter;
} FirMatrixEntry;

typedef struct {
    FirChannelMask inputs;
    FirChannelMask outputs;
} FirGroup;

typedef struct {
    FirMatrixFilter *filters;
    size_t filter_count;
    size_t longest;        /* at least 1 */
    FirMatrixEntry *links; /* those into output o are first_link[o] up to first_link[o + 1] */
    size_t first_link[FIR_MAX_CHANNELS + 1];
    size_t link_count;
    FirGroup groups[FIR_MAX_CHANNELS];
    unsigned group_count;
    FirGroup linked; /* all groups together */
} FirMatrix;

#define FIR_FOR_LINKS(link, graph, output)                                                         \
    for (const FirMatrixEntry *link = (graph)->links + (graph)->first_link[output];                \
         (link) < (graph)->links + (graph)->first_link[(output) + 1]; (link)++)

/* False when memory is short. Clear it either way. */
bool fir_matrix_init(FirMatrix *graph, const FirPath *paths, size_t path_count);

void fir_matrix_clear(FirMatrix *graph);
