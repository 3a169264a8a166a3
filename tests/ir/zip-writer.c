/* SPDX-License-Identifier: LGPL-2.1-or-later */
#include "tests/ir/zip-writer.h"

#include <string.h>

#define VERSION 20
#define UTF8_NAMES 0x800
#define DEFLATE 8
#define BLOCK 0xFFFF

static void put(GString *to, guint64 value, int bytes)
{
    for (int i = 0; i < bytes; i++)
        g_string_append_c(to, (char)(value >> 8 * i));
}

static guint32 checksum(const guint8 *bytes, size_t size)
{
    guint32 crc = G_MAXUINT32;

    for (size_t i = 0; i < size; i++) {
        crc ^= bytes[i];
        for (int bit = 0; bit < 8; bit++)
            crc = crc >> 1 ^ (crc & 1 ? 0xEDB88320 : 0);
    }
    return ~crc;
}

void zip_writer_add(ZipWriter *writer, const char *name, const void *bytes, size_t size,
                    guint32 stated_size)
{
    g_autoptr(GString) packed = g_string_new(NULL);
    g_autoptr(GString) fields = g_string_new(NULL); /* that both headers have */

    if (writer->count++ == 0) {
        writer->members = g_string_new(NULL);
        writer->directory = g_string_new(NULL);
    }
    for (size_t at = 0; at == 0 || at < size; at += BLOCK) {
        size_t length = MIN(BLOCK, size - at);

        put(packed, at + length == size, 1);
        put(packed, length, 2);
        put(packed, ~length, 2);
        g_string_append_len(packed, (const char *)bytes + at, (gssize)length);
    }
    put(fields, VERSION, 2);
    put(fields, UTF8_NAMES, 2);
    put(fields, DEFLATE, 2);
    put(fields, 0, 4); /* the time */
    put(fields, checksum(bytes, size), 4);
    put(fields, packed->len, 4);
    put(fields, stated_size, 4);
    put(fields, strlen(name), 2);
    put(fields, 0, 2); /* the size of extra fields */

    g_string_append(writer->directory, "PK\1\2");
    put(writer->directory, VERSION, 2);
    g_string_append_len(writer->directory, fields->str, (gssize)fields->len);
    put(writer->directory, 0, 6); /* the size of a comment, the disk and attributes */
    put(writer->directory, 0, 4);
    put(writer->directory, writer->members->len, 4);
    g_string_append(writer->directory, name);

    g_string_append(writer->members, "PK\3\4");
    g_string_append_len(writer->members, fields->str, (gssize)fields->len);
    g_string_append(writer->members, name);
    g_string_append_len(writer->members, packed->str, (gssize)packed->len);
}

GString *zip_writer_finish(ZipWriter *writer)
{
    GString *archive = writer->members;
    size_t start = archive->len;

    g_string_append_len(archive, writer->directory->str, (gssize)writer->directory->len);
    g_string_append(archive, "PK\5\6");
    put(archive, 0, 4); /* the disks */
    put(archive, writer->count, 2);
    put(archive, writer->count, 2);
    put(archive, writer->directory->len, 4);
    put(archive, start, 4);
    put(archive, 0, 2); /* the size of a comment */
    g_string_free(writer->directory, TRUE);
    *writer = (ZipWriter){0};
    return archive;
}
