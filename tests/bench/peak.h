/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* The most multiply-adds that a core can do: independent chains, with nothing read from memory. */
#pragma once

#include "dsp/core/cpu.h"
#include "tests/bench/measure.h"

/* A runner whose samples are multiply-adds of floats, or NULL unless `isa` is AVX2 or AVX-512. */
BenchRunner *bench_peak_new(FirIsa isa);
