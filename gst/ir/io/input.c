/* SPDX-License-Identifier: LGPL-2.1-or-later */
#include "gst/ir/io/input.h"

#include <errno.h>
#include <fcntl.h>
#include <gst/gst.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

#include "gst/ir/model/error.h"

static gboolean refuse_errno(GError **error)
{
    int cause = errno;

    g_set_error_literal(error, GST_RESOURCE_ERROR,
                        cause == ENOENT ? GST_RESOURCE_ERROR_NOT_FOUND
                                        : GST_RESOURCE_ERROR_OPEN_READ,
                        g_strerror(cause));
    return FALSE;
}

static gboolean check_regular(const struct stat *status, GError **error)
{
    return S_ISREG(status->st_mode) ||
           fir_set_error(error, "this is a %s, not a regular file",
                         S_ISDIR(status->st_mode)    ? "directory"
                         : S_ISFIFO(status->st_mode) ? "pipe"
                                                     : "device or socket");
}

static gboolean read_head(FirInput *input, GError **error)
{
    struct stat status;

    if (fstat(input->descriptor, &status) != 0)
        return refuse_errno(error);
    input->size = status.st_size;
    input->head_size = MIN(input->size, sizeof input->head);
    return check_regular(&status, error) &&
           fir_input_read(input, 0, input->head, input->head_size, error);
}

gboolean fir_input_open(FirInput *input, const char *path, GError **error)
{
    struct stat status;

    *input = (FirInput){.path = path};
    /* Merely opening a device or a pipe has effects, so look first, and again once it is open. */
    if (stat(path, &status) != 0)
        return refuse_errno(error);
    if (!check_regular(&status, error))
        return FALSE;
    input->descriptor = open(path, O_RDONLY | O_NONBLOCK | O_NOCTTY | O_CLOEXEC);
    if (input->descriptor < 0)
        return refuse_errno(error);
    if (read_head(input, error))
        return TRUE;
    fir_input_close(input);
    return FALSE;
}

void fir_input_close(FirInput *input)
{
    close(input->descriptor);
}

size_t fir_input_read_some(const FirInput *input, guint64 offset, void *bytes, size_t size)
{
    size_t done = 0;

    while (done < size) {
        errno = 0;

        ssize_t count =
            pread(input->descriptor, (char *)bytes + done, size - done, (off_t)(offset + done));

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
    return errno ? refuse_errno(error) : fir_input_refuse_changed(error);
}

gboolean fir_input_starts_with(const FirInput *input, const char *signature)
{
    return memcmp(input->head, signature, strlen(signature)) == 0;
}

gboolean fir_input_refuse_changed(GError **error)
{
    return fir_set_error(error, "the file changed while it was being read");
}
