/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* One round of preparation for all pads of a bank. The streaming thread fills it in, any thread
 * runs it, and once it is done the streaming thread takes the results. */
#pragma once

#include "gst/bank/tuning.h"

typedef struct {
    GstPad *pad;                  /* referenced */
    const FirBankFilter *current; /* the pad's latest, which must outlive the run; or NULL */
    FirBankSpec spec;             /* of `current`, and afterwards of `prepared` if there is one */
    gboolean changed;
    FirBankSpec wanted; /* if `changed`; it need not be complete */

    /* Results, which whoever takes them sets to NULL. With neither, `current` stays. */
    FirBankFilter *prepared;
    GError *error;
} FirBankJobItem;

typedef struct FirBankJob FirBankJob;

/* With room for `most` items. `review` is that of fir_bank_prepare(). */
FirBankJob *fir_bank_job_new(const FirBankConfig *config, guint most, gboolean review);

/* An item that is zero but for its pad. */
FirBankJobItem *fir_bank_job_add(FirBankJob *job, GstPad *pad);

/* These two take a FirBankJob. Both belong to the one thread at a time that prepares. */
void fir_bank_job_run(gpointer data);
void fir_bank_job_free(gpointer data);

gboolean fir_bank_job_is_done(const FirBankJob *job);
