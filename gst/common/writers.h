/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* Tells whether a program is still writing a file: it has changed it and not yet closed it. Only
 * Linux says so, and only of local programs; elsewhere nobody seems to write. For one thread. */
#pragma once

#include <glib.h>

typedef struct FirWriters FirWriters;

FirWriters *fir_writers_new(void);
void fir_writers_free(FirWriters *writers);

/* `files` are FirFileStamp; a folder stands for all that is in it. Writing is noticed from the
 * first call that names a file on. */
gboolean fir_writers_are_busy(FirWriters *writers, const GArray *files);
