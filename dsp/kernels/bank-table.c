/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* The bank's table of the variant being compiled. */
#include "dsp/kernels/bank-variant.h"

const FirBankKernels KERNEL(bank_kernels) = {
    .from_integers = KERNEL(from_integers),
    .four_step = KERNEL(four_step),
    .mirror = KERNEL(mirror),
    .fold = KERNEL(fold),
    .add_weighted = KERNEL(add_weighted),
    .mix = KERNEL(mix),
    .decimate = KERNEL(decimate),
    .interpolate = KERNEL(interpolate),
};
