/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* The instruction set that an element runs with. */
#pragma once

#include <gst/gst.h>

#include "dsp/core/cpu.h"

/* The best that the CPU has and FIRCONVOLVE_ISA allows. A value that names no instruction set caps
 * nothing, and `element` posts a warning. */
FirIsa fir_isa_choose(GstElement *element);
