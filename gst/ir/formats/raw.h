/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* Files without a header: one channel of samples. */
#pragma once

#include "gst/ir/formats/format.h"

/* The raw encoding that `format` or else the name's ending gives, or FIR_IR_FORMAT_AUTO. */
FirIrFormat fir_raw_encoding(const char *path, FirIrFormat format);

/* Of one of the raw encodings. */
const FirRawLayout *fir_raw_layout(FirIrFormat encoding);

/* Fills all of `info`. Fails unless the input holds a whole number of samples. */
gboolean fir_raw_describe(const FirInput *input, const FirRawLayout *layout, FirFileInfo *info,
                          GError **error);

/* Integers are scaled to a range of -1 to 1. */
void fir_raw_decode(const FirRawLayout *layout, const guint8 *bytes, size_t count, double *samples);
