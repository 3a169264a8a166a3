/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* The lines of a configuration, as fields between spaces. A # starts a comment. */
#pragma once

#include "gst/ir/io/lines.h"

typedef struct {
    char *rest; /* of the line, from its next field on */
    size_t line;
} FirFields;

/* Moves to the next line that has a field. FALSE at the end of the file. */
gboolean fir_fields_next_line(FirFields *fields, FirLines *lines);

/* The next field of the line, or NULL. */
char *fir_fields_take(FirFields *fields);

/* The rest of the line as a file name, which may be quoted or hold spaces. Empty if there is none.
 */
char *fir_fields_take_name(FirFields *fields);

/* These take one field. `what` names it in the error. */
gboolean fir_fields_take_whole(FirFields *fields, const char *what, guint64 least, guint64 most,
                               guint64 *value, GError **error);
gboolean fir_fields_take_real(FirFields *fields, const char *what, double *value, GError **error);

/* Fails if the line has another field. */
gboolean fir_fields_check_end(FirFields *fields, GError **error);
