/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* Loads impulse responses for the tests, and turns filters back into Sounds. */
#pragma once

#include "gst/ir/ir.h"
#include "tests/support/rig.h"

G_DEFINE_AUTOPTR_CLEANUP_FUNC(FirIr, fir_ir_unref)
G_DEFINE_AUTOPTR_CLEANUP_FUNC(FirFilter, fir_filter_unref)

#define FILES(...) ((const char *const[]){__VA_ARGS__, NULL})

/* A request, from the first field on: REQUEST(FILES(path), .rate = 44100). */
#define REQUEST(...) (&(FirIrRequest){.files = __VA_ARGS__})

/* These write into the test's folder, and return the path. */
const char *write_bytes(const char *name, const void *bytes, size_t size);
const char *write_text(const char *name, const char *text);
const char *write_sound(const char *name, Sound sound, int rate, int sndfile_format);

/* Text in one of SAVINGS ways: with a byte order mark, as UTF-16, with other line ends. */
#define SAVINGS 9
const char *write_saved(const char *name, const char *text, unsigned saving);

GString *read_bytes(const char *path);

/* These require success. */
FirIr *load(const FirIrRequest *request);
FirFilter *fit(const FirIrRequest *request, int rate, unsigned channels);

/* The rate that the files are taken to have, or 0; the highest, if they have several. */
int rate_of(const FirIrRequest *request);

/* A channel for each pair of input and output: number `input * outputs + output`. */
Sound matrix_of(const FirFilter *filter);

/* All channels of the files, at `rate`, which must be their own. There must be no warning. */
Sound channels_of(const FirIrRequest *request, int rate);

/* One channel. */
Sound channel_of(Sound sound, unsigned channel);

/* Requires the same size and values. */
#define assert_same(got, want) assert_close(got, want, -400)

/* The error from loading, or else from fitting to a stream at RATE. It must name the first file. */
const char *refusal(const FirIrRequest *request, unsigned channels);

/* Requires an error with `cause` in it, for a mono stream. */
void assert_refusal(const FirIrRequest *request, const char *cause);
