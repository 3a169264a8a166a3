/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* The command line: options, the element's properties, and files. */
#pragma once

#include <gst/gst.h>

typedef struct {
    int rate;     /* 0 if not given */
    int channels; /* 0 if not given */
    int jobs;     /* 0 if not given */
    gboolean json;
    gboolean progress;
    gboolean verbose;
    char *format;
    GPtrArray *properties; /* "name=value", each valid for the element; into argv */
    GPtrArray *files;      /* into argv */
} FirArguments;

/* Sorts what is left of a command line after its options into properties and files. `words` ends
 * with NULL, and all after a "--" in it are files. Errors are in FIR_USAGE_ERROR. */
gboolean fir_arguments_add_words(FirArguments *arguments, char **words, GError **error);

void fir_arguments_clear(FirArguments *arguments);
G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(FirArguments, fir_arguments_clear)

gboolean fir_arguments_have_property(const FirArguments *arguments, const char *name);

/* A new firconvolve element with the properties set; not floating. Any thread may call. */
GstElement *fir_arguments_make_element(const FirArguments *arguments);
