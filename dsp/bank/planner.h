/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* Chooses by cost which channels share a forward transform, how long it is, and each one's stages.
 *
 * Channels with filters of similar length form a group, which gets the shape that is cheapest for
 * it, or none. A channel then takes another group's shape instead if that is cheaper and at most
 * doubles its latency. So a narrow channel never lengthens the blocks of a wide one. In a group of
 * n designed filters, each has at most 2^(n - 1) times the latency that it would have alone. */
#pragma once

#include "dsp/bank/plan.h"

typedef struct {
    const FirBankTuning *tuning;
    bool open; /* it is to be planned; else `plan` is what it plays, and stays */
    FirBankPlan plan;
    FirBankStatus status; /* unless FIR_BANK_OK, it has no plan */
} FirBankSlot;

/* Plans the open slots and closes them. While `playing`, a new shape has short blocks, since the
 * other channels wait for each of its transforms. */
void fir_bank_plan(const FirBankConfig *config, FirBankSlot *slots, size_t count, bool playing);
