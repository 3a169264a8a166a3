/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* The parts of the benchmark. To add one: write its function and list it in main.c. To publish a
 * table, put its marks into a page (publish.h). */
#pragma once

#include <glib.h>
#include <stdbool.h>

/* Whether the command line asks for this case of the running section. Name a case by the numbers
 * that tell it apart, with '/' between them. */
bool bench_wanted(const char *format, ...) G_GNUC_PRINTF(1, 2);

/* False when the command line asks for our figures alone. */
bool bench_with_peers(void);

/* section-peers.c */
void bench_targets(void);
void bench_length(void);

/* section-slowest.c */
void bench_slowest(void);

/* section-auto.c */
void bench_auto(void);

/* section-element.c */
void bench_scaling(void);
void bench_memory(void);
void bench_sharing(void);
void bench_threads(void);
void bench_silence(void);
void bench_bypass(void);

/* section-live.c */
void bench_paced(void);
void bench_swap(void);

/* section-start.c */
void bench_start(void);
/* What each of that section's processes does: prints the milliseconds to the first buffer, the same
 * for a second element, and the peak memory in MB. */
void bench_start_once(const char *file, unsigned channels);

/* section-render.c */
void bench_render(void);

/* section-methods.c */
void bench_peak(void);
void bench_methods(void);
void bench_registers(void);
void bench_crossover(void);
void bench_overlap(void);

/* section-transform.c */
void bench_transform(void);

/* section-bank.c */
void bench_bank(void);
