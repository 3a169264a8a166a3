/* SPDX-License-Identifier: LGPL-2.1-or-later */
#include "gst/ir/io/input.h"

#include <errno.h>
#include <glib/gstdio.h>
#include <gst/gst.h>
#include <string.h>

#include "dsp/core/memory-cap.h"
#include "dsp/core/system/system.h"
#include "gst/ir/io/tree.h"
#include "gst/ir/model/error.h"

static gboolean set_system_error(GError **error, int cause)
{
    g_set_error_literal(error, GST_RESOURCE_ERROR,
                        cause == ENOENT ? GST_RESOURCE_ERROR_NOT_FOUND
                                        : GST_RESOURCE_ERROR_OPEN_READ,
                        g_strerror(cause));
    return FALSE;
}

static gboolean check_regular(const char *path, guint64 *size, GError **error)
{
    GStatBuf status;

    if (g_stat(path, &status) != 0)
        return set_system_error(error, errno);

    unsigned type = status.st_mode & S_IFMT;

    *size = status.st_size;
    return type == S_IFREG ||
           fir_set_error(error, "this is a %s, not a regular file",
                         type == S_IFDIR ? "directory" : "pipe, a device or a socket");
}

static gboolean read_head(FirInput *input, guint64 size, GError **error)
{
    input->size = size;
    input->head_size = MIN(size, sizeof input->head);
    return fir_input_read(input, 0, input->head, input->head_size, error);
}

gboolean fir_input_open_file(FirInput *input, const char *path, GError **error)
{
    guint64 size = 0;

    *input = (FirInput){.path = path};
    /* Merely opening a device or a pipe has effects, so look first. */
    if (!check_regular(path, &size, error))
        return FALSE;
    input->descriptor = fir_system_open(path);
    if (input->descriptor < 0)
        return set_system_error(error, errno);
    if (read_head(input, size, error))
        return TRUE;
    fir_input_close(input);
    return FALSE;
}

gboolean fir_input_open(FirInput *input, FirLoad *load, const char *path, GError **error)
{
    g_autofree char *name = NULL;
    FirArchive *archive;

    g_hash_table_add(load->opened, g_canonicalize_filename(path, NULL));
    if (!fir_tree_find_archive(load, path, &archive, &name, error))
        return FALSE;
    if (!archive || !*name) {
        fir_load_note_source(load, path);
        return fir_input_open_file(input, path, error);
    }
    *input = (FirInput){.path = path, .member = fir_archive_find(archive, name)};
    return input->member ? read_head(input, fir_member_size(input->member), error)
                         : set_system_error(error, ENOENT);
}

void fir_input_close(FirInput *input)
{
    if (!input->member)
        g_close(input->descriptor, NULL);
}

static gboolean check_unpacked(const FirInput *input, GError **error)
{
    const GError *failure = input->member ? fir_member_failure(input->member) : NULL;

    if (failure) {
        g_clear_error(error);
        g_propagate_error(error, g_error_copy(failure));
    }
    return !failure;
}

gboolean fir_input_finish(FirInput *input, gboolean succeeded, GError **error)
{
    fir_input_close(input);
    return check_unpacked(input, error) && succeeded;
}

static size_t read_member(const FirInput *input, guint64 offset, void *bytes, size_t size)
{
    size_t count = offset < input->size ? MIN(size, input->size - offset) : 0;
    const guint8 *unpacked = count ? fir_member_bytes(input->member, offset + count) : NULL;

    errno = 0;
    if (!unpacked)
        return 0;
    memcpy(bytes, unpacked + offset, count);
    return count;
}

size_t fir_input_read_some(const FirInput *input, guint64 offset, void *bytes, size_t size)
{
    size_t done = 0;

    if (input->member)
        return read_member(input, offset, bytes, size);
    while (done < size) {
        errno = 0;

        gssize count =
            fir_system_read_at(input->descriptor, (char *)bytes + done, size - done, offset + done);

        if (count > 0)
            done += count;
        else if (errno != EINTR)
            break;
    }
    return done;
}

gboolean fir_input_read(const FirInput *input, guint64 offset, void *bytes, size_t size,
                        GError **error)
{
    if (fir_input_read_some(input, offset, bytes, size) == size)
        return TRUE;
    if (!check_unpacked(input, error))
        return FALSE;
    return errno ? set_system_error(error, errno) : fir_input_set_changed_error(error);
}

gboolean fir_input_read_all(const FirInput *input, size_t limit, GBytes **bytes, GError **error)
{
    if (input->size > limit)
        return fir_set_error(error, "too large: the limit for such a file is %zu MiB", limit >> 20);

    size_t size = input->size;
    g_autofree void *data = fir_alloc_allowed(size) ? g_try_malloc(MAX(size, 1)) : NULL;

    if (!data)
        return fir_set_memory_error(error, size);
    if (!fir_input_read(input, 0, data, size, error))
        return FALSE;
    *bytes = g_bytes_new_take(g_steal_pointer(&data), size);
    return TRUE;
}

gboolean fir_input_starts_with(const FirInput *input, const char *signature)
{
    return memcmp(input->head, signature, strlen(signature)) == 0;
}

gboolean fir_input_set_changed_error(GError **error)
{
    return fir_set_error(error, "the file changed while it was being read");
}
