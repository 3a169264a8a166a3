/* SPDX-License-Identifier: LGPL-2.1-or-later */
#include "gst/ir/io/archive.h"

#include <glib/gstdio.h>
#include <string.h>
#ifdef HAVE_ZIP
#include <zip.h>
#endif

#include "dsp/core/memory-cap.h"
#include "gst/ir/io/path.h"
#include "gst/ir/model/error.h"

#define MAX_UNPACKED ((guint64)1 << 30) /* bytes of all members */
#define GROWTH 4                        /* of the unpacked part, each time that it falls short */

struct FirArchive {
    char *path;
    struct zip *zip;
    GPtrArray *names;
    GHashTable *members; /* FirMember by name */
};

struct FirMember {
    FirArchive *archive;
    guint64 index;
    guint64 size;
    guint8 *bytes;
    size_t unpacked;
    GError *failure;
};

#ifdef HAVE_ZIP

static gboolean set_zip_error(GError **error, zip_error_t *cause)
{
    if (zip_error_code_zip(cause) == ZIP_ER_NOPASSWD)
        return fir_set_error(error, "the ZIP archive has a password; unpack it first");
    return fir_set_error(error,
                         "the ZIP archive is damaged, truncated or of an unsupported kind: %s",
                         zip_error_strerror(cause));
}

static gboolean add_member(FirArchive *archive, const zip_stat_t *status, GError **error)
{
    /* Some Windows tools write backslashes. */
    g_autofree char *slashed = g_strdelimit(g_strdup(status->name), "\\", '/');
    g_autofree char *name = fir_path_normalise(slashed);

    if (!name || !*name || g_str_has_suffix(slashed, "/"))
        return TRUE;
    if (fir_archive_find(archive, name))
        return fir_set_error(error, "the ZIP archive holds \"%s\" twice",
                             fir_excerpt(name, strlen(name)).text);

    FirMember *member = g_new(FirMember, 1);

    *member = (FirMember){.archive = archive, .index = status->index, .size = status->size};
    g_hash_table_insert(archive->members, name, member);
    g_ptr_array_add(archive->names, g_steal_pointer(&name));
    return TRUE;
}

static gboolean check_count(gint64 count, GError **error)
{
    return count <= FIR_MAX_SET_FILES ||
           fir_set_error(error, "too many files: the limit for a ZIP archive is %d",
                         FIR_MAX_SET_FILES);
}

/* libzip reads the whole directory before it tells the count, which can take seconds. The record
 * that ends an archive without a comment has it too, up to 65535. Returns 0 if that is missing. */
static guint stated_count(const char *path)
{
    FILE *file = g_fopen(path, "rb");
    guint8 end[22];

    if (!file)
        return 0;

    const gboolean is_there = fseek(file, -(long)sizeof end, SEEK_END) == 0 &&
                              fread(end, sizeof end, 1, file) == 1 && memcmp(end, "PK\5\6", 4) == 0;

    fclose(file);
    return is_there ? end[10] | end[11] << 8 : 0;
}

static gboolean read_directory(FirArchive *archive, GError **error)
{
    zip_int64_t count = zip_get_num_entries(archive->zip, 0);
    guint64 total = 0;

    if (!check_count(count, error))
        return FALSE;
    for (zip_int64_t i = 0; i < count; i++) {
        zip_stat_t status;

        if (zip_stat_index(archive->zip, i, 0, &status) != 0)
            return set_zip_error(error, zip_get_error(archive->zip));
        if (status.size > MAX_UNPACKED - total)
            return fir_set_error(error,
                                 "too large: with \"%s\" the ZIP archive unpacks to more than the "
                                 "limit of 1 GiB",
                                 fir_excerpt(status.name, strlen(status.name)).text);
        total += status.size;
        if (!add_member(archive, &status, error))
            return FALSE;
    }
    return TRUE;
}

static gboolean open_zip(FirArchive *archive, GError **error)
{
    int code = 0;
    zip_error_t cause;

    if (!check_count(stated_count(archive->path), error))
        return FALSE;
    archive->zip = zip_open(archive->path, ZIP_RDONLY, &code);
    if (archive->zip)
        return read_directory(archive, error);
    zip_error_init_with_code(&cause, code);
    set_zip_error(error, &cause);
    zip_error_fini(&cause);
    return FALSE;
}

static void close_zip(FirArchive *archive)
{
    g_clear_pointer(&archive->zip, zip_discard);
}

/* Unpacks from the start, so that no member holds a decoder between calls. */
static gboolean unpack(FirMember *member, size_t size, GError **error)
{
    zip_file_t *file = zip_fopen_index(member->archive->zip, member->index, 0);
    guint8 extra;

    if (!file)
        return set_zip_error(error, zip_get_error(member->archive->zip));

    /* libzip compares the checksum when it is asked for a byte past the end. */
    gboolean whole = zip_fread(file, member->bytes, size) == (zip_int64_t)size &&
                     (size < member->size || zip_fread(file, &extra, 1) == 0);

    if (!whole && zip_error_code_zip(zip_file_get_error(file)) != ZIP_ER_OK)
        set_zip_error(error, zip_file_get_error(file));
    else if (!whole)
        fir_set_error(error, "the ZIP archive is damaged: it states a wrong size");
    zip_fclose(file);
    return whole;
}

#else

static gboolean open_zip(FirArchive *archive G_GNUC_UNUSED, GError **error)
{
    return fir_set_error(error, "this is a ZIP archive, and the plugin was built without libzip; "
                                "unpack it, and name the folder");
}

static void close_zip(FirArchive *archive G_GNUC_UNUSED)
{
}

static gboolean unpack(FirMember *member, size_t size G_GNUC_UNUSED, GError **error)
{
    return open_zip(member->archive, error);
}

#endif

gboolean fir_archive_has_signature(const guint8 *head)
{
    /* A member's header, or the end of an empty archive. */
    return memcmp(head, "PK\3\4", 4) == 0 || memcmp(head, "PK\5\6", 4) == 0;
}

static void free_member(gpointer data)
{
    FirMember *member = data;

    g_free(member->bytes);
    g_clear_error(&member->failure);
    g_free(member);
}

FirArchive *fir_archive_open(const char *path, GError **error)
{
    FirArchive *archive = g_new0(FirArchive, 1);

    archive->path = g_strdup(path);
    archive->names = g_ptr_array_new_with_free_func(g_free);
    archive->members = g_hash_table_new_full(g_str_hash, g_str_equal, NULL, free_member);
    if (open_zip(archive, error))
        return archive;
    fir_archive_free(archive);
    return NULL;
}

void fir_archive_free(FirArchive *archive)
{
    close_zip(archive);
    g_hash_table_unref(archive->members);
    g_ptr_array_unref(archive->names);
    g_free(archive->path);
    g_free(archive);
}

const char *fir_archive_path(const FirArchive *archive)
{
    return archive->path;
}

const GPtrArray *fir_archive_names(const FirArchive *archive)
{
    return archive->names;
}

FirMember *fir_archive_find(const FirArchive *archive, const char *name)
{
    return g_hash_table_lookup(archive->members, name);
}

guint64 fir_member_size(const FirMember *member)
{
    return member->size;
}

const guint8 *fir_member_bytes(FirMember *member, size_t size)
{
    g_assert(size > 0 && size <= member->size);
    if (member->failure)
        return NULL;
    if (size <= member->unpacked)
        return member->bytes;

    /* A reader that gets this far gets all, so its bytes have passed the checksum. */
    size_t wanted = MIN(GROWTH * (guint64)size, member->size);

    g_free(member->bytes);
    member->bytes = fir_alloc_allowed(wanted) ? g_try_malloc(wanted) : NULL;
    member->unpacked = wanted;
    if (!member->bytes)
        fir_set_memory_error(&member->failure, wanted);
    return member->bytes && unpack(member, wanted, &member->failure) ? member->bytes : NULL;
}

const GError *fir_member_failure(const FirMember *member)
{
    return member->failure;
}
