/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* In a live stream the caches are cold at each buffer, and each page of code costs a miss. */
#pragma once

/* For the functions that every buffer of a steady stream runs: the linker keeps them together. */
#define FIR_HOT __attribute__((hot))
