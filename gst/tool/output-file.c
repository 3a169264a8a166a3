/* SPDX-License-Identifier: LGPL-2.1-or-later */
#include "gst/tool/output-file.h"

#include <errno.h>
#include <fcntl.h>
#include <glib/gstdio.h>
#include <signal.h>
#include <stdatomic.h>
#include <string.h>

#include "gst/ir/io/path.h"
#include "gst/tool/console.h"

#define MAX_LINKS 40 /* as Linux follows */

struct FirOutputFile {
    char *target;
    char *partial;
};

static GMutex lock;
static GList *unfinished; /* FirOutputFile whose hidden file exists; under the lock */
static atomic_int interruption;

static void note_signal(int number)
{
    interruption = number;
}

static void catch_signals(void)
{
    static const int numbers[] = {
        SIGINT,
        SIGTERM,
#ifdef G_OS_UNIX
        SIGHUP,
        SIGPIPE,
#endif
    };

    /* A signal that is ignored, as under nohup, stays so. */
    for (size_t i = 0; i < G_N_ELEMENTS(numbers); i++)
        if (signal(numbers[i], note_signal) == SIG_IGN)
            signal(numbers[i], SIG_IGN);
#ifdef G_OS_UNIX
    signal(SIGXFSZ, SIG_IGN); /* a write past `ulimit -f` then fails as on a full disk */
#endif
}

void fir_exit_if_interrupted(void)
{
    int number = interruption;

    if (!number)
        return;
    fir_console_show_status("");
    g_mutex_lock(&lock); /* stays locked, so that no other thread starts a file */
    for (GList *item = unfinished; item; item = item->next)
        g_unlink(((FirOutputFile *)item->data)->partial);
    signal(number, SIG_DFL);
    raise(number);
}

static char *follow_links(const char *path)
{
    char *current = g_strdup(path);

    for (int i = 0; i < MAX_LINKS; i++) {
        g_autofree char *link = g_file_read_link(current, NULL);

        if (!link)
            break;

        g_autofree char *folder = g_path_get_dirname(current);

        g_free(current);
        current = fir_path_from(folder, link);
    }
    return current;
}

static gboolean fail_to_write(GError **error)
{
    return fir_fail(error, "cannot be written: %s", g_strerror(errno));
}

static gboolean check_replaceable(const char *path, GError **error)
{
    if (!g_file_test(path, G_FILE_TEST_EXISTS))
        return TRUE;
    if (!g_file_test(path, G_FILE_TEST_IS_REGULAR))
        return fir_fail(error, "is there already and is not a plain file");

    int descriptor = g_open(path, O_WRONLY, 0);

    return descriptor < 0 ? fail_to_write(error) : g_close(descriptor, error);
}

static gboolean create_partial(FirOutputFile *file, GError **error)
{
    int descriptor = g_mkstemp_full(file->partial, O_WRONLY, 0666);

    if (descriptor < 0)
        return errno == ENOENT ? fir_fail(error, "its folder is missing") : fail_to_write(error);
    unfinished = g_list_prepend(unfinished, file);
    return g_close(descriptor, error);
}

FirOutputFile *fir_output_file_new(const char *path, GError **error)
{
    if (!check_replaceable(path, error))
        return NULL;

    g_autoptr(FirOutputFile) file = g_new(FirOutputFile, 1);

    file->target = follow_links(path);

    g_autofree char *folder = g_path_get_dirname(file->target);

    file->partial = g_build_filename(folder, ".firconvolve-XXXXXX", NULL);
    g_mutex_lock(&lock);
    catch_signals();

    gboolean created = create_partial(file, error);

    g_mutex_unlock(&lock);
    return created ? g_steal_pointer(&file) : NULL;
}

const char *fir_output_file_partial_path(const FirOutputFile *file)
{
    return file->partial;
}

gboolean fir_output_file_commit(FirOutputFile *file, GError **error)
{
    GStatBuf replaced;

    fir_exit_if_interrupted();
    if (g_stat(file->target, &replaced) == 0)
        g_chmod(file->partial, replaced.st_mode & 0777);
    g_mutex_lock(&lock);

    gboolean renamed = g_rename(file->partial, file->target) == 0 || fail_to_write(error);

    if (renamed)
        unfinished = g_list_remove(unfinished, file);
    g_mutex_unlock(&lock);
    return renamed;
}

void fir_output_file_free(FirOutputFile *file)
{
    g_mutex_lock(&lock);
    if (g_list_find(unfinished, file))
        g_unlink(file->partial);
    unfinished = g_list_remove(unfinished, file);
    g_mutex_unlock(&lock);
    g_free(file->target);
    g_free(file->partial);
    g_free(file);
}

/* NULL if there is no such file, or the system has no inode numbers. */
static char *inode_of(const char *path)
{
    GStatBuf status;

    if (g_stat(path, &status) != 0 || status.st_ino == 0)
        return NULL;
    return g_strdup_printf("%" G_GUINT64_FORMAT ":%" G_GUINT64_FORMAT, (guint64)status.st_dev,
                           (guint64)status.st_ino);
}

char *fir_file_identity(const char *path)
{
    char *inode = inode_of(path);

    if (inode)
        return inode;

    g_autofree char *target = follow_links(path);
    g_autofree char *folder = g_path_get_dirname(target);
    g_autofree char *name = g_path_get_basename(target);
    g_autofree char *folder_inode = inode_of(folder);

    return folder_inode ? g_build_filename(folder_inode, name, NULL)
                        : g_canonicalize_filename(target, NULL);
}

gboolean fir_has_ending(const char *path, const char *ending)
{
    const char *dot = strrchr(path, '.');

    return dot && g_ascii_strcasecmp(dot + 1, ending) == 0;
}
