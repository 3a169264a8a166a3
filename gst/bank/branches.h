/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* The bank and the items that it feeds, kept in step with the element's pads and their settings.
 * It belongs to the streaming thread, and posts its own errors.
 *
 * All pads play from the caps on. One requested later waits until it is linked, which gives the
 * application time to set it up. */
#pragma once

#include <gst/base/gstflowcombiner.h>

#include "gst/bank/branch.h"

GST_DEBUG_CATEGORY_EXTERN(fir_bank_debug);

typedef struct {
    GstElement *element;
    GstPad *sink;
    GstAudioInfo info;  /* of the input */
    FirBank *bank;      /* NULL until there are caps that the settings fit */
    GPtrArray *items;   /* one for each pad */
    GPtrArray *playing; /* those of them that play */
    GArray *outputs;    /* room for a FirBankOutput of each that plays */
    GstFlowCombiner *flows;
} FirBankBranches;

void fir_bank_branches_init(FirBankBranches *roster, GstElement *element, GstPad *sink);
void fir_bank_branches_clear(FirBankBranches *roster);

/* Builds a new bank for all pads, or leaves none. Frames that are held are lost. */
gboolean fir_bank_branches_build(FirBankBranches *roster, const GstAudioInfo *info,
                                 const FirTimeline *input);

/* Leaves it without a bank, and the items without frames. */
void fir_bank_branches_drop_bank(FirBankBranches *roster);

/* Drops the items of released pads, and makes one for each new pad. */
void fir_bank_branches_follow_pads(FirBankBranches *roster);

typedef enum {
    FIR_BANK_UNCHANGED,
    FIR_BANK_STAGED,
    FIR_BANK_REFUSED,
} FirBankStaging;

/* Stages new settings. With `strict` a bad one is an error and gives FIR_BANK_REFUSED. Otherwise
 * it harms no other pad: one that plays warns and goes on as it was, a new one posts an error and
 * waits for better settings. */
FirBankStaging fir_bank_branches_stage(FirBankBranches *roster, gboolean strict);

/* Puts what is staged into effect, or posts an error and changes nothing. The bank must be
 * drained. */
gboolean fir_bank_branches_commit(FirBankBranches *roster, const FirTimeline *input);
