/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* The table of the variant being compiled. */
#include "dsp/kernels/variant.h"

const FirKernels KERNEL(kernels) = {
    .precision = BY_PRECISION(FIR_F32, FIR_F64),
    .lanes = LANES,
#ifdef FUSED_ADD
    .fused = true,
#endif

    .scalar = KERNEL(scalar),
    .inner = KERNEL(inner),
    .outer = KERNEL(outer),
    .outer_inner = KERNEL(outer_inner),
    .direct = KERNEL(direct),
    .direct_short = KERNEL(direct_short),
    .short_length = SHORT_LENGTH,
    .direct_interleaved = KERNEL(direct_interleaved),

    .twiddle_count = KERNEL(twiddle_count),
    .make_twiddles = KERNEL(make_twiddles),
    .forward = KERNEL(forward),
    .convolve = KERNEL(convolve),
    .split = KERNEL(split),
    .rejoin = KERNEL(rejoin),
    .multiply_pairs = KERNEL(multiply_pairs),

    .bank = BY_PRECISION(&KERNEL(bank_kernels), NULL),

    .add = KERNEL(add),
    .from_taps = KERNEL(from_taps),
    .copy_finite = KERNEL(copy_finite),
    .count_outside = KERNEL(count_outside),

    .deinterleave = KERNEL(deinterleave),
    .interleave = KERNEL(interleave),
};
