/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* The peak gain, and the quick bound that spares most filters its measurement. */
#include "dsp/design/peak-gain.h"

#include <math.h>

#include "tests/support/sound.h"

static FirPath path_of(Sound h, size_t length, unsigned output)
{
    return (FirPath){.output = output, .taps = h.samples, .length = length};
}

/* A resonance of gain 1, whose energy is tiny. */
static Sound resonance(size_t length)
{
    Sound h = silence(length, 1);
    double frequency = 0.5 + (double)random_between(0, 100000) / 50000;

    for (size_t i = 0; i < length; i++)
        h.samples[i] = 2 * cos(frequency * (double)i) / (double)length;
    return h;
}

GST_START_TEST(the_bound_never_hides_a_peak)
{
    for (int round = 0; round < 20; round++) {
        Sound h = resonance(random_between(3000, round % 2 ? 4096 : 70000));
        const FirPath paths[] = {path_of(h, h.frames / 2, 0), path_of(h, h.frames, 1),
                                 path_of(h, h.frames, 1)};
        double gain;

        fail_unless(fir_peak_gain(paths, 3, &gain) && fabs(gain - 2) < 0.02, "%g", gain);
        fail_if(fir_peak_gain_is_below(paths, 3, 1.98));
        fail_unless(fir_peak_gain_is_below(paths, 3, 2.9));
    }
}
GST_END_TEST

GST_START_TEST(a_long_room_is_cleared_by_the_bound)
{
    Sound h = room(300000, 1);
    const FirPath path = path_of(h, h.frames, 0);
    double gain;

    fail_unless(fir_peak_gain(&path, 1, &gain));
    fail_unless(fir_peak_gain_is_below(&path, 1, 3 * gain));
    fail_if(fir_peak_gain_is_below(&path, 1, 0.99 * gain));
}
GST_END_TEST

static Suite *peak_gain_suite(void)
{
    Suite *suite = suite_create("peak-gain");
    TCase *tests = sound_case_new(suite, "peak-gain");

    tcase_add_test(tests, the_bound_never_hides_a_peak);
    tcase_add_test(tests, a_long_room_is_cleared_by_the_bound);
    return suite;
}

GST_CHECK_MAIN(peak_gain)
