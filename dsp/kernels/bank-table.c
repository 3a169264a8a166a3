/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* The bank's table of the variant being compiled. */
#include "dsp/kernels/bank-variant.h"

const FirBankKernels KERNEL(bank_kernels) = {
    .fold = KERNEL(fold),
    .rotate = KERNEL(rotate),
    .mirror = KERNEL(mirror),
    .combine = KERNEL(combine),
};
