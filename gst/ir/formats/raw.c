/* SPDX-License-Identifier: LGPL-2.1-or-later */
#include "gst/ir/formats/raw.h"

#include <string.h>

#include "gst/ir/formats/raw-guess.h"
#include "gst/ir/io/path.h"
#include "gst/ir/model/error.h"

#define CHUNK_TAPS 2048
#define FLOAT_BITS 24 /* of an integer that a float holds exactly */

static const struct {
    const char *name;
    FirRawLayout layout;
} encodings[] = {
    [FIR_IR_FORMAT_F32LE] = {"raw f32le", {.bytes = 4, .is_float = TRUE}},
    [FIR_IR_FORMAT_F64LE] = {"raw f64le", {.bytes = 8, .is_float = TRUE}},
    [FIR_IR_FORMAT_S16LE] = {"raw s16le", {.bytes = 2}},
    [FIR_IR_FORMAT_S24LE] = {"raw s24le", {.bytes = 3}},
    [FIR_IR_FORMAT_S32LE] = {"raw s32le", {.bytes = 4}},
};

FirIrFormat fir_raw_encoding(const char *path, FirIrFormat format)
{
    if (format != FIR_IR_FORMAT_AUTO)
        return format == FIR_IR_FORMAT_TEXT ? FIR_IR_FORMAT_AUTO : format;
    if (fir_path_has_ending(path, " .pcm .bin .f32 "))
        return FIR_IR_FORMAT_F32LE;
    return fir_path_has_ending(path, " .dbl .f64 ") ? FIR_IR_FORMAT_F64LE : FIR_IR_FORMAT_AUTO;
}

const FirRawLayout *fir_raw_layout(FirIrFormat encoding)
{
    g_assert(encodings[encoding].name);
    return &encodings[encoding].layout;
}

static unsigned integer_bits(const FirRawLayout *layout)
{
    return layout->bits ? layout->bits : 8 * layout->bytes;
}

gboolean fir_raw_describe(const FirInput *input, const FirRawLayout *layout, FirFileInfo *info,
                          GError **error)
{
    guint64 size = input->size - MIN(layout->skip, input->size);

    g_assert(layout->is_float ? layout->bytes == 4 || layout->bytes == 8
                              : layout->bytes >= 1 && layout->bytes <= 4);
    if (layout->limit && layout->limit < size)
        size = layout->limit - layout->limit % layout->bytes;
    *info = (FirFileInfo){
        .format = &fir_raw_format,
        .name = "raw",
        .channels = 1,
        .length = size / layout->bytes,
        .fits_floats = layout->is_float ? layout->bytes == 4 : integer_bits(layout) <= FLOAT_BITS,
        .raw = *layout,
    };
    return size % layout->bytes == 0 ||
           fir_set_error(error,
                         "%" G_GUINT64_FORMAT " bytes are no whole number of %u-byte samples: the "
                         "file is cut short, or has another encoding",
                         size, layout->bytes);
}

static guint64 read_word(const FirRawLayout *layout, const guint8 *bytes)
{
    guint64 word = 0;

    for (unsigned i = 0; i < layout->bytes; i++)
        word = word << 8 | bytes[layout->big_endian ? i : layout->bytes - 1 - i];
    return word;
}

void fir_raw_decode(const FirRawLayout *layout, const guint8 *bytes, size_t count, double *samples)
{
    gboolean big = layout->big_endian;

    if (!layout->is_float)
        for (size_t i = 0, shift = 32 - integer_bits(layout); i < count; i++)
            samples[i] = (gint32)(read_word(layout, bytes + i * layout->bytes) << shift) * 0x1p-31;
    else if (layout->bytes == sizeof(float))
        for (size_t i = 0; i < count; i++, bytes += sizeof(float))
            samples[i] = big ? GST_READ_FLOAT_BE(bytes) : GST_READ_FLOAT_LE(bytes);
    else
        for (size_t i = 0; i < count; i++, bytes += sizeof(double))
            samples[i] = big ? GST_READ_DOUBLE_BE(bytes) : GST_READ_DOUBLE_LE(bytes);
}

/* Returns FALSE. */
static gboolean blame_encoding(const FirFileInfo *info, GError **error)
{
    const char *encoding = strchr(info->name, ' ');

    if (encoding)
        g_prefix_error(error, "read as%s (ir-format sets another encoding), ", encoding);
    return FALSE;
}

static gboolean probe_raw(const FirInput *input, FirIrFormat format, FirFileInfo *info,
                          GError **error)
{
    FirIrFormat encoding = fir_raw_encoding(input->path, format);

    if (encoding == FIR_IR_FORMAT_AUTO && !fir_raw_guess(input, &encoding, error))
        return FALSE;

    gboolean whole = fir_raw_describe(input, fir_raw_layout(encoding), info, error);

    info->name = encodings[encoding].name;
    return whole || blame_encoding(info, error);
}

static gboolean read_raw(const FirInput *input, const FirFileInfo *info, FirTaps *taps,
                         FirLoad *load G_GNUC_UNUSED, GError **error)
{
    const FirRawLayout *layout = &info->raw;
    _Alignas(double) guint8 bytes[CHUNK_TAPS * sizeof(double)];
    double samples[CHUNK_TAPS];

    for (size_t done = 0; done < taps->length; done += CHUNK_TAPS) {
        size_t count = MIN(CHUNK_TAPS, taps->length - done);

        if (!fir_input_read(input, layout->skip + done * layout->bytes, bytes,
                            count * layout->bytes, error))
            return FALSE;
        fir_raw_decode(layout, bytes, count, samples);
        fir_taps_store(taps, done, samples, count);
    }
    return fir_taps_check(taps, error) || blame_encoding(info, error);
}

const FirFileFormat fir_raw_format = {.probe = probe_raw, .read = read_raw};
