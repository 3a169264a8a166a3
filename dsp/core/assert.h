/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* Preconditions of dsp/. Breaking one is a bug in the caller, never a fault in the user's input. */
#pragma once

#include <assert.h>

/* Checked in every build unless NDEBUG is set, so it does not belong in an inner loop. */
#define FIR_ASSERT(condition) assert(condition)
