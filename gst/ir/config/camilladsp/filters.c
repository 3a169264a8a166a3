/* SPDX-License-Identifier: LGPL-2.1-or-later */
#include "gst/ir/config/camilladsp/filters.h"

#include <string.h>

#include "gst/ir/config/sources.h"
#include "gst/ir/io/name-rate.h"
#include "gst/ir/model/error.h"

#define SPEED_OF_SOUND 343.0 /* m/s */

/* One filter while it is read. `error` takes the faults that have no node of their own. */
typedef struct {
    FirCamillaReading *reading;
    FirYaml *yaml;
    const FirYamlNode *parameters;
    FirPlace place;
    GArray *operations;
    GError *error;
} Filter;

static void fill_in(GString *text, const char *token, unsigned value)
{
    g_autofree char *digits = g_strdup_printf("%u", value);

    g_string_replace(text, token, digits, 0);
}

char *fir_camilla_expand(FirCamillaReading *reading, const FirYamlNode *node)
{
    GString *text = g_string_new(fir_yaml_text(reading->yaml, node));

    reading->names_rate |= strstr(text->str, "$samplerate$") != NULL;
    if (reading->rate)
        fill_in(text, "$samplerate$", (unsigned)reading->rate);
    fill_in(text, "$channels$", reading->channels);
    return g_string_free(text, FALSE);
}

void fir_camilla_fail_unsupported(FirYaml *yaml, const FirYamlNode *node, const char *what)
{
    const char *name = fir_yaml_text(yaml, node);

    fir_yaml_fail(yaml, node, "the %s \"%s\" is not supported", what,
                  fir_excerpt(name, strlen(name)).text);
}

double fir_camilla_read_gain(FirYaml *yaml, const FirYamlNode *parameters)
{
    const FirYamlNode *scale = fir_yaml_find(yaml, parameters, "scale");
    const gboolean is_linear = g_str_equal(fir_yaml_text(yaml, scale), "linear");
    const double value = fir_yaml_real(yaml, fir_yaml_find(yaml, parameters, "gain"));
    const double gain = is_linear ? value : fir_gain_from_db(value);
    const gboolean inverted = fir_yaml_flag(yaml, fir_yaml_find(yaml, parameters, "inverted"));

    if (scale && !is_linear && !g_str_equal(fir_yaml_text(yaml, scale), "dB"))
        fir_camilla_fail_unsupported(yaml, scale, "scale");
    if (!fir_tap_is_valid(gain))
        fir_yaml_fail(yaml, parameters, "the gain is above 2^31");
    if (fir_yaml_flag(yaml, fir_yaml_find(yaml, parameters, "mute")))
        return 0;
    return inverted ? -gain : gain;
}

static const FirYamlNode *find(const Filter *filter, const char *key)
{
    return fir_yaml_find(filter->yaml, filter->parameters, key);
}

static const FirYamlNode *need(const Filter *filter, const char *key)
{
    return fir_yaml_need(filter->yaml, filter->parameters, key);
}

static gboolean has_failed(const Filter *filter)
{
    return filter->error || filter->yaml->error;
}

static void add(Filter *filter, FirOperation operation)
{
    operation.place = filter->place;
    if (!has_failed(filter))
        fir_config_add_operation(filter->reading->config, filter->operations, operation,
                                 &filter->error);
}

static void note_frames(const Filter *filter)
{
    if (!filter->reading->first_frames.line)
        filter->reading->first_frames = filter->place;
}

static void read_gain(Filter *filter)
{
    need(filter, "gain");
    add(filter, (FirOperation){FIR_OPERATION_GAIN,
                               .gain = fir_camilla_read_gain(filter->yaml, filter->parameters)});
}

static void read_delay(Filter *filter)
{
    static const struct {
        const char *name;
        double seconds;
    } units[] = {{"ms", 1e-3}, {"us", 1e-6}, {"s", 1}, {"mm", 1e-3 / SPEED_OF_SOUND}};
    const FirYamlNode *unit = find(filter, "unit");
    const char *name = unit ? fir_yaml_text(filter->yaml, unit) : "ms";
    FirDelaySpec delay = {.amount = fir_yaml_real(filter->yaml, need(filter, "delay"))};

    delay.fractional = fir_yaml_flag(filter->yaml, find(filter, "subsample"));
    for (size_t i = 0; i < G_N_ELEMENTS(units); i++) {
        if (g_str_equal(name, units[i].name)) {
            delay.amount *= units[i].seconds;
            delay.in_seconds = TRUE;
        }
    }
    if (!delay.in_seconds && !g_str_equal(name, "samples"))
        fir_camilla_fail_unsupported(filter->yaml, unit, "unit");
    if (!delay.in_seconds && delay.amount != 0)
        note_frames(filter);
    add(filter, (FirOperation){FIR_OPERATION_DELAY, .delay = delay});
}

static GArray *read_numbers(FirYaml *yaml, const FirYamlNode *list)
{
    GArray *numbers = g_array_new(FALSE, FALSE, sizeof(double));

    for (const FirYamlNode *item; (item = fir_yaml_item(yaml, list, numbers->len));)
        g_array_append_vals(numbers, (double[]){fir_yaml_real(yaml, item)}, 1);
    return numbers;
}

static void add_recursion(Filter *filter, const double *b, size_t b_count, const double *a,
                          size_t a_count)
{
    note_frames(filter);
    if (!has_failed(filter))
        fir_config_add_recursion(filter->reading->config, filter->operations, b, b_count, a,
                                 a_count, filter->place, &filter->error);
}

static void read_difference_equation(Filter *filter)
{
    static const double one = 1;
    g_autoptr(GArray) b = read_numbers(filter->yaml, find(filter, "b"));
    g_autoptr(GArray) a = read_numbers(filter->yaml, find(filter, "a"));

    if (b->len == 0)
        g_array_append_val(b, one);
    if (a->len == 0)
        g_array_append_val(a, one);
    if (g_array_index(a, double, 0) != 1)
        fir_yaml_fail(filter->yaml, find(filter, "a"), "the first of a must be 1");
    add_recursion(filter, &g_array_index(b, double, 0), b->len, &g_array_index(a, double, 0),
                  a->len);
}

static void read_sections(Filter *filter, void (*read)(FirYaml *, const FirYamlNode *, GArray *))
{
    g_autoptr(GArray) sections = g_array_new(FALSE, FALSE, sizeof(FirBiquadSpec));

    read(filter->yaml, filter->parameters, sections);
    for (guint i = 0; i < sections->len; i++)
        add(filter, (FirOperation){FIR_OPERATION_BIQUAD,
                                   .biquad = g_array_index(sections, FirBiquadSpec, i)});
}

static void read_biquad(Filter *filter)
{
    static const char *const keys[] = {"b0", "b1", "b2", NULL, "a1", "a2"};
    double values[G_N_ELEMENTS(keys)];

    if (!g_str_equal(fir_yaml_text(filter->yaml, need(filter, "type")), "Free")) {
        read_sections(filter, fir_camilla_read_biquad);
        return;
    }
    for (size_t i = 0; i < G_N_ELEMENTS(keys); i++)
        values[i] = keys[i] ? fir_yaml_real(filter->yaml, need(filter, keys[i])) : 1;
    add_recursion(filter, values, 3, values + 3, 3);
}

static void read_combo(Filter *filter)
{
    read_sections(filter, fir_camilla_read_combo);
}

static FirTapSourceCoding read_coding(const Filter *filter)
{
    /* Versions 1 to 3 have the first name, and version 4 the second. */
    static const struct {
        const char *names[2];
        FirRawLayout layout;
    } formats[] = {
        {{"S16LE", "S16_LE"}, {.bytes = 2, .bits = 16}},
        {{"S24LE3", "S24_3_LE"}, {.bytes = 3, .bits = 24}},
        {{"S24LE", "S24_4_RJ_LE"}, {.bytes = 4, .bits = 24}},
        {{NULL, "S24_4_LJ_LE"}, {.bytes = 4, .bits = 32}},
        {{"S32LE", "S32_LE"}, {.bytes = 4, .bits = 32}},
        {{"FLOAT32LE", "F32_LE"}, {.bytes = 4, .bits = 32, .is_float = TRUE}},
        {{"FLOAT64LE", "F64_LE"}, {.bytes = 8, .bits = 64, .is_float = TRUE}},
    };
    const FirYamlNode *format = find(filter, "format");
    const char *name = format ? fir_yaml_text(filter->yaml, format) : "TEXT";
    FirTapSourceCoding coding = {.kind = FIR_TAP_SOURCE_COLUMN};

    for (size_t i = 0; i < G_N_ELEMENTS(formats); i++)
        if (g_strcmp0(name, formats[i].names[0]) == 0 || g_str_equal(name, formats[i].names[1]))
            coding = (FirTapSourceCoding){FIR_TAP_SOURCE_RAW, formats[i].layout};
    if (coding.kind == FIR_TAP_SOURCE_COLUMN && !g_str_equal(name, "TEXT"))
        fir_camilla_fail_unsupported(filter->yaml, format, "format");
    coding.layout.skip =
        fir_yaml_whole(filter->yaml, find(filter, "skip_bytes_lines"), 0, G_MAXINT);
    coding.layout.limit =
        fir_yaml_whole(filter->yaml, find(filter, "read_bytes_lines"), 0, G_MAXINT);
    return coding;
}

/* CamillaDSP plays any file at the devices' rate, even a WAV file that states another. */
static void choose_rate(Filter *filter, const FirTapSource *source, int *rate)
{
    FirIrConfig *config = filter->reading->config;
    const int stated = source->info.rate;

    *rate = filter->reading->rate ? filter->reading->rate : stated;
    if (!*rate)
        fir_load_rate(config->load, source->path ? source->path : config->path, rate,
                      &filter->error);
    else if (stated && stated != *rate)
        fir_warn_at(config->load->warnings, config->path, filter->place,
                    "the file states %d Hz, but is taken at the samplerate of %d Hz, as CamillaDSP "
                    "takes it",
                    stated, *rate);
}

static const FirTapSource *read_values(Filter *filter)
{
    g_autoptr(GArray) values = read_numbers(filter->yaml, need(filter, "values"));
    FirTapSource *source = NULL;

    find(filter, "length"); /* only pads them with zeros */
    if (values->len == 0)
        fir_yaml_fail(filter->yaml, filter->parameters, "no taps: values is empty");
    else if ((source =
                  fir_config_add_values(filter->reading->config, 1, values->len, &filter->error)))
        memcpy(source->taps.values, values->data, values->len * sizeof(double));
    return source;
}

static const FirTapSource *read_file(Filter *filter, FirTapSourceCoding coding)
{
    FirIrConfig *config = filter->reading->config;
    g_autofree char *name = fir_camilla_expand(filter->reading, need(filter, "filename"));
    g_autofree char *path = NULL;

    if (has_failed(filter))
        return NULL;
    /* Installations keep `coeffs` beside `configs`, and their web interface saves bare names. */
    path = fir_config_locate(config, config->path, NULL, name, NULL);
    if (!path)
        path = fir_config_locate(config, config->path, "../coeffs", name, &filter->error);
    return path ? fir_config_add_file(config, path, coding, &filter->error) : NULL;
}

static void read_convolution(Filter *filter)
{
    const FirYamlNode *type = need(filter, "type");
    const char *name = fir_yaml_text(filter->yaml, type);
    const FirTapSource *source = NULL;
    guint channel = 0;

    if (g_str_equal(name, "Raw") || g_str_equal(name, "File")) {
        source = read_file(filter, read_coding(filter));
    } else if (g_str_equal(name, "Wav")) {
        channel = fir_yaml_whole(filter->yaml, find(filter, "channel"), 0, FIR_MAX_PATHS - 1);
        source = read_file(filter, (FirTapSourceCoding){0});
    } else if (g_str_equal(name, "Values")) {
        source = read_values(filter);
    } else if (g_str_equal(name, "Dummy")) {
        find(filter, "length"); /* of a unit impulse */
    } else {
        fir_camilla_fail_unsupported(filter->yaml, type, "Conv type");
    }
    if (source) {
        FirTapSpan span = fir_tap_source_span(source, channel);

        choose_rate(filter, source, &span.rate);
        add(filter, (FirOperation){FIR_OPERATION_TAPS, .span = span});
    }
}

void fir_camilla_read_filter(FirCamillaReading *reading, const FirYamlNode *node,
                             GArray *operations)
{
    static const struct {
        const char *name;
        void (*read)(Filter *filter);
    } types[] = {
        {"Gain", read_gain},     {"Delay", read_delay},       {"Conv", read_convolution},
        {"Biquad", read_biquad}, {"BiquadCombo", read_combo}, {"DiffEq", read_difference_equation},
    };
    FirYaml *yaml = reading->yaml;
    const FirYamlNode *type = fir_yaml_need(yaml, node, "type");
    const char *name = fir_yaml_text(yaml, type);
    size_t i = 0;

    /* A volume control counts as 0 dB, and floats need no dither. */
    if (g_str_equal(name, "Volume") || g_str_equal(name, "Dither"))
        return;
    while (i < G_N_ELEMENTS(types) && !g_str_equal(name, types[i].name))
        i++;
    if (i == G_N_ELEMENTS(types)) {
        fir_camilla_fail_unsupported(yaml, type, "filter type");
        return;
    }

    Filter filter = {
        reading,    yaml, fir_yaml_need(yaml, node, "parameters"), {NULL, fir_yaml_line(node)},
        operations, NULL};

    types[i].read(&filter);
    g_prefix_error(&filter.error, "%s: ", name);
    fir_yaml_take_error(yaml, node, filter.error);
    fir_yaml_check_keys(yaml, filter.parameters);
}
