/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* A ZIP archive with any names and contents. The first line, and each that starts with =, names a
 * member, and the lines below are its text. A member without any is a sound file: at 44.1 kHz if
 * its name has a 44, and in stereo if it has a 2. */
#include <string.h>

#include "tests/fuzz/harness.h"
#include "tests/ir/zip-writer.h"

static void add_member(ZipWriter *writer, char *text)
{
    char *end = text + strcspn(text, "\n"), *content = end + (*end != '\0');
    guint8 sound[32] = ".snd";

    *end = '\0';
    GST_WRITE_UINT32_BE(sound + 4, 24); /* where the samples start */
    GST_WRITE_UINT32_BE(sound + 8, 8);  /* their size */
    GST_WRITE_UINT32_BE(sound + 12, 3); /* 16 bits */
    GST_WRITE_UINT32_BE(sound + 16, strstr(text, "44") ? 44100 : 48000);
    GST_WRITE_UINT32_BE(sound + 20, strchr(text, '2') ? 2 : 1);
    if (*content)
        zip_writer_add(writer, text, content, strlen(content), strlen(content));
    else
        zip_writer_add(writer, text, sound, sizeof sound, sizeof sound);
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    g_autofree char *text = g_strndup((const char *)data, size);
    g_auto(GStrv) members = g_strsplit(text, "\n=", -1);
    ZipWriter writer = {0};

    for (char **member = members; *member; member++)
        add_member(&writer, *member);
    if (writer.count == 0)
        return 0;

    g_autoptr(GString) archive = zip_writer_finish(&writer);
    FirFilter *filter = fuzz_load(fuzz_write("set.zip", archive->str, archive->len));

    if (filter)
        fir_filter_unref(filter);
    return 0;
}
