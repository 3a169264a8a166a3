/* SPDX-License-Identifier: LGPL-2.1-or-later */
#pragma once

#include "dsp/kernels/variant.h"

void KERNEL(fold)(void *sums, const void *spectra, size_t stride, size_t count,
                  const FirFold *fold);
void KERNEL(rotate)(void *to, const void *from, const void *rotors, const void *first,
                    size_t count);
void KERNEL(mirror)(void *spectrum, size_t length);
void KERNEL(combine)(void *spectra, const void *twiddles, size_t quarter, bool inverse);
