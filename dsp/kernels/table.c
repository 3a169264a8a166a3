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

    .twiddle_count = KERNEL(twiddle_count),
    .make_twiddles = KERNEL(make_twiddles),
    .forward = KERNEL(forward),
    .inverse = KERNEL(inverse),

    .pairs_to_tiles = KERNEL(pairs_to_tiles),
    .tiles_to_pairs = KERNEL(tiles_to_pairs),
    .multiply_add = KERNEL(multiply_add),
    .multiply_add_ahead = KERNEL(multiply_add_ahead),

    .bank = BY_PRECISION(&KERNEL(bank_kernels), NULL),

    .add = KERNEL(add),
    .from_doubles = KERNEL(from_doubles),
    .copy_finite = KERNEL(copy_finite),
    .split_finite = KERNEL(split_finite),
    .join = KERNEL(join),
    .count_outside = KERNEL(count_outside),
};
