/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* Rewrites the generated blocks of README.md and the pages in docs/, and their charts. A block is
 * what stands between the lines `<!-- bench:NAME -->` and `<!-- /bench -->`. Its name is that of
 * the section which writes it, and may go on after a hyphen. */
#pragma once

#include <stdbool.h>

/* Until this is called, the pages are left alone. A run that rewrites only some of the blocks gives
 * its `processor`, which they then name if the page's is another. `rough` figures say so too. */
void bench_publish_begin(const char *processor, bool rough);

/* Whether a page has a block of this section's that is still to be rewritten. */
bool bench_publish_needs(const char *section);

/* Replaces the block of this name, if a page has it. */
void bench_publish_block(const char *name, const char *markdown);

/* Writes a picture into docs/ and shows it in that block, or else writes it into the build folder.
 */
void bench_publish_figure(const char *block, const char *file, const char *title,
                          const char *contents);

/* Fails if a page has a block that this run has not rewritten. */
void bench_publish_require_all(void);
