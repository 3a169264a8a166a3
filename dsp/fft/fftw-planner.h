/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* FFTW has one planner for the whole process, which the host may use too, from any thread and with
 * settings of its own. Loading this code turns on a lock around it for all who plan. */
#pragma once

#include "dsp/core/types.h"

/* Hold it to make or destroy a plan, and for the calls below. */
void fir_planner_lock(void);
void fir_planner_unlock(void);

/* Has plans made for one thread, and returns the count that the host has set. */
int fir_planner_use_one_thread(FirPrecision precision);
void fir_planner_restore_threads(FirPrecision precision, int host_threads);
