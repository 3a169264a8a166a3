/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* Sounds in double precision, and the plain convolution that the elements are held against.
 * Sounds and files last until the test ends. Random numbers are seeded by the environment's SEED.
 */
#pragma once

#include <gst/check/gstcheck.h>

typedef struct {
    double *samples; /* interleaved */
    size_t frames;
    unsigned channels;
} Sound;

/* The error allowed, in dB. */
#define EXACT_F32 (-115)
#define EXACT_F64 (-280)

/* A test case whose sounds and files are released after each test. */
TCase *sound_case_new(Suite *suite, const char *name);

/* Has `memory` freed with the sounds, and returns it. */
void *keep(void *memory);

size_t random_between(size_t least, size_t most);

static inline double *sample_at(Sound sound, size_t frame, unsigned channel)
{
    return &sound.samples[frame * sound.channels + channel];
}

Sound silence(size_t frames, unsigned channels);
Sound constant(size_t frames, unsigned channels, double value);

/* Within a quarter of full scale, and exact in S16. */
Sound noise(size_t frames, unsigned channels);

/* A sine of 101 Hz at half of full scale on every channel, from `start` seconds on. */
Sound tone(size_t frames, unsigned channels, int rate, double start);

/* One channel of zeros, but for a 1 at tap `at`. */
Sound spike(size_t taps, size_t at);

/* Decaying noise of about unit energy, exact in F32. */
Sound room(size_t taps, unsigned channels);

/* The same with most taps 0, which keeps the reference quick for a long filter. */
Sound sparse_room(size_t taps, unsigned channels);

/* A view of `frames` from `first` on. */
Sound part(Sound sound, size_t first, size_t frames);
Sound from(Sound sound, size_t first);

Sound scaled(Sound sound, double gain);

/* Adds `sound` to the start of `sum`, which is no shorter. A mono sound goes to every channel, and
 * otherwise each channel to the one of its number. */
void add_to(Sound sum, Sound sound, double gain);

/* The full convolution, channel by channel. A mono side serves every channel of the other. */
Sound convolve(Sound x, Sound h);

/* The power of the difference over that of `want`. Infinite if their sizes differ. */
double error_db(Sound got, Sound want);

/* The largest difference between two frames that follow each other, on any channel. */
double largest_step(Sound sound);

/* The least peak that the first channel reaches in any `window` frames. */
double quietest_peak(Sound sound, size_t window);

/* `old` up to frame `onset`, then a linear fade to `new`. It has the channels of the latter. */
Sound crossfaded(Sound old, Sound new, size_t onset, size_t fade);

#define assert_close(got, want, db) assert_close_at(got, want, db, __FILE__, __LINE__)
void assert_close_at(Sound got, Sound want, double db, const char *file, int line);

/* A name in the test's own folder. */
const char *test_path(const char *name);

/* Writes a WAV file of doubles there, and returns its path. */
const char *write_wav(Sound sound, int rate);
