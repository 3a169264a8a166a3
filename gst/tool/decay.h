/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* Tells a reverb from an equaliser, by how its energy decays. */
#pragma once

#include <glib.h>

#include "dsp/core/types.h"

/* The seconds that the slowest path takes to fall by 60 dB, extended from a fall of 20 dB (T20).
 * 0 if no path has a diffuse tail, as a room has and a filter, however long it rings, has not. */
double fir_reverberation_time(const FirPath *paths, size_t count, int rate);

/* The sum of the squared taps from `from` up to `to`, or up to the path's end. */
double fir_energy_between(const FirPath *path, size_t from, size_t to);
