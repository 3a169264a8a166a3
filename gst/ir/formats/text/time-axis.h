/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* Finds the sample rate in a column of times, which were rounded when they were printed. */
#pragma once

#include "gst/ir/formats/text/heading.h"

/* A column as far as it has been read. Start it zeroed. */
typedef struct {
    gboolean has_fallen;
    guint64 count;
    double first, last;
    double least_step, most_step;
} FirAxis;

/* There is no need to go on once it has fallen. */
void fir_axis_add(FirAxis *axis, double value);

/* The rate for `rows` frames if the column is their time, else 0. `stated_rate`, unless 0, is what
 * a title says, and is returned if the times agree with it. */
int fir_axis_rate(const FirAxis *axis, guint64 rows, const FirHeading *heading, int stated_rate);

/* Whether no time is further from an even rise than rounding explains. */
gboolean fir_axis_is_even(const FirAxis *axis, const double *times, size_t count);
