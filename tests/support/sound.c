/* SPDX-License-Identifier: LGPL-2.1-or-later */
#include "tests/support/sound.h"

#include <glib/gstdio.h>
#include <math.h>
#include <sndfile.h>

static GRand *generator;
static GPtrArray *kept;
static char *folder;

static void set_up(void)
{
    const char *seed = g_getenv("SEED");

    generator = g_rand_new_with_seed(seed ? g_ascii_strtoull(seed, NULL, 10) : 1);
    kept = g_ptr_array_new_with_free_func(g_free);
    folder = g_dir_make_tmp("firconvolve-XXXXXX", NULL);
    fail_unless(folder != NULL);
}

static void remove_tree(const char *path)
{
    g_autoptr(GDir) entries = g_dir_open(path, 0, NULL);

    for (const char *name; entries && (name = g_dir_read_name(entries));)
        remove_tree(keep(g_build_filename(path, name, NULL)));
    g_remove(path);
}

static void tear_down(void)
{
    remove_tree(folder);
    g_free(folder);
    g_ptr_array_unref(kept);
    g_rand_free(generator);
}

TCase *sound_case_new(Suite *suite, const char *name)
{
    TCase *tests = tcase_create(name);

    tcase_add_checked_fixture(tests, set_up, tear_down);
    suite_add_tcase(suite, tests);
    return tests;
}

void *keep(void *memory)
{
    g_ptr_array_add(kept, memory);
    return memory;
}

size_t random_between(size_t least, size_t most)
{
    return g_rand_int_range(generator, (gint32)least, (gint32)most + 1);
}

Sound silence(size_t frames, unsigned channels)
{
    return (Sound){keep(g_new0(double, frames *channels + 1)), frames, channels};
}

Sound constant(size_t frames, unsigned channels, double value)
{
    Sound sound = silence(frames, channels);

    for (size_t i = 0; i < frames * channels; i++)
        sound.samples[i] = value;
    return sound;
}

Sound noise(size_t frames, unsigned channels)
{
    Sound sound = silence(frames, channels);

    for (size_t i = 0; i < frames * channels; i++)
        sound.samples[i] = g_rand_int_range(generator, -8191, 8192) / 32768.0;
    return sound;
}

Sound tone(size_t frames, unsigned channels, int rate, double start)
{
    Sound sound = silence(frames, channels);

    for (size_t i = 0; i < frames; i++) {
        double value = 0.5 * sin(2 * G_PI * 101 * (start + (double)i / rate));

        for (unsigned c = 0; c < channels; c++)
            *sample_at(sound, i, c) = (float)value;
    }
    return sound;
}

Sound spike(size_t taps, size_t at)
{
    Sound sound = silence(taps, 1);

    sound.samples[at] = 1;
    return sound;
}

static Sound decaying(size_t taps, unsigned channels, size_t spacing)
{
    Sound sound = silence(taps, channels);
    double gain = sqrt(12.0 * (double)spacing / (double)taps);

    /* Backwards, so that the last tap is there. */
    for (size_t back = 0; back < taps; back += random_between(1, 2 * spacing - 1)) {
        size_t tap = taps - 1 - back;

        for (unsigned c = 0; c < channels; c++)
            *sample_at(sound, tap, c) = (float)(gain * g_rand_double_range(generator, -1, 1) *
                                                exp(-2.0 * (double)tap / (double)taps));
    }
    /* The first is there too: leading zeros would lower the latency. */
    for (unsigned c = 0; c < channels && *sample_at(sound, 0, c) == 0; c++)
        *sample_at(sound, 0, c) = (float)(gain / 2);
    return sound;
}

Sound room(size_t taps, unsigned channels)
{
    return decaying(taps, channels, 1);
}

Sound sparse_room(size_t taps, unsigned channels)
{
    return decaying(taps, channels, taps / 40 + 1);
}

Sound part(Sound sound, size_t first, size_t frames)
{
    /* A fail_unless() that passes still costs a system call, which loops cannot afford. */
    if (first > sound.frames || frames > sound.frames - first)
        fail("%zu frames from %zu on are not among %zu", frames, first, sound.frames);
    return (Sound){sample_at(sound, first, 0), frames, sound.channels};
}

Sound from(Sound sound, size_t first)
{
    return part(sound, first, sound.frames - first);
}

void add_to(Sound sum, Sound sound, double gain)
{
    sum = part(sum, 0, sound.frames);
    for (size_t i = 0; i < sound.frames; i++) {
        for (unsigned c = 0; c < sum.channels; c++) {
            if (c < sound.channels || sound.channels == 1)
                *sample_at(sum, i, c) += gain * *sample_at(sound, i, c % sound.channels);
        }
    }
}

Sound scaled(Sound sound, double gain)
{
    Sound result = silence(sound.frames, sound.channels);

    add_to(result, sound, gain);
    return result;
}

Sound convolve(Sound x, Sound h)
{
    Sound y = silence(x.frames + h.frames - 1, MAX(x.channels, h.channels));

    for (unsigned c = 0; c < y.channels; c++) {
        const double *in = sample_at(x, 0, c % x.channels);

        for (size_t k = 0; k < h.frames; k++) {
            double tap = *sample_at(h, k, c % h.channels), *out = sample_at(y, k, c);

            for (size_t i = 0; tap != 0 && i < x.frames; i++)
                out[i * y.channels] += tap * in[i * x.channels];
        }
    }
    return y;
}

double error_db(Sound got, Sound want)
{
    double error = 0, power = 1e-300;

    if (got.frames != want.frames || got.channels != want.channels)
        return INFINITY;
    for (size_t i = 0; i < want.frames * want.channels; i++) {
        error += (got.samples[i] - want.samples[i]) * (got.samples[i] - want.samples[i]);
        power += want.samples[i] * want.samples[i];
    }
    return isnan(error) ? INFINITY : 10 * log10(error / power);
}

double largest_step(Sound sound)
{
    double step = 0;

    for (size_t i = sound.channels; i < sound.frames * sound.channels; i++)
        step = fmax(step, fabs(sound.samples[i] - sound.samples[i - sound.channels]));
    return step;
}

double quietest_peak(Sound sound, size_t window)
{
    double quietest = INFINITY;

    for (size_t first = 0; first + window <= sound.frames; first += window / 2) {
        double peak = 0;

        for (size_t i = first; i < first + window; i++)
            peak = fmax(peak, fabs(*sample_at(sound, i, 0)));
        quietest = fmin(quietest, peak);
    }
    return quietest;
}

Sound crossfaded(Sound old, Sound new, size_t onset, size_t fade)
{
    Sound sum = silence(new.frames, new.channels);

    for (size_t i = 0; i < new.frames; i++) {
        double share = i < onset ? 0 : fmin(1, (double)(i + 1 - onset) / (double)fade);

        add_to(part(sum, i, 1), part(new, i, 1), share);
        if (share < 1)
            add_to(part(sum, i, 1), part(old, i, 1), 1 - share);
    }
    return sum;
}

void assert_close_at(Sound got, Sound want, double db, const char *file, int line)
{
    double error = error_db(got, want);

    fail_unless(error <= db, "%s:%d: %zu frames of %u channels are %.1f dB off %zu of %u", file,
                line, got.frames, got.channels, error, want.frames, want.channels);
}

const char *test_path(const char *name)
{
    return keep(g_build_filename(folder, name, NULL));
}

const char *write_wav(Sound sound, int rate)
{
    const char *path = test_path(keep(g_strdup_printf("%u.wav", kept->len)));
    SF_INFO info = {.samplerate = rate,
                    .channels = (int)sound.channels,
                    .format = SF_FORMAT_WAV | SF_FORMAT_DOUBLE};
    SNDFILE *file = sf_open(path, SFM_WRITE, &info);

    fail_unless(file != NULL, "%s", sf_strerror(NULL));
    assert_equals_int64(sf_writef_double(file, sound.samples, (sf_count_t)sound.frames),
                        sound.frames);
    sf_close(file);
    return path;
}
