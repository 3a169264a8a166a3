/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* Takes one signal out of a bank's interleaved input, as floats. */
#pragma once

#include "dsp/bank/config.h"

/* Bytes in a frame of input. */
size_t fir_bank_frame_size(const FirBankConfig *config);

/* Writes `frames` samples, which are complex if the input's are. NaN and infinity become 0, and so
 * does all if `input` is NULL. */
void fir_bank_read_signal(const FirBankConfig *config, float *to, const void *input,
                          unsigned signal, size_t frames);
