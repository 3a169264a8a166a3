/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* A rig around firbank that listens at src_0, taps for its other pads, and their definition. */
#pragma once

#include <complex.h>

#include "tests/support/rig.h"

#define EXACT_BANK (-110)

/* A pad's settings. Without taps the filter is left to the element. */
typedef struct {
    Sound taps;
    double frequency;
    unsigned decimation;
    gboolean iq;
    double shift;
    gint64 delay;
} Channel;

/* In PLAYING, with properties as in a launch line. Properties of src_0 there override `first`. */
Rig *bank_rig_new(const char *properties, Channel first);

/* The caller gets no reference. */
GstPad *bank_pad(const Rig *rig, unsigned number);

/* Requests the next pad. The caller gets no reference. */
GstPad *bank_request(GstElement *bank, Channel channel);

/* Waits until the changes so far are prepared, so that they start with the next frame. */
void bank_settle(Rig *rig);

/* Links a pad to a harness, whose teardown releases it. */
GstHarness *tap_new(GstPad *pad);

/* Takes all that has reached the tap, and gives the timestamp of its first buffer. */
Sound tap_take(GstHarness *tap, unsigned channels, GstClockTime *start);

/* All that the pad should give for `x`, whose channels are I and Q pairs if `iq`. */
Sound channel_of(Sound x, gboolean iq, Channel channel);

/* The same for one signal of the frame that stands at input frame `frame`. */
double complex channel_frame(Sound x, gboolean iq, Channel channel, size_t frame, unsigned signal);

/* A complex tone at RATE, as I and Q. */
Sound iq_tone(size_t frames, double frequency);
