/* SPDX-License-Identifier: LGPL-2.1-or-later */
#include "gst/ir/config/apo/filter.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "gst/ir/config/sources.h"
#include "gst/ir/model/error.h"

#define SPACES " \t"
#define DEFAULT_SHELF_SLOPE 0.9
#define MAX_POINTS (1 << 17) /* of a GraphicEQ */
#define ONE_A_LINE "another filter follows on this line; give each a line of its own"

typedef struct {
    const char *name;
    FirBiquadKind kind;
    double default_q;        /* 0 if it has none */
    gboolean is_at_a_corner; /* a shelf whose Fc is its corner once it has a slope or a Q */
} FilterType;

static const FilterType filter_types[] = {
    {"PK", FIR_BIQUAD_PEAK, 0, FALSE},
    {"PEQ", FIR_BIQUAD_PEAK, 0, FALSE},
    {"Modal", FIR_BIQUAD_PEAK, 0, FALSE},
    {"LS", FIR_BIQUAD_LOW_SHELF, 0, TRUE},
    {"HS", FIR_BIQUAD_HIGH_SHELF, 0, TRUE},
    {"LSC", FIR_BIQUAD_LOW_SHELF, 0, FALSE},
    {"HSC", FIR_BIQUAD_HIGH_SHELF, 0, FALSE},
    /* Headphone graph tools, such as squig.link, write these two. */
    {"LSQ", FIR_BIQUAD_LOW_SHELF, 0, FALSE},
    {"HSQ", FIR_BIQUAD_HIGH_SHELF, 0, FALSE},
    /* Room EQ Wizard alone writes these five. LP1 and HP1 must come before LP and HP. */
    {"L-T", FIR_BIQUAD_LINKWITZ_TRANSFORM, 0, FALSE},
    {"LP1", FIR_BIQUAD_LOW_PASS_1, 0, FALSE},
    {"HP1", FIR_BIQUAD_HIGH_PASS_1, 0, FALSE},
    {"Notch", FIR_BIQUAD_NOTCH, 30, FALSE},
    {"All pass", FIR_BIQUAD_ALL_PASS, 0, FALSE},
    {"LP", FIR_BIQUAD_LOW_PASS, G_SQRT2 / 2, FALSE},
    {"LPQ", FIR_BIQUAD_LOW_PASS, G_SQRT2 / 2, FALSE},
    {"HP", FIR_BIQUAD_HIGH_PASS, G_SQRT2 / 2, FALSE},
    {"HPQ", FIR_BIQUAD_HIGH_PASS, G_SQRT2 / 2, FALSE},
    {"BP", FIR_BIQUAD_BAND_PASS, G_SQRT2 / 2, FALSE},
    {"NO", FIR_BIQUAD_NOTCH, 30, FALSE},
    {"AP", FIR_BIQUAD_ALL_PASS, 0, FALSE},
};

/* Cuts a comment, and makes points of decimal commas. */
static void normalize(char *value)
{
    value[strcspn(value, "#")] = '\0';
    g_strdelimit(value, ",", '.');
}

/* These two step over spaces and what they take, or leave the text as it is. */
static gboolean take_word(const char **text, const char *word)
{
    const char *start = *text + strspn(*text, SPACES);

    if (!g_str_has_prefix(start, word) || g_ascii_isalpha(start[strlen(word)]))
        return FALSE;
    *text = start + strlen(word);
    return TRUE;
}

static gboolean take_number(const char **text, double *value)
{
    const char *start = *text + strspn(*text, SPACES);
    const size_t size = strspn(start, "+-.0123456789eE");
    char *end;
    const double number = g_ascii_strtod(start, &end);

    if (size == 0 || end != start + size || !fir_tap_is_valid(number))
        return FALSE;
    *text = end;
    *value = number;
    return TRUE;
}

static gboolean is_at_end(const char *text)
{
    return text[strspn(text, SPACES)] == '\0';
}

static gboolean take_decibels(const char **text)
{
    return take_word(text, "dB") || take_word(text, "db") || take_word(text, "DB");
}

/* Room EQ Wizard groups thousands with a point or a comma, so Equalizer APO reads 1.200 as 1200. */
static gboolean take_frequency(const char **text, double *value)
{
    const char *start = *text + strspn(*text, SPACES);

    if (!take_number(text, value))
        return FALSE;

    const char *end = *text;
    const gboolean is_grouped =
        end - start >= 5 && end[-4] == '.' && strspn(end - 3, "0123456789") == 3;
    const gboolean in_khz = take_word(text, "kHz");

    if (in_khz || is_grouped)
        *value *= 1000;
    return in_khz || take_word(text, "Hz") || (take_word(text, "H") && take_word(text, "z"));
}

static gboolean set_value_error(GError **error, const char *name, const char *example)
{
    return fir_set_error(error, "%s must be written like \"%s %s\"", name, name, example);
}

/* What a line gives after its type. NaN is a value that it lacks. */
typedef struct {
    double fc, gain, q, octaves;
    double fp, qp; /* the target of a Linkwitz transform */
} Values;

static gboolean take_gain(const char **text, double *value)
{
    return take_number(text, value) && take_decibels(text);
}

static gboolean take_octaves(const char **text, double *value)
{
    return take_word(text, "Oct") && take_number(text, value) && *value >= 0;
}

/* Other words are stepped over, as in a modal filter's "T60 target 300 ms". These would change the
 * sound. */
static gboolean skip_word(const char **text, GError **error)
{
    static const char *const refused[] = {"Order", "Shape", "Slope", "q"};

    for (size_t i = 0; i < G_N_ELEMENTS(refused); i++)
        if (take_word(text, refused[i]))
            return fir_set_error(error, "\"%s\" is not supported; a filter has Fc, Gain, Q and BW",
                                 refused[i]);
    *text += strspn(*text, SPACES);
    *text += strcspn(*text, SPACES);
    return TRUE;
}

/* The values come in any order. As in Equalizer APO the first counts, so that a remark such as
 * "was Q 2" does no harm. A second Fc, though, is that of another filter. */
static gboolean parse_values(const char *text, Values *values, GError **error)
{
    const struct {
        const char *name, *example;
        gboolean (*take)(const char **text, double *value);
        double *value;
    } keys[] = {
        {"Fc", "105 Hz", take_frequency, &values->fc},
        {"Gain", "-3.5 dB", take_gain, &values->gain},
        {"Q", "0.71", take_number, &values->q},
        {"BW", "Oct 0.5", take_octaves, &values->octaves},
        {"Fp", "30", take_number, &values->fp},
        {"Qp", "0.5", take_number, &values->qp},
    };

    *values = (Values){NAN, NAN, NAN, NAN, NAN, NAN};
    while (!is_at_end(text)) {
        size_t i = 0;

        while (i < G_N_ELEMENTS(keys) && !take_word(&text, keys[i].name))
            i++;
        if (i == G_N_ELEMENTS(keys)) {
            if (!skip_word(&text, error))
                return FALSE;
        } else if (isnan(*keys[i].value)) {
            if (!keys[i].take(&text, keys[i].value))
                return set_value_error(error, keys[i].name, keys[i].example);
        } else if (keys[i].value == &values->fc) {
            return fir_set_error(error, ONE_A_LINE);
        }
    }
    return TRUE;
}

static double or_zero(double value)
{
    return isnan(value) ? 0 : value;
}

/* `slope` is the cookbook's S, or 0 if the line has none. */
static void shape_shelf(FirBiquadSpec *spec, double slope, gboolean is_at_a_corner)
{
    spec->octaves = 0;
    if (slope == 0 && spec->q == 0) {
        spec->q = fir_shelf_q(DEFAULT_SHELF_SLOPE, spec->gain_db);
        return;
    }
    if (slope == 0)
        slope = fir_shelf_slope(spec->q, spec->gain_db);
    else
        spec->q = slope > 0 ? fir_shelf_q(slope, spec->gain_db) : NAN;
    if (is_at_a_corner && spec->q > 0) {
        const double to_centre = pow(10, fabs(spec->gain_db) / (80 * slope));

        spec->frequency *= spec->kind == FIR_BIQUAD_LOW_SHELF ? to_centre : 1 / to_centre;
    }
}

static gboolean parse_biquad(const FilterType *type, const char *text, FirBiquadSpec *spec,
                             GError **error)
{
    const char *after_q = text;
    double slope_db = 0, q;
    Values values;

    /* In Room EQ Wizard's "HP Q", the Q belongs to the type's name. */
    if (take_word(&after_q, "Q") && !take_number(&after_q, &q))
        text = after_q;
    if (take_number(&text, &slope_db) && !take_decibels(&text))
        return set_value_error(error, type->name, "12 dB");
    if (!parse_values(text, &values, error))
        return FALSE;
    *spec =
        (FirBiquadSpec){type->kind, values.fc, fir_biquad_has_gain(type->kind) ? values.gain : 0,
                        .q = or_zero(values.q), .octaves = or_zero(values.octaves)};
    if (isnan(spec->frequency) || isnan(spec->gain_db))
        return fir_set_error(error, "%s needs %s", type->name,
                             isnan(spec->frequency) ? "an Fc" : "a Gain");
    if (spec->kind == FIR_BIQUAD_LOW_SHELF || spec->kind == FIR_BIQUAD_HIGH_SHELF)
        shape_shelf(spec, slope_db / 12, type->is_at_a_corner);
    else if (slope_db != 0 && slope_db != 12)
        return fir_set_error(error, "only a shelf takes a slope; put several filters in series");
    else if (spec->kind == FIR_BIQUAD_LINKWITZ_TRANSFORM)
        *spec = (FirBiquadSpec){spec->kind, or_zero(values.fp), .q = or_zero(values.qp),
                                .zero_frequency = spec->frequency, .zero_q = spec->q};
    else if (spec->q == 0)
        spec->q = type->default_q;
    return TRUE;
}

static gboolean parse_iir(FirIrConfig *config, const char *text, FirPlace place, GArray *operations,
                          GError **error)
{
    double order, values[2 * (FIR_POLES_MAX_ORDER + 1)];
    size_t count = 0;

    if (!take_word(&text, "Order") || !take_number(&text, &order) ||
        !take_word(&text, "Coefficients"))
        return set_value_error(error, "IIR", "Order 1 Coefficients b0 b1 a0 a1");
    if (order < 1 || order > FIR_POLES_MAX_ORDER || order != floor(order))
        return fir_set_error(error, "the order must be from 1 to %d", FIR_POLES_MAX_ORDER);

    const size_t half = (size_t)order + 1;

    while (count < 2 * half && take_number(&text, &values[count]))
        count++;
    if (count < 2 * half || !is_at_end(text))
        return fir_set_error(error, "an order of %zu takes %zu numbers", half - 1, 2 * half);
    return fir_config_add_recursion(config, operations, values, half, values + half, half, place,
                                    error);
}

gboolean fir_apo_parse_filter(FirIrConfig *config, char *value, FirPlace place, GArray *operations,
                              GError **error)
{
    FirOperation operation = {FIR_OPERATION_BIQUAD, .place = place};
    const char *text = value;

    normalize(value);
    if (take_word(&text, "OFF") || take_word(&text, "None") || is_at_end(text))
        return TRUE;
    if (!take_word(&text, "ON"))
        return fir_set_error(error, "it must start with ON or OFF");
    if (take_word(&text, "None"))
        return TRUE;
    if (take_word(&text, "IIR"))
        return parse_iir(config, text, place, operations, error);
    for (size_t i = 0; i < G_N_ELEMENTS(filter_types); i++)
        if (take_word(&text, filter_types[i].name))
            return parse_biquad(&filter_types[i], text, &operation.biquad, error) &&
                   fir_config_add_operation(config, operations, operation, error);
    text += strspn(text, SPACES);
    return fir_set_error(error, "the type \"%s\" is not supported",
                         fir_excerpt(text, strcspn(text, SPACES)).text);
}

static gboolean add_gain(FirIrConfig *config, double db, FirPlace place, GArray *operations,
                         GError **error)
{
    const FirOperation gain = {FIR_OPERATION_GAIN, place, .gain = fir_gain_from_db(db)};

    return fir_config_add_operation(config, operations, gain, error);
}

gboolean fir_apo_parse_preamp(FirIrConfig *config, char *value, FirPlace place, GArray *operations,
                              GError **error)
{
    const char *text = value;
    double db;

    normalize(value);
    if (!take_number(&text, &db) || !(take_decibels(&text) || is_at_end(text)))
        return fir_set_error(error, "it must be a gain like -6.5 dB");
    if (strstr(text, " Fc "))
        return fir_set_error(error, ONE_A_LINE);
    return add_gain(config, db, place, operations, error);
}

gboolean fir_apo_parse_delay(FirIrConfig *config, char *value, FirPlace place, GArray *operations,
                             GError **error)
{
    FirOperation operation = {FIR_OPERATION_DELAY, .place = place};
    FirDelaySpec *delay = &operation.delay;
    const char *text = value;

    normalize(value);
    for (char *c = value; *c; c++)
        *c = g_ascii_tolower(*c);

    const gboolean has_amount = take_number(&text, &delay->amount);

    delay->in_seconds = take_word(&text, "ms");
    if (!has_amount || !(delay->in_seconds || take_word(&text, "samples")))
        return fir_set_error(error, "it must be a time like 2.5 ms or 120 samples");
    if (delay->in_seconds)
        delay->amount /= 1000;
    return fir_config_add_operation(config, operations, operation, error);
}

typedef struct {
    double frequency;
    double gain_db;
} Point;

static int compare_points(gconstpointer first, gconstpointer second)
{
    const Point *a = first, *b = second;

    return (a->frequency > b->frequency) - (a->frequency < b->frequency);
}

static gboolean parse_points(const char *text, GArray *points, GError **error)
{
    while (!is_at_end(text)) {
        const char *start = text + strspn(text, SPACES);
        Point point;

        if (!take_number(&text, &point.frequency) || !take_number(&text, &point.gain_db) ||
            point.frequency < 0 || !fir_tap_is_valid(fir_gain_from_db(point.gain_db)))
            return fir_set_error(error, "\"%s\" is no frequency and gain, like \"100 -3.5;\"",
                                 fir_excerpt(start, strlen(start)).text);
        if (points->len == MAX_POINTS)
            return fir_set_error(error, "the limit is 2^17 points");
        g_array_append_val(points, point);
    }
    g_array_sort(points, compare_points);
    return TRUE;
}

gboolean fir_apo_parse_graphic_eq(FirIrConfig *config, char *value, FirPlace place,
                                  GArray *operations, GError **error)
{
    g_autoptr(GArray) list = g_array_new(FALSE, FALSE, sizeof(Point));
    gboolean is_flat = TRUE;

    value[strcspn(value, "#")] = '\0';
    if (!strchr(value, '.'))
        normalize(value);
    if (!parse_points(g_strdelimit(value, ";,", ' '), list, error))
        return FALSE;
    if (list->len == 0)
        return TRUE;

    const Point *points = &g_array_index(list, Point, 0);
    FirTapSource *source = fir_config_add_values(config, 2, list->len, error);

    if (!source)
        return FALSE;
    for (guint i = 0; i < list->len; i++) {
        fir_taps_channel(&source->taps, 0)[i] = points[i].frequency;
        fir_taps_channel(&source->taps, 1)[i] = points[i].gain_db;
        is_flat &= points[i].gain_db == points[0].gain_db;
    }
    if (is_flat)
        return add_gain(config, points[0].gain_db, place, operations, error);
    return fir_config_add_operation(
        config, operations,
        (FirOperation){FIR_OPERATION_CURVE, place, .span = fir_tap_source_span(source, 0)}, error);
}
