/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* Plays on while the element's other threads do their work. */
#pragma once

#include "tests/support/rig.h"

#define BUFFER 480

/* A mono firconvolve that has played a buffer, and changes filters without a fade. */
#define rig_playing(...) start_playing(rig_new(__VA_ARGS__))
Rig *start_playing(Rig *rig);

/* Pushes silence until there have been `count` messages of `type`. */
void play_until(Rig *rig, GstMessageType type, guint count);

/* Pushes silence for this many milliseconds. */
void play_for(Rig *rig, unsigned milliseconds);

/* The first `frames` of the answer to an impulse on every channel. */
Sound impulse_response(Rig *rig, size_t frames);

/* Plays until the impulse response is `want`. */
#define assert_becomes(rig, want) assert_becomes_at(rig, want, __FILE__, __LINE__)
void assert_becomes_at(Rig *rig, Sound want, const char *file, int line);
