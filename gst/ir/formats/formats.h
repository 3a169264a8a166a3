/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* The formats that hold taps. Each has a probe, which finds the shape in little memory so that the
 * limits can be checked, and a reader, which fills a block of that shape and may make it smaller.
 */
#pragma once

#include "gst/ir/io/input.h"
#include "gst/ir/ir.h"
#include "gst/ir/model/taps.h"

typedef enum {
    FIR_FILE_SOUND,
    FIR_FILE_TEXT,
    FIR_FILE_RAW,
    FIR_FILE_CONVOLVER_CFG,
    FIR_FILE_JCONVOLVER,
} FirFileKind;

typedef struct {
    FirFileKind kind;
    guint64 channels;
    guint64 length;
    int rate;             /* 0 if the file states none */
    FirIrFormat encoding; /* of a raw file */
    char decimal_mark;    /* of text */
    gboolean counted;     /* text whose first number is the tap count */
} FirFileInfo;

/* Fails without an error if this is no sound file. `may_be_raw` rules out the formats whose
 * signature is so short that raw samples can have it by chance. */
gboolean fir_sound_probe(const FirInput *input, gboolean may_be_raw, FirFileInfo *shape,
                         GError **error);
gboolean fir_sound_read(const FirInput *input, FirTaps *taps, GString *warnings, GError **error);

gboolean fir_text_probe(const FirInput *input, FirFileInfo *shape, GError **error);
gboolean fir_text_read(const FirInput *input, const FirFileInfo *shape, FirTaps *taps,
                       GError **error);

/* The raw encoding that `format` or else the name's ending gives, or FIR_IR_FORMAT_AUTO. */
FirIrFormat fir_raw_encoding(const char *path, FirIrFormat format);
gboolean fir_raw_probe(const FirInput *input, FirIrFormat encoding, FirFileInfo *shape,
                       GError **error);
gboolean fir_raw_read(const FirInput *input, const FirFileInfo *shape, FirTaps *taps,
                      GError **error);
