/* SPDX-License-Identifier: LGPL-2.1-or-later */
#include "dsp/kernels/passes.h"

#include "dsp/kernels/kernels.h"

size_t fir_samples_count_outside(FirIsa isa, FirPrecision precision, const void *samples,
                                 size_t count, double low, double high)
{
    return fir_kernels(isa, precision)->count_outside(samples, count, low, high);
}

size_t fir_samples_split_finite(FirIsa isa, FirPrecision precision, void *const *planes,
                                size_t first, const void *interleaved, unsigned channels,
                                size_t frames)
{
    return fir_kernels(isa, precision)->split_finite(planes, first, interleaved, channels, frames);
}

void fir_samples_join(FirIsa isa, FirPrecision precision, void *interleaved, void *const *planes,
                      size_t first, unsigned channels, size_t frames)
{
    fir_kernels(isa, precision)->join(interleaved, planes, first, channels, frames);
}
