/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* A ZIP archive, through libzip. A member is unpacked into memory only as far as it is read, and
 * stays there until the archive is freed. One thread uses an archive. */
#pragma once

#include <glib.h>

#define FIR_MAX_SET_FILES 4096 /* in an archive or a folder */

typedef struct FirArchive FirArchive;
typedef struct FirMember FirMember;

/* Whether a file that starts with these four bytes is an archive. */
gboolean fir_archive_has_signature(const guint8 *head);

/* `path` is a regular file. Fails past the limits, and in a build without libzip. */
FirArchive *fir_archive_open(const char *path, GError **error);
void fir_archive_free(FirArchive *archive);

const char *fir_archive_path(const FirArchive *archive);

/* The names of the files in it, with / between folders. The archive owns them. */
const GPtrArray *fir_archive_names(const FirArchive *archive);

/* The member of that name, or NULL. It lasts as long as the archive. */
FirMember *fir_archive_find(const FirArchive *archive, const char *name);

guint64 fir_member_size(const FirMember *member);

/* At least the first `size` bytes of the member, valid until the next call; or NULL, and then
 * fir_member_failure() says why. `size` is above 0 and within the member. */
const guint8 *fir_member_bytes(FirMember *member, size_t size);

/* Why the member could not be unpacked, or NULL. */
const GError *fir_member_failure(const FirMember *member);
