/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* The choice of a bank's transform length and overlap. */
#pragma once

#include "dsp/bank/bank.h"

/* Both are multiples of every decimation, so each block starts on a frame that all channels keep.
 */
typedef struct {
    size_t length;
    size_t overlap;
} FirBankShape;

/* What a set of channels asks of a shape. Starts as all zero. */
typedef struct {
    size_t channels;
    size_t multiple; /* of all decimations; stays put once above FIR_BANK_MAX_MULTIPLE */
    size_t reach;    /* the most frames that a filter looks back */
    double kept;     /* output frames, of all channels, for each input frame */
} FirBankNeeds;

static inline size_t fir_bank_shape_hop(FirBankShape shape)
{
    return shape.length - shape.overlap;
}

void fir_bank_needs_add(FirBankNeeds *needs, unsigned decimation, size_t reach);

/* Keeps *shape if it serves, and else chooses one. An all-zero shape serves nothing. */
FirBankStatus fir_bank_shape_fit(FirBankShape *shape, const FirBankNeeds *needs,
                                 const FirBankConfig *config);
