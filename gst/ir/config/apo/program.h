/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* A parsed Equalizer APO configuration, with its includes in place. What its channel names mean
 * depends on the stream, so it becomes a graph only once that is known. It is never changed after
 * parsing, and any thread may read it. */
#pragma once

#include "gst/ir/config/sources.h"

#define FIR_APO_MAX_DEPTH 100   /* of includes */
#define FIR_APO_MAX_VIRTUAL 256 /* names that Copy assigns to */

typedef enum {
    FIR_APO_FILTER,      /* the operation, on each selected channel */
    FIR_APO_CONVOLUTION, /* the same, but its span takes the file's channels in turn */
    FIR_APO_CHANNEL,     /* selects the terms' channels */
    FIR_APO_COPY,
    FIR_APO_ENTER, /* an included file starts */
    FIR_APO_LEAVE, /* it ends, and the selection is as before it */
} FirApoCommandKind;

typedef struct {
    const char *target;  /* for Copy: starts a new assignment; NULL adds to the last */
    const char *channel; /* a name or a number from 1; for Copy, NULL is silence */
    double gain;
} FirApoTerm;

typedef struct {
    FirApoCommandKind kind;
    FirOperation operation; /* every kind has its place */
    guint first_term;
    guint term_count;
} FirApoCommand;

typedef struct {
    char *path;
    GArray *commands; /* FirApoCommand */
    GArray *terms;    /* FirApoTerm */
    GStringChunk *names;
    GPtrArray *sources;
} FirApoProgram;

FirApoProgram *fir_apo_program_new(const FirIrConfig *config);
void fir_apo_program_free(FirApoProgram *program);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(FirApoProgram, fir_apo_program_free)

/* Whether some stream could have a channel of this name or number. */
gboolean fir_apo_is_stream_channel(const char *name);

/* The graph has the stream's channels as its inputs and its outputs. */
FirGraph *fir_apo_program_build(const FirApoProgram *program, const FirIrStream *stream,
                                GString *warnings);
