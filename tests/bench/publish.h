/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* Rewrites the generated blocks of docs/performance.md and README.md, and the charts in docs/. */
#pragma once

#include <stdbool.h>

/* Until this is called, the pages are left alone. A run that rewrites only some of the blocks gives
 * its `processor`, which they then name if the page's is another. `rough` figures say so too. */
void bench_publish_begin(const char *processor, bool rough);

/* Replaces the block of this name, if a page has it. */
void bench_publish_block(const char *name, const char *markdown);

/* Writes a file into docs/, or into the build folder when not publishing. */
void bench_publish_figure(const char *name, const char *contents);

/* Fails if a page has a block that this run has not rewritten. */
void bench_publish_require_all(void);
