/* SPDX-License-Identifier: LGPL-2.1-or-later */
#include "gst/ir/formats/wav-header.h"

#include <gst/gst.h>
#include <string.h>

#include "gst/ir/model/error.h"

#define CHUNK_HEADER 8
#define MAX_CHUNKS 1000

enum {
    TAG_PCM = 1,
    TAG_FLOAT = 3,
    TAG_EXTENSIBLE = 0xFFFE,
};

/* In the file's byte order, from any address. */
static guint64 read_number(const FirInput *input, const guint8 *bytes, size_t size)
{
    gboolean big_endian = fir_input_starts_with(input, "RIFX");
    guint64 number = 0;

    for (size_t i = 0; i < size; i++)
        number = number << 8 | bytes[big_endian ? i : size - 1 - i];
    return number;
}

static gboolean check_frame_size(const FirInput *input, const guint8 *format, GError **error)
{
    guint32 tag = read_number(input, format, 2), channels = read_number(input, format + 2, 2);
    guint32 frame_size = read_number(input, format + 12, 2),
            bits = read_number(input, format + 14, 2);

    if (tag == TAG_EXTENSIBLE)
        tag = read_number(input, format + 24, 2);
    return (tag != TAG_PCM && tag != TAG_FLOAT) || frame_size == channels * ((bits + 7) / 8) ||
           fir_set_error(
               error,
               "its frame size of %u bytes disagrees with its sample size (%u channels of "
               "%u bits); save it again from an audio editor",
               frame_size, channels, bits);
}

/* The size of the chunks of tags that end the file, which some writers add even in a pipe. */
static size_t trailer_size(const FirInput *input, guint64 available)
{
    guint8 tail[4096];
    size_t size = MIN(available, sizeof tail), start = size;

    if (fir_input_read_some(input, input->size - size, tail, size) != size)
        return 0;
    for (size_t end = size; end >= CHUNK_HEADER; end--) {
        const guint8 *chunk = tail + end - CHUNK_HEADER;
        gboolean named = memcmp(chunk, "LIST", 4) == 0 || memcmp(chunk, "cue ", 4) == 0 ||
                         g_ascii_strncasecmp((const char *)chunk, "id3 ", 4) == 0;

        if (named && end + GST_ROUND_UP_2(read_number(input, chunk + 4, 4)) == start)
            start = end - CHUNK_HEADER;
    }
    return size - start;
}

static void inspect_data(const FirInput *input, guint64 offset, guint32 size, FirWavHeader *header)
{
    guint64 available = input->size - offset;
    /* Writers put 0, or about the most that a signed or an unsigned size can hold. */
    gboolean placeholder = size == 0 || (size >= 0x7FFF0000 && size > available);

    if (!placeholder) {
        header->truncated = size > available;
        return;
    }

    guint32 true_size = MIN(available - trailer_size(input, available), G_MAXUINT32);

    header->placeholder_offset = offset - sizeof header->true_size;
    if (fir_input_starts_with(input, "RIFX"))
        GST_WRITE_UINT32_BE(header->true_size, true_size);
    else
        GST_WRITE_UINT32_LE(header->true_size, true_size);
}

gboolean fir_wav_header_read(const FirInput *input, FirWavHeader *header, GError **error)
{
    gboolean rf64 = fir_input_starts_with(input, "RF64");
    guint64 offset = 12;

    *header = (FirWavHeader){0};
    if (!(rf64 || fir_input_starts_with(input, "RIF")) || memcmp(input->head + 8, "WAVE", 4) != 0)
        return TRUE;
    for (int i = 0; i < MAX_CHUNKS && offset + CHUNK_HEADER <= input->size; i++) {
        guint8 chunk[CHUNK_HEADER + 26] = {0};

        fir_input_read_some(input, offset, chunk, sizeof chunk);
        offset += CHUNK_HEADER;

        guint32 size = read_number(input, chunk + 4, 4);

        if (memcmp(chunk, "fmt ", 4) == 0 && !check_frame_size(input, chunk + CHUNK_HEADER, error))
            return FALSE;
        if (memcmp(chunk, "data", 4) == 0) {
            if (rf64) /* its first chunk holds the sizes */
                header->truncated = read_number(input, input->head + 28, 8) > input->size - offset;
            else
                inspect_data(input, offset, size, header);
            break;
        }
        offset += GST_ROUND_UP_2((guint64)size);
    }
    return TRUE;
}
