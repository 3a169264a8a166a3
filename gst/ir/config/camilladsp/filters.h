/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* CamillaDSP's filters, as operations. Faults go to the document's error. */
#pragma once

#include "gst/ir/config/camilladsp/yaml.h"
#include "gst/ir/config/parser.h"

/* One reading of the document. $samplerate$ can make it another pipeline at each rate. */
typedef struct {
    FirIrConfig *config;
    FirYaml *yaml;
    int rate;          /* for $samplerate$ and of the taps; 0 if the devices state none */
    unsigned channels; /* for $channels$ */

    gboolean names_rate;   /* $samplerate$ was met */
    FirPlace first_frames; /* of a filter that is given in frames or coefficients, not in Hz */
} FirCamillaReading;

/* The text of `node` with both tokens filled in. Release it with g_free(). */
char *fir_camilla_expand(FirCamillaReading *reading, const FirYamlNode *node);

/* The linear gain of a Gain filter's parameters, or of a mixer's source. */
double fir_camilla_read_gain(FirYaml *yaml, const FirYamlNode *parameters);

/* Appends the FirOperations of an entry under `filters`. */
void fir_camilla_read_filter(FirCamillaReading *reading, const FirYamlNode *node,
                             GArray *operations);

/* These two read the parameters of a Biquad and of a BiquadCombo, and append FirBiquadSpecs. */
void fir_camilla_read_biquad(FirYaml *yaml, const FirYamlNode *parameters, GArray *sections);
void fir_camilla_read_combo(FirYaml *yaml, const FirYamlNode *parameters, GArray *sections);

/* Fails with "the `what` "..." is not supported". */
void fir_camilla_fail_unsupported(FirYaml *yaml, const FirYamlNode *node, const char *what);
