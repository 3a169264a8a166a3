/* SPDX-License-Identifier: LGPL-2.1-or-later */
#include "gst/ir/io/lines.h"

#include <gst/gst.h>
#include <string.h>

#include "dsp/core/memory-cap.h"
#include "gst/ir/model/error.h"

#define CHUNK 16384
#define LOOKAHEAD 3                /* the longest line end */
#define MAX_LINE ((size_t)1 << 29) /* a row of 2^24 taps at full precision fits */

static gunichar unit_at(const guint8 *bytes, FirTextEncoding encoding)
{
    return encoding == FIR_BYTES     ? *bytes
           : encoding == FIR_UTF16LE ? GST_READ_UINT16_LE(bytes)
                                     : GST_READ_UINT16_BE(bytes);
}

/* Without a byte order mark, UTF-16 shows in the zero that comes with each ASCII character. */
static FirTextEncoding find_encoding(const FirInput *input, size_t *mark_size)
{
    size_t zeros[2] = {0};

    *mark_size = 2;
    if (fir_input_starts_with(input, "\xFF\xFE"))
        return FIR_UTF16LE;
    if (fir_input_starts_with(input, "\xFE\xFF"))
        return FIR_UTF16BE;
    *mark_size = fir_input_starts_with(input, "\xEF\xBB\xBF") ? 3 : 0;
    for (size_t i = 0; i < input->head_size; i++)
        zeros[i % 2] += input->head[i] == 0;
    if (*mark_size || MAX(zeros[0], zeros[1]) <= input->head_size / 4)
        return FIR_BYTES;
    return zeros[1] > zeros[0] ? FIR_UTF16LE : FIR_UTF16BE;
}

FirTextLikeness fir_text_likeness(const FirInput *input)
{
    size_t at, units = 0, ascii = 0, numeric = 0, separators = 0, line_ends = 0;
    FirTextEncoding encoding = find_encoding(input, &at);
    size_t width = encoding == FIR_BYTES ? 1 : 2;

    for (; at + width <= input->head_size; at += width, units++) {
        gunichar c = unit_at(input->head + at, encoding);

        if (c >= 0x80)
            continue;
        if (c == 0 || (c < ' ' && !strchr("\t\n\v\f\r\x1A", (int)c)))
            return FIR_NOT_TEXT;
        ascii++;
        numeric += strchr("0123456789.+-eE", (int)c) != NULL;
        separators += strchr(" \t\r\n,;", (int)c) != NULL;
        line_ends += c == '\n' || c == '\r';
    }
    if ((separators > 0 && numeric + separators == units) ||
        (units >= 32 && separators > 0 && (line_ends > 0 || numeric > units / 2) &&
         ascii >= units * 9 / 10))
        return FIR_PLAINLY_TEXT;
    return FIR_MAYBE_TEXT;
}

FirLines fir_lines_begin(const FirInput *input)
{
    size_t mark_size;
    FirTextEncoding encoding = find_encoding(input, &mark_size);

    return (FirLines){.input = input, .encoding = encoding, .offset = mark_size};
}

/* Appends the characters of `size` bytes of UTF-16, and returns how many bytes it used. */
static size_t append_utf16(FirLines *lines, const guint8 *bytes, size_t size)
{
    size_t at = 0;

    for (; at + 2 <= size; at += 2) {
        gunichar c = unit_at(bytes + at, lines->encoding);

        if ((c & 0xFC00) == 0xD800) {
            gunichar low = at + 4 <= size ? unit_at(bytes + at + 2, lines->encoding) : 0;

            if (at + 4 > size && at > 0)
                break;
            if ((low & 0xFC00) == 0xDC00) {
                c = 0x10000 + ((c & 0x3FF) << 10) + (low & 0x3FF);
                at += 2;
            }
        }
        lines->end += g_unichar_to_utf8(c, lines->buffer + lines->end);
    }
    return at;
}

/* Moves the unread text to the front, and makes room for a chunk behind it. */
static gboolean make_room(FirLines *lines)
{
    size_t held = lines->end - lines->start, needed = held + 2 * CHUNK;

    if (held > MAX_LINE)
        return fir_set_line_error(&lines->error, lines->number + 1,
                                  "too long: the limit is %zu MiB", MAX_LINE >> 20);
    if (lines->start > 0)
        memmove(lines->buffer, lines->buffer + lines->start, held);
    lines->start = 0;
    lines->end = held;
    if (needed <= lines->capacity)
        return TRUE;

    char *buffer = fir_alloc_allowed(2 * needed) ? g_try_realloc(lines->buffer, 2 * needed) : NULL;

    if (!buffer)
        return fir_set_memory_error(&lines->error, 2 * needed);
    lines->buffer = buffer;
    lines->capacity = 2 * needed;
    return TRUE;
}

static gboolean read_chunk(FirLines *lines)
{
    size_t size = MIN(CHUNK, lines->input->size - lines->offset);
    _Alignas(guint16) guint8 bytes[CHUNK];

    if (!make_room(lines) ||
        !fir_input_read(lines->input, lines->offset, bytes, size, &lines->error))
        return FALSE;
    if (lines->encoding == FIR_BYTES) {
        memcpy(lines->buffer + lines->end, bytes, size);
        lines->end += size;
    } else if (size == 1) {
        return fir_set_error(&lines->error, "truncated in the middle of a UTF-16 character");
    } else {
        size = append_utf16(lines, bytes, size);
    }
    lines->offset += size;
    memset(lines->buffer + lines->end, 0, LOOKAHEAD);
    return TRUE;
}

static size_t line_end_size(const char *text)
{
    switch ((guint8)text[0]) {
    case '\n':
        return 1;
    case '\r':
        return text[1] == '\n' ? 2 : 1;
    case 0xC2: /* NEL */
        return text[1] == '\x85' ? 2 : 0;
    case 0xE2: /* Unicode's line and paragraph separators */
        return text[1] == '\x80' && (text[2] == '\xA8' || text[2] == '\xA9') ? 3 : 0;
    default:
        return 0;
    }
}

static char *take_line(FirLines *lines, size_t length, size_t end_size)
{
    char *line = lines->buffer + lines->start;

    line[length] = '\0';
    lines->start += length + end_size;
    lines->number++;
    return line;
}

char *fir_lines_next(FirLines *lines)
{
    size_t length = 0;

    while (!lines->error) {
        gboolean is_last = lines->offset >= lines->input->size;
        size_t held = lines->end - lines->start;

        for (; length < held; length++) {
            length += strcspn(lines->buffer + lines->start + length, "\n\r\xC2\xE2");
            if (length + (is_last ? 0 : LOOKAHEAD) >= held)
                break;

            const char *c = lines->buffer + lines->start + length;

            if (line_end_size(c))
                return take_line(lines, length, line_end_size(c));
            if (*c == '\0') {
                fir_set_line_error(
                    &lines->error, lines->number + 1,
                    "this is binary data, not text; ir-format gives the encoding of a "
                    "file without a header");
                return NULL;
            }
        }
        if (is_last)
            return length ? take_line(lines, length, 0) : NULL;
        read_chunk(lines);
    }
    return NULL;
}

gboolean fir_lines_end(FirLines *lines, gboolean succeeded, GError **error)
{
    g_free(lines->buffer);
    if (!lines->error)
        return succeeded;
    g_clear_error(error);
    g_propagate_error(error, lines->error);
    return FALSE;
}

static size_t no_break_space_size(const char *text, gboolean is_utf8)
{
    if (!is_utf8)
        return *text == '\xA0';
    return g_str_has_prefix(text, "\xC2\xA0") ? 2 : g_str_has_prefix(text, "\xE2\x80\xAF") ? 3 : 0;
}

char *fir_line_plain_spaces(char *line)
{
    const gboolean is_utf8 = g_utf8_validate(line, -1, NULL);
    const char *from = line + (g_str_has_prefix(line, "\xEF\xBB\xBF") ? 3 : 0);
    char *to = line;

    while (*from) {
        const size_t space = *from & 0x80 ? no_break_space_size(from, is_utf8) : 0;

        if (!space)
            *to++ = *from;
        else if (to == line || !g_ascii_isdigit(to[-1]) || strspn(from + space, "0123456789") != 3)
            *to++ = ' ';
        from += MAX(space, 1);
    }
    *to = '\0';
    return line;
}
