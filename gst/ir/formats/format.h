/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* What a format of files with taps provides. A new format is one file that defines a FirFileFormat,
 * and one row in registry.c. Errors give the cause without the file's name. */
#pragma once

#include "gst/ir/io/input.h"
#include "gst/ir/model/response.h"

typedef struct FirFileFormat FirFileFormat;

/* How the samples of a file without a header are stored. There is one channel. */
typedef struct {
    unsigned bytes; /* of a sample: 1 to 4 for integers, 4 or 8 for floats */
    unsigned bits;  /* the low bits that hold a signed integer; 0 for all */
    gboolean is_float;
    gboolean big_endian;
    guint64 skip;  /* bytes before the samples */
    guint64 limit; /* the most bytes to read; 0 for all */
} FirRawLayout;

/* The routing that a file states: channel `in * outputs + out` leads from `in` to `out`. */
typedef struct {
    unsigned inputs; /* 0 if it states none */
    unsigned outputs;
    guint64 mask; /* GStreamer's channel mask for the outputs, or 0 */
} FirStatedMatrix;

/* What a probe finds out. */
typedef struct {
    const FirFileFormat *format;
    const char *name; /* of the format, for users; a static string */
    guint64 channels;
    guint64 length;
    int rate;             /* 0 if the file states none */
    gboolean fits_floats; /* a float holds each tap exactly, and the reader can fill floats */
    FirStatedMatrix matrix;

    /* What the probe leaves for its reader. */
    union {
        FirRawLayout raw;
        struct {
            char decimal_mark;
            gboolean counted;    /* the first number is the tap count */
            gboolean sequential; /* the second channel follows the whole first */
        } text;
        unsigned coe_width; /* bits of a two's complement */
    };
} FirFileInfo;

struct FirFileFormat {
    /* Fills all of `info` but its format, in little memory, so that the limits can be checked
     * before the taps are allocated. Fails without an error if the file is of another format.
     * `encoding` is the user's word on files without a header. */
    gboolean (*probe)(const FirInput *input, FirIrFormat encoding, FirFileInfo *info,
                      GError **error);
    /* Fills zeroed `taps` of the size that was probed with valid taps. It may make them fewer. */
    gboolean (*read)(const FirInput *input, const FirFileInfo *info, FirTaps *taps, FirLoad *load,
                     GError **error);
    /* In place of `read`, for a format that brings its own routing. Its probe finds no size. */
    FirResponse *(*load)(const FirInput *input, FirLoad *load, GError **error);
};

extern const FirFileFormat fir_coe_format;
extern const FirFileFormat fir_text_format;
extern const FirFileFormat fir_sofa_format;
extern const FirFileFormat fir_foreign_format;
extern const FirFileFormat fir_sndfile_format;
extern const FirFileFormat fir_forced_text_format;
extern const FirFileFormat fir_raw_format;
