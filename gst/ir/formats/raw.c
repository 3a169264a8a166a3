/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* Files without a header: one channel of little-endian samples. */
#include <string.h>

#include "gst/ir/formats/formats.h"
#include "gst/ir/model/error.h"

#define CHUNK_TAPS 2048

static const struct {
    const char *name;
    size_t width;
} encodings[] = {
    [FIR_IR_FORMAT_F32LE] = {"f32le", 4}, [FIR_IR_FORMAT_F64LE] = {"f64le", 8},
    [FIR_IR_FORMAT_S16LE] = {"s16le", 2}, [FIR_IR_FORMAT_S24LE] = {"s24le", 3},
    [FIR_IR_FORMAT_S32LE] = {"s32le", 4},
};

FirIrFormat fir_raw_encoding(const char *path, FirIrFormat format)
{
    static const struct {
        const char *ending;
        FirIrFormat encoding;
    } endings[] = {
        {".pcm", FIR_IR_FORMAT_F32LE}, {".bin", FIR_IR_FORMAT_F32LE}, {".f32", FIR_IR_FORMAT_F32LE},
        {".dbl", FIR_IR_FORMAT_F64LE}, {".f64", FIR_IR_FORMAT_F64LE},
    };
    const char *ending = strrchr(path, '.');

    if (format != FIR_IR_FORMAT_AUTO)
        return format == FIR_IR_FORMAT_TEXT ? FIR_IR_FORMAT_AUTO : format;
    for (size_t i = 0; ending && i < G_N_ELEMENTS(endings); i++)
        if (g_ascii_strcasecmp(ending, endings[i].ending) == 0)
            return endings[i].encoding;
    return FIR_IR_FORMAT_AUTO;
}

gboolean fir_raw_probe(const FirInput *input, FirIrFormat encoding, FirFileInfo *shape,
                       GError **error)
{
    size_t width = encodings[encoding].width;

    *shape = (FirFileInfo){FIR_FILE_RAW, 1, input->size / width, .encoding = encoding};
    return input->size % width == 0 ||
           fir_set_error(error,
                         "%" G_GUINT64_FORMAT
                         " bytes are no whole number of %s samples: the file is "
                         "cut short, or needs another ir-format",
                         input->size, encodings[encoding].name);
}

static double decode(const guint8 *bytes, FirIrFormat encoding)
{
    switch (encoding) {
    case FIR_IR_FORMAT_F32LE:
        return GST_READ_FLOAT_LE(bytes);
    case FIR_IR_FORMAT_F64LE:
        return GST_READ_DOUBLE_LE(bytes);
    case FIR_IR_FORMAT_S16LE:
        return (gint16)GST_READ_UINT16_LE(bytes) * 0x1p-15;
    case FIR_IR_FORMAT_S24LE:
        return (gint32)(GST_READ_UINT24_LE(bytes) << 8) * 0x1p-31;
    default:
        return (gint32)GST_READ_UINT32_LE(bytes) * 0x1p-31;
    }
}

gboolean fir_raw_read(const FirInput *input, const FirFileInfo *shape, FirTaps *taps,
                      GError **error)
{
    size_t width = encodings[shape->encoding].width;
    _Alignas(double) guint8 bytes[CHUNK_TAPS * sizeof(double)];

    for (size_t done = 0; done < taps->length; done += CHUNK_TAPS) {
        size_t count = MIN(CHUNK_TAPS, taps->length - done);

        if (!fir_input_read(input, done * width, bytes, count * width, error))
            return FALSE;
        for (size_t i = 0; i < count; i++)
            taps->values[done + i] = decode(bytes + i * width, shape->encoding);
    }
    if (fir_taps_check(taps, error))
        return TRUE;
    g_prefix_error(error, "read as %s (ir-format sets another encoding), ",
                   encodings[shape->encoding].name);
    return FALSE;
}
