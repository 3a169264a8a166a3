/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* From a pad's settings to what dsp/bank takes, or to an error that names the pad and the property.
 * `name` is the pad's, and `rate` the input's. */
#pragma once

#include "dsp/bank/bank.h"
#include "gst/bank/pad.h"

/* All that a filter is made from. All zero is empty. */
typedef struct {
    FirBankSettings settings;
    GBytes *taps; /* the doubles of settings.ir at the input's rate, once they are made */
    size_t delay;
} FirBankSpec;

/* Quick. The functions below need settings that have passed. */
gboolean fir_bank_settings_check(const FirBankSettings *settings, unsigned rate, const char *name,
                                 GError **error);

FirBankMixing fir_bank_settings_mixing(const FirBankSettings *settings, unsigned rate);

/* Whether both ask for the same filter, though perhaps at different frequencies. */
gboolean fir_bank_settings_same_filter(const FirBankSettings *a, const FirBankSettings *b);

/* For `settings`, with the taps of `other` if those are of the same impulse response. */
FirBankSpec fir_bank_spec_for(const FirBankSettings *settings, const FirBankSpec *other);
void fir_bank_spec_clear(FirBankSpec *spec);

/* Makes the taps if they are missing, which may resample for seconds. */
gboolean fir_bank_spec_complete(FirBankSpec *spec, unsigned rate, const char *name, GError **error);

/* Of a complete spec, whose taps it borrows. */
FirBankTuning fir_bank_spec_tuning(const FirBankSpec *spec, unsigned rate);

/* NULL for FIR_BANK_OK. */
GError *fir_bank_status_error(FirBankStatus status, const char *name);
