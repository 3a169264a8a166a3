/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* Denormal numbers are up to a hundred times slower, so audio code runs with them counted as
 * zero. The mode belongs to the calling thread and must go back as it was found. Pairs may nest. */
#pragma once

#include <stdint.h>

typedef uint64_t FirFloatMode;

/* Returns the mode to restore. */
FirFloatMode fir_float_mode_flush_denormals(void);

void fir_float_mode_restore(FirFloatMode mode);
