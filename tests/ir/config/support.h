/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* Configurations as matrices, and the filters that they are held against. Those are the Audio EQ
 * Cookbook's own formulas, run sample by sample, and share no code with the plugin. */
#pragma once

#include "tests/ir/support.h"

#define WAV (SF_FORMAT_WAV | SF_FORMAT_DOUBLE)

/* Long enough for the tests' filters to ring out. */
#define FRAMES 16384

#define text_of(...) ((const char *)keep(g_strdup_printf(__VA_ARGS__)))

/* A number with a decimal point in any locale. */
const char *number(double value);

/* The matrix_of() a configuration, which must give no warning, and the warnings of another. */
Sound fold(const char *text, int rate, unsigned channels);
const char *warnings_of(const char *text, int rate, unsigned channels);

/* Requires an error that has `cause` in it from loading alone. */
void assert_load_fails(const char *text, const char *cause);

typedef struct {
    double b[3];
    double a[3];
} Section;

/* `type` is PK, LS, HS, LP, HP, BP, NO or AP. */
Section cookbook(const char *type, double frequency, double gain_db, double q, int rate);
double q_of_slope(double slope, double gain_db);
double q_of_octaves(double octaves, double frequency, int rate);

/* These take and give one channel of FRAMES. */
Sound impulse(void);
Sound through(Sound x, Section section);
Sound delayed(Sound x, size_t frames);
Sound convolved(Sound x, Sound h);
Sound sum_of(Sound x, double x_gain, Sound y, double y_gain);

/* `sound`, cut or filled with silence to `frames`. */
Sound resized(Sound sound, size_t frames);

/* The gain at a frequency of one channel. */
double gain_db_at(Sound taps, double frequency, int rate);

/* Requires that a channel of `matrix` is `want`, but for ringing that is 120 dB down. */
#define assert_path(matrix, channel, want)                                                         \
    assert_close(resized(channel_of(matrix, channel), FRAMES), resized(want, FRAMES), -119.9)

void assert_silent(Sound matrix, unsigned channel);
