/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* Second-order sections: those of Robert Bristow-Johnson's Audio EQ Cookbook and their relatives,
 * each the bilinear transform of an analogue prototype. */
#pragma once

#include <stdbool.h>
#include <stddef.h>

typedef enum {
    FIR_BIQUAD_PEAK,
    FIR_BIQUAD_LOW_SHELF,
    FIR_BIQUAD_HIGH_SHELF,
    FIR_BIQUAD_LOW_PASS,
    FIR_BIQUAD_HIGH_PASS,
    FIR_BIQUAD_BAND_PASS, /* 0 dB at its peak */
    FIR_BIQUAD_NOTCH,
    FIR_BIQUAD_ALL_PASS,

    /* These are of the first order, and have no Q. */
    FIR_BIQUAD_LOW_SHELF_1,
    FIR_BIQUAD_HIGH_SHELF_1,
    FIR_BIQUAD_LOW_PASS_1,
    FIR_BIQUAD_HIGH_PASS_1,
    FIR_BIQUAD_ALL_PASS_1,

    /* These have their zeros at a frequency of their own. */
    FIR_BIQUAD_GENERAL_NOTCH,    /* 0 dB at the highest frequencies */
    FIR_BIQUAD_GENERAL_NOTCH_DC, /* 0 dB at 0 Hz */
    FIR_BIQUAD_LINKWITZ_TRANSFORM,
} FirBiquadKind;

/* A section as a user describes it, for any rate. Fields that its kind lacks are 0. */
typedef struct {
    FirBiquadKind kind;
    double frequency;      /* Hz, above 0; the middle of a shelf's slope */
    double gain_db;        /* of a peak or a shelf */
    double q;              /* above 0, unless `octaves` is */
    double octaves;        /* if above 0, the bandwidth that replaces `q` */
    double zero_frequency; /* Hz */
    double zero_q;         /* of a Linkwitz transform: that of the loudspeaker as it is */
} FirBiquadSpec;

/* (b0 + b1/z + b2/z^2) / (1 + a1/z + a2/z^2) */
typedef struct {
    double b[3];
    double a[3]; /* a[0] is 1 */
} FirBiquad;

bool fir_biquad_has_gain(FirBiquadKind kind);
bool fir_biquad_has_q(FirBiquadKind kind);

/* Whether all the section's frequencies are below half of `rate`. */
bool fir_biquad_fits(const FirBiquadSpec *spec, double rate);

/* A section that does not fit becomes its gain at 0 Hz, which is what it tends to as its frequency
 * nears half the rate. */
FirBiquad fir_biquad_design(const FirBiquadSpec *spec, double rate);

/* Thiran's all-pass of `order` 1 or 2, whose group delay at 0 Hz is `delay` frames. The delay must
 * be above order - 1, or the section would be unstable. */
FirBiquad fir_biquad_thiran(unsigned order, double delay);

/* The cookbook's two measures of a shelf's steepness. A slope S of 1 is the steepest without
 * overshoot. The Q is NaN or infinite if no shelf of that gain is so steep. */
double fir_shelf_q(double slope, double gain_db);
double fir_shelf_slope(double q, double gain_db);

/* The Q of section `index` in a Butterworth filter, which has order / 2 such sections and, if the
 * order is odd, one of the first order. */
double fir_butterworth_q(unsigned order, unsigned index);

/* Filters `taps` in place, from silence. */
void fir_biquad_run(const FirBiquad *section, double *taps, size_t length);
