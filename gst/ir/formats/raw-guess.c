/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* Each encoding is tried on the whole file. The right one gives finite samples at a sane level,
 * with their energy gathered in one place. A wrong one gives noise, or shows the period of the true
 * samples' bytes. */
#include "gst/ir/formats/raw-guess.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "gst/ir/formats/raw.h"
#include "gst/ir/model/error.h"

#define MAX_BYTES ((guint64)1 << 25)
#define GROUP 12          /* samples: every wrong width repeats within so many */
#define CHUNK_GROUPS 128  /* read at a time */
#define LEAST_SAMPLES 24  /* that are not zero; fewer prove nothing */
#define LOUDEST_FLOAT 1e3 /* +60 dB */
#define LEAST_FLOAT_PEAK 1e-4
#define LEAST_INTEGER_PEAK 0x1p-8 /* below it are 24 bits in the low bytes of 32 */
#define MAX_SPREAD 0.2            /* of the energy, over the length; noise has 0.29 */
#define LEAST_CREST 2.2           /* the peak over the RMS; noise has 1.7 */
#define MAX_BITS_APART 2.0        /* the mean sizes of samples at different places in a group */

/* Groups of nothing but zeros count nowhere, since padding tells nothing. */
typedef struct {
    guint64 samples;
    guint64 nonzero;
    double peak;
    double moments[3];   /* of the energy over the position */
    double bits[GROUP];  /* the sum of the integers' sizes at each place in a group */
    double sized[GROUP]; /* how many of them are not zero */
    double swapped_bits;

    /* As halves of wider samples. */
    double even_peak;
    guint64 large;    /* samples that reach well into their upper half */
    double low_level; /* the sum of those samples' lower halves, as signed 16-bit numbers */
} Reading;

static unsigned integer_size(double sample, unsigned bytes)
{
    return sample == 0 ? 0 : g_bit_storage((gulong)ldexp(fabs(sample), 8 * (int)bytes - 1));
}

static void add_integer(Reading *reading, const FirRawLayout *layout, size_t place, double sample,
                        const guint8 *bytes)
{
    FirRawLayout other_order = {.bytes = layout->bytes, .big_endian = TRUE};
    double swapped;

    fir_raw_decode(&other_order, bytes, 1, &swapped);
    reading->bits[place] += integer_size(sample, layout->bytes);
    reading->sized[place] += sample != 0;
    reading->swapped_bits += integer_size(swapped, layout->bytes);
    if (fabs(sample) >= 0x1p-14) {
        reading->large++;
        reading->low_level += abs((gint16)(bytes[0] | bytes[1] << 8));
    }
}

static void add_group(Reading *reading, const FirRawLayout *layout, const guint8 *bytes)
{
    static const guint8 zeros[GROUP * sizeof(double)];
    double samples[GROUP];

    if (memcmp(bytes, zeros, GROUP * layout->bytes) == 0)
        return;
    fir_raw_decode(layout, bytes, GROUP, samples);
    for (size_t i = 0; i < GROUP; i++) {
        double energy = samples[i] * samples[i], position = (double)reading->samples++;

        reading->nonzero += samples[i] != 0;
        reading->even_peak = fmax(reading->even_peak, i % 2 ? 0 : fabs(samples[i]));
        reading->peak = isfinite(samples[i]) ? fmax(reading->peak, fabs(samples[i])) : INFINITY;
        reading->moments[0] += energy;
        reading->moments[1] += energy * position;
        reading->moments[2] += energy * position * position;
        if (!layout->is_float)
            add_integer(reading, layout, i, samples[i], bytes + i * layout->bytes);
    }
}

static gboolean read_as(const FirInput *input, const FirRawLayout *layout, Reading *reading,
                        GError **error)
{
    size_t group_size = GROUP * layout->bytes, chunk_size = CHUNK_GROUPS * group_size;

    if (input->size % layout->bytes != 0)
        return TRUE;
    for (guint64 at = 0; at < input->size && reading->peak <= LOUDEST_FLOAT; at += chunk_size) {
        _Alignas(double) guint8 bytes[CHUNK_GROUPS * GROUP * sizeof(double)] = {0};
        size_t size = MIN(chunk_size, input->size - at);

        if (!fir_input_read(input, at, bytes, size, error))
            return FALSE;
        for (size_t start = 0; start < size; start += group_size)
            add_group(reading, layout, bytes + start);
    }
    return TRUE;
}

static gboolean is_gathered(const Reading *reading)
{
    double mean = reading->moments[1] / reading->moments[0];
    double variance = reading->moments[2] / reading->moments[0] - mean * mean;

    return reading->nonzero >= LEAST_SAMPLES &&
           variance < pow(MAX_SPREAD * (double)reading->samples, 2) &&
           reading->peak > LEAST_CREST * sqrt(reading->moments[0] / (double)reading->nonzero);
}

/* Whether the integers' sizes repeat every `period` samples. */
static gboolean is_periodic(const Reading *reading, size_t period)
{
    double least = INFINITY, most = 0;

    for (size_t phase = 0; phase < period; phase++) {
        double bits = 0, count = 0;

        for (size_t place = phase; place < GROUP; place += period) {
            bits += reading->bits[place];
            count += reading->sized[place];
        }
        least = fmin(least, bits / fmax(count, 1));
        most = fmax(most, bits / fmax(count, 1));
    }
    return most - least > MAX_BITS_APART;
}

static gboolean is_big_endian(const Reading *reading)
{
    double bits = 0;

    for (size_t place = 0; place < GROUP; place++)
        bits += reading->bits[place];
    return bits > reading->swapped_bits + (double)reading->samples / 2;
}

static gboolean are_floats(const Reading *reading)
{
    return reading->peak >= LEAST_FLOAT_PEAK && reading->peak <= LOUDEST_FLOAT &&
           is_gathered(reading);
}

static gboolean are_integers(const Reading *reading)
{
    return reading->peak > LEAST_INTEGER_PEAK && is_gathered(reading) && !is_periodic(reading, 2) &&
           !is_periodic(reading, 3) && !is_periodic(reading, 4);
}

/* Pairs of 16-bit samples read as one of 32 bits look like every other sample of the response. But
 * the lower half of a true wide sample is noise, or next to nothing where it was widened. */
static gboolean are_pairs(const Reading *wide, const Reading *narrow)
{
    if (!is_periodic(narrow, 2) && (is_big_endian(narrow) || is_gathered(narrow)))
        return TRUE;
    return narrow->even_peak >= narrow->peak / 64 && wide->low_level < 0x1p13 * (double)wide->large;
}

static gboolean is_plausible(const Reading *readings, FirIrFormat encoding)
{
    const Reading *reading = &readings[encoding], *floats = &readings[FIR_IR_FORMAT_F32LE];

    switch (encoding) {
    case FIR_IR_FORMAT_F32LE: /* but not zeros between the upper halves of doubles above 2^-7 */
        return are_floats(reading) && (reading->even_peak > 0 || reading->peak <= 1);
    case FIR_IR_FORMAT_F64LE: /* whose lower half makes no sane float, unless it is zero */
        return are_floats(reading) &&
               !(floats->peak <= LOUDEST_FLOAT && floats->even_peak > 0 && is_gathered(floats));
    case FIR_IR_FORMAT_S32LE:
        return are_integers(reading) && !are_pairs(reading, &readings[FIR_IR_FORMAT_S16LE]);
    default:
        return are_integers(reading) && !is_big_endian(reading);
    }
}

/* Sets *plausible to the number of encodings that are, and *encoding to the last of them. */
static gboolean try_encodings(const FirInput *input, unsigned *plausible, FirIrFormat *encoding,
                              GError **error)
{
    /* ir-format does not offer these, but they must not pass for integers. */
    static const FirRawLayout foreign = {.bytes = 4, .is_float = TRUE, .big_endian = TRUE};
    Reading readings[FIR_IR_FORMAT_S32LE + 1] = {0}, foreign_reading = {0};

    if (!read_as(input, &foreign, &foreign_reading, error))
        return FALSE;
    for (FirIrFormat each = FIR_IR_FORMAT_F32LE; each <= FIR_IR_FORMAT_S32LE; each++)
        if (!read_as(input, fir_raw_layout(each), &readings[each], error))
            return FALSE;
    for (FirIrFormat each = FIR_IR_FORMAT_F32LE; each <= FIR_IR_FORMAT_S32LE; each++) {
        if (is_plausible(readings, each) &&
            (fir_raw_layout(each)->is_float || !are_floats(&foreign_reading))) {
            *encoding = each;
            ++*plausible;
        }
    }
    return TRUE;
}

/* The line of the first control character in what is otherwise text, or 0. */
static size_t find_stray_control(const FirInput *input)
{
    size_t printable = 0, line = 1, found = 0;

    for (size_t i = 0; i < input->head_size; i++) {
        const char c = (char)input->head[i];

        if (g_ascii_isprint(c) || g_ascii_isspace(c))
            printable++;
        else if (!found && g_ascii_iscntrl(c))
            found = line;
        line += c == '\n';
    }
    return line > 1 && printable > input->head_size * 9 / 10 ? found : 0;
}

gboolean fir_raw_guess(const FirInput *input, FirIrFormat *encoding, GError **error)
{
    unsigned plausible = 0;

    if (input->size <= MAX_BYTES && !try_encodings(input, &plausible, encoding, error))
        return FALSE;

    const size_t line = plausible == 1 ? 0 : find_stray_control(input);

    if (line)
        return fir_set_line_error(error, line, "this text has a control character; remove it");
    return plausible == 1 ||
           fir_set_error(error,
                         "this is neither a sound file nor text, and its content shows no encoding "
                         "for sure; if it holds samples without a header, set ir-format to f32le, "
                         "f64le, s16le, s24le or s32le");
}
