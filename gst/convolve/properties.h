/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* The properties of firconvolve, but for `stats`: their specifications and their values. */
#pragma once

#include "dsp/convolver/convolver.h"
#include "gst/common/ir-properties.h"

typedef enum {
    FIR_PROP_IR = 1,
    FIR_PROP_IR_FILES,
    FIR_PROP_KERNEL,
    FIR_PROP_IR_FORMAT,
    FIR_PROP_IR_RATE,
    FIR_PROP_IR_DELAY,
    FIR_PROP_ROUTING,
    FIR_PROP_NORMALIZE,
    FIR_PROP_METHOD,
    FIR_PROP_MAX_LATENCY,
    FIR_PROP_FFT_SIZE,
    FIR_PROP_N_THREADS,
    FIR_PROP_DRY,
    FIR_PROP_WET,
    FIR_PROP_TAIL,
    FIR_PROP_CROSSFADE,
    FIR_PROP_BYPASS,
    FIR_PROP_OUTPUT_GAIN,
    FIR_PROP_IR_START,
    FIR_PROP_IR_DURATION,
    FIR_PROP_PHASE,
    FIR_PROP_PRE_DELAY,
    FIR_PROP_HEAD_YAW,
    FIR_PROP_WATCH,
    FIR_PROP_STATS,
} FirProperty;

/* The owner locks all but the atomic fields, which the audio path reads. */
typedef struct {
    FirSource source;
    FirMethod method;
    GstClockTime max_latency;
    guint fft_size;
    guint n_threads;
    gboolean tail;
    gboolean watch;
    _Atomic double dry;
    _Atomic double wet;
    _Atomic double output_gain; /* dB */
    _Atomic gboolean bypass;
    _Atomic GstClockTime crossfade;
} FirSettings;

/* Installs every FirProperty. */
void fir_settings_install(GObjectClass *object_class);

/* Sets the defaults. Release with fir_source_clear() of the source. */
void fir_settings_init(FirSettings *settings);

/* Both are false for a property that is no setting. */
gboolean fir_settings_set(FirSettings *settings, FirProperty property, const GValue *value);
gboolean fir_settings_get(const FirSettings *settings, FirProperty property, GValue *value);

/* FIR_SOURCE_NONE for a property that names no filter. */
FirSourceKind fir_property_source_kind(FirProperty property);

/* The value of `method` that stands for it. */
const char *fir_method_name(FirMethod method);
