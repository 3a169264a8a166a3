/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* A set of paths, arranged for convolving: each filter once, silence left out, and the channels
 * sorted into groups that have nothing to do with each other. */
#pragma once

#include <stdbool.h>
#include <stdint.h>

#include "dsp/convolver/convolver.h"
#include "dsp/core/path.h"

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
    unsigned input;
    size_t filter;
} FirMatrixEntry;

typedef struct {
    FirChannelMask inputs;
    FirChannelMask outputs;
} FirGroup;

typedef struct {
    unsigned inputs;
    unsigned outputs;
    /* Each ends at its last tap that is not 0. The taps are the caller's, so they are only good
     * while a convolver is being built. */
    FirPath *filters;
    double *rms_gains; /* by filter; 0 until fir_matrix_measure() */
    size_t filter_count;
    size_t longest;          /* at least 1 */
    FirMatrixEntry *entries; /* those into output o are first_entry[o] up to first_entry[o + 1] */
    size_t first_entry[FIR_MAX_CHANNELS + 1];
    size_t entry_count;
    FirGroup groups[FIR_MAX_CHANNELS];
    unsigned group_count;
    FirGroup linked; /* all groups together */
    bool stereo;     /* two channels that are cheaper to transform as they are interleaved */
    unsigned width; /* channels in each of the inputs: 1, but in a view from fir_matrix_as_mono() */
} FirMatrix;

#define FIR_FOR_ENTRIES(entry, matrix, output)                                                     \
    for (const FirMatrixEntry *entry = (matrix)->entries + (matrix)->first_entry[output];          \
         (entry) < (matrix)->entries + (matrix)->first_entry[(output) + 1]; (entry)++)

/* False when memory is short. Clear it either way. */
bool fir_matrix_init(FirMatrix *matrix, const FirConvolverConfig *config);

/* Finds the gain of each filter for white noise. */
void fir_matrix_measure(FirMatrix *matrix);

/* A stereo matrix as one path for a stream of twice the length, whose filter has the taps of the
 * two in turn. The view shares the matrix's memory, and is not to be cleared. */
FirMatrix fir_matrix_as_mono(const FirMatrix *matrix);

/* The number of the filter that filter `index` has for one of the channels in its width. */
static inline size_t fir_matrix_filter_for(const FirMatrix *matrix, size_t index, unsigned channel)
{
    return channel ? matrix->entries[channel].filter : index;
}

/* The length of a filter, with the taps of all channels in its width. */
static inline size_t fir_matrix_length(const FirMatrix *matrix, size_t index)
{
    return matrix->width > 1 ? matrix->longest : matrix->filters[index].length;
}

void fir_matrix_clear(FirMatrix *matrix);

/* Whether no channel has more than one path, and that from itself. */
bool fir_matrix_is_diagonal(const FirMatrix *matrix);
