/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* The machine and the software that the figures come from. The strings last until the program
 * ends. */
#pragma once

#include <stdbool.h>

/* With the name of its core design where that is known, since virtual machines hide the model. */
const char *bench_processor_name(void);

/* The instruction set that firconvolve picks here, spelt as its makers do: "AVX-512". */
const char *bench_kernels_name(void);

/* Whether those are better than AVX2, which then gets figures of its own. */
bool bench_beyond_avx2(void);

/* The two libraries that the factors compare with, and their versions. */
const char *bench_rival_versions(void);

/* Reports the table "machine". */
void bench_describe_machine(void);
