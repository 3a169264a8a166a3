/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* Engines for the parts of dsp/, without the element around them. They are checked like the rest.
 */
#pragma once

#include "dsp/convolver/convolver.h"
#include "dsp/kernels/kernels.h"
#include "tests/bench/engine.h"

/* A FirConvolver. The work has one channel. */
BenchRunner *bench_convolver_new(BenchJob job, FirMethod method, FirIsa isa, size_t fft_size);

/* One entry of a kernel table, on input that has its history in front of it. */
BenchRunner *bench_kernel_new(BenchJob job, FirFilterKernel *kernel, const char *name);
