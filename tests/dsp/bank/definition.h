/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* A bank's channel as its definition has it, summed directly in double precision. It shares no
 * code with the bank. */
#pragma once

#include "dsp/bank/bank.h"

typedef struct {
    const float *samples; /* interleaved; silence lies before and after them */
    size_t frames;
    uint64_t start; /* the number of the first frame */
    unsigned rate;
    unsigned signals;
    bool iq;
} BankInput;

/* Floats in a frame of output. */
size_t bank_output_width(const BankInput *input, const FirBankTuning *tuning);

/* The power of the error of `count` frames of output from number `first` on, in dB. It is relative
 * to their power, or to that of white input at -25 dBFS through the filter if that is more. NaN
 * gives infinity. */
double bank_error_db(const BankInput *input, const FirBankTuning *tuning, const float *output,
                     uint64_t first, size_t count);
