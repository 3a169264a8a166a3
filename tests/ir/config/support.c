/* SPDX-License-Identifier: LGPL-2.1-or-later */
#include "tests/ir/config/support.h"

#include <math.h>

const char *number(double value)
{
    return g_ascii_dtostr(keep(g_malloc(G_ASCII_DTOSTR_BUF_SIZE)), G_ASCII_DTOSTR_BUF_SIZE, value);
}

static const char *fold_into(Sound *matrix, const char *text, int rate, unsigned channels)
{
    g_autoptr(FirIr) ir = load(REQUEST(FILES(write_text("config", text))));
    g_autoptr(GError) error = NULL;
    g_autoptr(FirFilter) filter = fir_ir_prepare(ir, rate, channels, NULL, &error);

    fail_unless(filter != NULL, "%s", error ? error->message : "");
    *matrix = matrix_of(filter);

    g_autofree char *late = fir_filter_take_warnings(filter);

    return text_of("%s%s", fir_ir_warning(ir) ? fir_ir_warning(ir) : "", late ? late : "");
}

Sound fold(const char *text, int rate, unsigned channels)
{
    Sound matrix;

    assert_equals_string(fold_into(&matrix, text, rate, channels), "");
    return matrix;
}

const char *warnings_of(const char *text, int rate, unsigned channels)
{
    Sound matrix;

    return fold_into(&matrix, text, rate, channels);
}

void assert_load_fails(const char *text, const char *cause)
{
    const char *path = write_text("config", text);
    g_autoptr(GError) error = NULL;
    g_autoptr(FirIr) ir = fir_ir_load(REQUEST(FILES(path)), &error);

    fail_unless(!ir, "it was accepted, and not refused for \"%s\"", cause);
    assert_contains(error->message, path);
    assert_contains(error->message, cause);
    fail_if(strstr(error->message, "ir-format"), "%s", error->message);
}

Section cookbook(const char *type, double frequency, double gain_db, double q, int rate)
{
    const double w = 2 * G_PI * frequency / rate, c = cos(w), alpha = sin(w) / (2 * q);
    const double a = pow(10, gain_db / 40), beta = 2 * sqrt(a) * alpha;
    const struct {
        const char *type;
        Section section;
    } all[] = {
        {"PK", {{1 + alpha * a, -2 * c, 1 - alpha * a}, {1 + alpha / a, -2 * c, 1 - alpha / a}}},
        {"LP", {{(1 - c) / 2, 1 - c, (1 - c) / 2}, {1 + alpha, -2 * c, 1 - alpha}}},
        {"HP", {{(1 + c) / 2, -1 - c, (1 + c) / 2}, {1 + alpha, -2 * c, 1 - alpha}}},
        {"BP", {{alpha, 0, -alpha}, {1 + alpha, -2 * c, 1 - alpha}}},
        {"NO", {{1, -2 * c, 1}, {1 + alpha, -2 * c, 1 - alpha}}},
        {"AP", {{1 - alpha, -2 * c, 1 + alpha}, {1 + alpha, -2 * c, 1 - alpha}}},
        {"LS",
         {{a * (a + 1 - (a - 1) * c + beta), 2 * a * (a - 1 - (a + 1) * c),
           a * (a + 1 - (a - 1) * c - beta)},
          {a + 1 + (a - 1) * c + beta, -2 * (a - 1 + (a + 1) * c), a + 1 + (a - 1) * c - beta}}},
        {"HS",
         {{a * (a + 1 + (a - 1) * c + beta), -2 * a * (a - 1 + (a + 1) * c),
           a * (a + 1 + (a - 1) * c - beta)},
          {a + 1 - (a - 1) * c + beta, 2 * (a - 1 - (a + 1) * c), a + 1 - (a - 1) * c - beta}}},
    };

    for (size_t i = 0; i < G_N_ELEMENTS(all); i++)
        if (g_str_equal(type, all[i].type))
            return all[i].section;
    g_assert_not_reached();
}

double q_of_slope(double slope, double gain_db)
{
    return pow(2 * cosh(gain_db / 40 * G_LN10) * (1 / slope - 1) + 2, -0.5);
}

double q_of_octaves(double octaves, double frequency, int rate)
{
    const double w = 2 * G_PI * frequency / rate;

    return 1 / (2 * sinh(G_LN2 / 2 * octaves * w / sin(w)));
}

Sound impulse(void)
{
    return resized(constant(1, 1, 1), FRAMES);
}

Sound through(Sound x, Section s)
{
    Sound y = silence(FRAMES, 1);
    double first = 0, second = 0;

    for (size_t i = 0; i < FRAMES; i++) {
        const double in = x.samples[i], out = (s.b[0] * in + first) / s.a[0];

        first = second + s.b[1] * in - s.a[1] * out;
        second = s.b[2] * in - s.a[2] * out;
        y.samples[i] = fabs(out) < 1e-100 ? 0 : out;
    }
    return y;
}

Sound delayed(Sound x, size_t frames)
{
    Sound y = silence(FRAMES, 1);

    add_to(from(y, frames), part(x, 0, MIN(x.frames, FRAMES - frames)), 1);
    return y;
}

Sound convolved(Sound x, Sound h)
{
    return resized(convolve(x, h), FRAMES);
}

Sound sum_of(Sound x, double x_gain, Sound y, double y_gain)
{
    Sound sum = silence(FRAMES, 1);

    add_to(sum, x, x_gain);
    add_to(sum, y, y_gain);
    return sum;
}

Sound resized(Sound sound, size_t frames)
{
    Sound copy = silence(frames, sound.channels);

    add_to(copy, part(sound, 0, MIN(frames, sound.frames)), 1);
    return copy;
}

double gain_db_at(Sound taps, double frequency, int rate)
{
    double real = 0, imaginary = 0;

    for (size_t i = 0; i < taps.frames; i++) {
        real += taps.samples[i] * cos(2 * G_PI * frequency / rate * (double)i);
        imaginary += taps.samples[i] * sin(2 * G_PI * frequency / rate * (double)i);
    }
    return 20 * log10(hypot(real, imaginary));
}

void assert_silent(Sound matrix, unsigned channel)
{
    for (size_t i = 0; i < matrix.frames; i++)
        fail_unless(*sample_at(matrix, i, channel) == 0, "path %u sounds at %zu", channel, i);
}
