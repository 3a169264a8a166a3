/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* The curves that `firconvolve plot` draws, against those of a one-pole filter in closed form. */
#include "gst/tool/plot/curves.h"

#include <math.h>

#define RATE 48000
#define POLE 0.99
#define ONSET 100 /* taps */
#define LENGTH 4000

static double taps[LENGTH];
static const FirPath path = {.taps = taps, .length = LENGTH};
static const FirTimeBase from_onset = {RATE, ONSET};

static GArray *new_curve(void)
{
    return g_array_new(FALSE, FALSE, sizeof(FirPoint));
}

static void test_magnitude_and_group_delay(void)
{
    g_autoptr(GArray) magnitude = new_curve(), delay = new_curve();
    double peak_db = -20 * log10(1 - POLE);

    g_assert_true(
        fir_frequency_curves(&path, from_onset, (FirSpan){10, RATE / 2.0}, 0, magnitude, delay));
    g_assert_cmpuint(magnitude->len, >, 500);
    for (guint i = 0; i < magnitude->len; i++) {
        FirPoint gain = g_array_index(magnitude, FirPoint, i);
        double ms = g_array_index(delay, FirPoint, i).y, cosine = cos(2 * G_PI * gain.x / RATE);
        double inverse_power = 1 - 2 * POLE * cosine + POLE * POLE;
        double frames = (POLE * cosine - POLE * POLE) / inverse_power;

        g_assert_cmpfloat_with_epsilon(gain.y, -10 * log10(inverse_power), 0.01);
        if (gain.y > peak_db - 39)
            g_assert_cmpfloat_with_epsilon(ms, 1000 * frames / RATE, 0.002);
        else if (gain.y < peak_db - 41)
            g_assert_true(isnan(ms));
    }
}

static void test_decay(void)
{
    g_autoptr(GArray) decay = new_curve();

    fir_decay_curve(&path, from_onset, decay);
    g_assert_cmpuint(decay->len, >, 500);
    for (guint i = 0; i < decay->len / 2; i++) {
        FirPoint point = g_array_index(decay, FirPoint, i);
        double energy = pow(POLE, 2 * MAX(point.x, 0) * RATE) / (1 - POLE * POLE);

        g_assert_cmpfloat_with_epsilon(point.y, 10 * log10(energy), 0.001);
    }
}

static void test_a_thinned_impulse_response_keeps_its_peak(void)
{
    g_autoptr(GArray) impulse = new_curve();
    FirPoint peak = {0};

    fir_impulse_curve(&path, (FirTimeBase){RATE, ONSET - 48}, 3, 5 * LENGTH, impulse);
    g_assert_cmpuint(impulse->len, <, LENGTH);
    for (guint i = 0; i < impulse->len; i++)
        if (g_array_index(impulse, FirPoint, i).y > peak.y)
            peak = g_array_index(impulse, FirPoint, i);
    g_assert_cmpfloat(peak.y, ==, 1);
    g_assert_cmpfloat_with_epsilon(peak.x, 1, 1e-9);
}

int main(int argc, char **argv)
{
    for (int i = ONSET; i < LENGTH; i++)
        taps[i] = pow(POLE, i - ONSET);
    g_test_init(&argc, &argv, NULL);
    g_test_add_func("/curves/frequency", test_magnitude_and_group_delay);
    g_test_add_func("/curves/decay", test_decay);
    g_test_add_func("/curves/impulse", test_a_thinned_impulse_response_keeps_its_peak);
    return g_test_run();
}
