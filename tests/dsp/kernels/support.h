/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* What the tests of dsp/ share. It needs no library, so that it cross-compiles. */
#pragma once

#include "dsp/core/cpu.h"
#include "dsp/core/types.h"

/* Ends the program with the message unless the condition holds. */
#define REQUIRE(condition, ...) ((condition) ? (void)0 : test_fail(__FILE__, __LINE__, __VA_ARGS__))
__attribute__((noreturn, format(printf, 3, 4))) void test_fail(const char *file, int line,
                                                               const char *format, ...);

/* Seeded by the environment's SEED, else by 1. */
size_t test_random(size_t least, size_t most);

/* The same range, with each order of magnitude as likely as any other. */
size_t test_random_size(size_t least, size_t most);

/* `count` numbers from -1 to 1 that are exact as floats. Release with free(). */
double *test_noise(size_t count);

/* `count` zeros. Release with free(). */
double *test_zeros(size_t count);

/* Samples with a page that faults right after them and a checked pattern before them. Where they
 * start follows from their count, so alignments vary. */
typedef struct {
    void *data;
    size_t count;
    FirPrecision precision;
    void *mapping;
    size_t mapped;
} Guarded;

/* With `values` NULL the samples are NaN. */
Guarded guarded_new(FirPrecision precision, const double *values, size_t count);
void *guarded_at(const Guarded *samples, size_t index);
double guarded_get(const Guarded *samples, size_t index);
void guarded_set(Guarded *samples, size_t index, double value);

/* The power of the difference over that of `want`, or over `floor` a sample if that is more. NaN
 * samples give infinity. */
double guarded_error_db(const Guarded *samples, const double *want, double floor);

/* Fails if something wrote before the samples. */
void guarded_free(Guarded *samples);

/* The error that the project allows. */
double test_allowed_db(FirPrecision precision);

/* Runs `test` for both precisions of each instruction set that the CPU has. */
void test_each_variant(const char *name, void (*test)(FirIsa isa, FirPrecision precision));
