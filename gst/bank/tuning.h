/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* From a pad's settings to a tuning of its channel, or to an error that names the property. */
#pragma once

#include "dsp/bank/bank.h"
#include "gst/bank/pad.h"

/* Stages the settings of the pad called `name` with fir_bank_tune(). */
gboolean fir_bank_tune_to(FirBank *bank, FirBankChannel *channel, const FirBankSettings *settings,
                          const char *name, GError **error);

/* TRUE for FIR_BANK_OK. `name` is that of the pad or element that met the status. */
gboolean fir_bank_check_status(FirBankStatus status, const char *name, GError **error);
