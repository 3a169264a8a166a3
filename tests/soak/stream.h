/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* A stream through a BenchRig whose output is checked for its timestamps and against the exact
 * convolution. */
#pragma once

#include <gst/audio/audio.h>

#include "tests/bench/rig.h"

typedef struct {
    BenchRig rig;
    const BenchWork *work; /* the filter that should be playing */
    double gain;           /* that the element adds to it */
    size_t delay;          /* frames of silence that the element puts in front of it */
    bool bypassed;         /* the input should come out instead */
    GRand *random;
    guint64 in, out;          /* the next frame on each side */
    guint64 played;           /* frames of input in all */
    GstClockTime worst_drift; /* of a buffer's start or end from the time of its frame */

    /* Output before this time is in another format, or was held back before one. */
    GstClockTime other_until;
    GstClockTime out_time; /* the end of the last buffer out */

    guint64 next_check;
    unsigned checks_left;
    double squared_error, power;
} SoakStream;

/* Sets up the rig, which the caller starts. The stream must stay at this address. */
void soak_stream_init(SoakStream *stream, const char *description, const BenchWork *work);
void soak_stream_clear(SoakStream *stream);

/* At least that many frames, in buffers of random sizes. False once a buffer is refused. */
bool soak_stream_play(SoakStream *stream, guint64 frames);

/* Plays that many buffers of 10 ms in another format, and returns to the usual one. Of their output
 * only the timestamps are checked. */
void soak_stream_play_other(SoakStream *stream, const GstAudioInfo *format, unsigned buffers);

/* A flushing seek to a random time of the day. */
void soak_stream_seek_anywhere(SoakStream *stream);

/* Plays until the bus has a warning or an element message, and returns that. */
GstMessage *soak_stream_await_verdict(SoakStream *stream);

/* Plays until the element says that a filter has taken effect. */
void soak_stream_await_filter(SoakStream *stream);

/* Plays until the filter has filled and any fade is over, and then returns the error of the output
 * in dB. Aborts unless that is under `limit_db`. */
double soak_stream_check(SoakStream *stream, double limit_db);

/* The same after a change that takes effect in the background: the output must become right within
 * SOAK_PATIENCE, and then stay so. */
double soak_stream_settle(SoakStream *stream, double limit_db);
