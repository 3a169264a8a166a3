/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* Under a cap on the process's memory, a filter must not take the last of it even for a moment:
 * other threads allocate meanwhile, and GLib aborts when that fails. */
#pragma once

#include <stdbool.h>
#include <stddef.h>

/* Whether 4 MiB stay free under RLIMIT_AS and RLIMIT_DATA if `bytes` more are taken. Ask before any
 * allocation whose size follows the filter. It takes no memory, and is true where there is no cap
 * or the system does not tell what is in use. Not for the audio path. */
bool fir_alloc_allowed(size_t bytes);
