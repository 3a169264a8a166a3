/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* The properties that name an impulse response, and how it is to be read.
 *
 * A zeroed FirSource names none. Of `ir`, `ir-files` and `kernel` the one set last holds, and the
 * others read as empty. The owner does the locking; a copy is cheap, and loads without the lock. */
#pragma once

#include "gst/ir/ir.h"

typedef struct {
    char **files;
    gboolean listed; /* the files came from `ir-files` */
    GBytes *kernel;
    FirIrRequest options; /* all but its files and kernel */
} FirSource;

typedef enum {
    FIR_SOURCE_NONE,
    FIR_SOURCE_IR,
    FIR_SOURCE_IR_FILES,
    FIR_SOURCE_KERNEL,
} FirSourceKind;

/* Whether `value` is the NULL or empty array that the property of this kind reads as already, since
 * it is not the one that holds. */
gboolean fir_source_is_bystander(const FirSource *source, FirSourceKind kind, const GValue *value);

/* The specifications of `ir` and `kernel`; `flags` adds to readable and writable. */
GParamSpec *fir_source_ir_spec(const char *blurb, GParamFlags flags);
GParamSpec *fir_source_kernel_spec(const char *blurb, GParamFlags flags);

void fir_source_set_ir(FirSource *source, const GValue *value);
void fir_source_set_ir_files(FirSource *source, const GValue *value);
void fir_source_set_kernel(FirSource *source, const GValue *value);

void fir_source_get_ir(const FirSource *source, GValue *value);
void fir_source_get_ir_files(const FirSource *source, GValue *value);
void fir_source_get_kernel(const FirSource *source, GValue *value);

/* Release with fir_source_clear(). */
FirSource fir_source_copy(const FirSource *source);

/* Leaves it naming nothing, with its options as they were. */
void fir_source_clear(FirSource *source);

/* Reads the files. A source that names nothing succeeds with *ir NULL. */
gboolean fir_source_load(const FirSource *source, FirIr **ir, GError **error);
