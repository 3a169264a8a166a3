/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* Writes filter files of the kinds that people bring, for the benchmark and the soak test. Each
 * function aborts if it cannot. All but the last replace `path` in one step. */
#pragma once

#include "tests/bench/work.h"

void bench_sample_write_bytes(const char *path, const void *bytes, size_t size);
void bench_sample_write(const char *path, const char *format, ...) G_GNUC_PRINTF(2, 3);
void bench_sample_copy(const char *path, const char *source);

/* The work's first `columns` filters as text, a tap on each line, at full precision. */
void bench_sample_write_taps(const char *path, const BenchWork *work, unsigned columns);

/* A ten-band headphone equaliser, in the text that AutoEq exports for Equalizer APO. */
void bench_sample_write_equaliser(const char *path);

/* A SOFA file with 256 taps for each ear and direction, which takes about 2 kB a direction. */
void bench_sample_write_sofa(const char *path, unsigned directions);
