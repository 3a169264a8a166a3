/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* The parameters of CamillaDSP's Biquad and BiquadCombo. */
#include <math.h>
#include <string.h>

#include "gst/ir/config/camilladsp/filters.h"

#define MAX_ORDER 64
#define MAX_BANDS 1024

static const struct {
    const char *name;
    FirBiquadKind kind;
} biquad_types[] = {
    {"Peaking", FIR_BIQUAD_PEAK},
    {"Notch", FIR_BIQUAD_NOTCH},
    {"Lowshelf", FIR_BIQUAD_LOW_SHELF},
    {"LowshelfFO", FIR_BIQUAD_LOW_SHELF_1},
    {"Highshelf", FIR_BIQUAD_HIGH_SHELF},
    {"HighshelfFO", FIR_BIQUAD_HIGH_SHELF_1},
    {"Lowpass", FIR_BIQUAD_LOW_PASS},
    {"LowpassFO", FIR_BIQUAD_LOW_PASS_1},
    {"Highpass", FIR_BIQUAD_HIGH_PASS},
    {"HighpassFO", FIR_BIQUAD_HIGH_PASS_1},
    {"Allpass", FIR_BIQUAD_ALL_PASS},
    {"AllpassFO", FIR_BIQUAD_ALL_PASS_1},
    {"Bandpass", FIR_BIQUAD_BAND_PASS},
    {"GeneralNotch", FIR_BIQUAD_GENERAL_NOTCH},
    {"LinkwitzTransform", FIR_BIQUAD_LINKWITZ_TRANSFORM},
};

static double need_real(FirYaml *yaml, const FirYamlNode *parameters, const char *key)
{
    return fir_yaml_real(yaml, fir_yaml_need(yaml, parameters, key));
}

/* A shelf may give a slope in dB an octave instead of a Q, and the others a bandwidth. */
static void read_width(FirYaml *yaml, const FirYamlNode *parameters, FirBiquadSpec *spec)
{
    const gboolean is_shelf =
        spec->kind == FIR_BIQUAD_LOW_SHELF || spec->kind == FIR_BIQUAD_HIGH_SHELF;
    const FirYamlNode *other = fir_yaml_find(yaml, parameters, is_shelf ? "slope" : "bandwidth");
    const double value = fir_yaml_real(yaml, other);

    /* CamillaDSP ignores what another of these types has left behind. */
    fir_yaml_find(yaml, parameters, "gain");
    fir_yaml_find(yaml, parameters, is_shelf ? "bandwidth" : "slope");
    if (!other || fir_yaml_find(yaml, parameters, "q"))
        spec->q = need_real(yaml, parameters, "q");
    else if (is_shelf)
        spec->q = value > 0 ? fir_shelf_q(value / 12, spec->gain_db) : NAN;
    else
        spec->octaves = value;
}

static FirBiquadSpec read_section(FirYaml *yaml, const FirYamlNode *parameters, FirBiquadKind kind)
{
    FirBiquadSpec spec = {.kind = kind};

    if (kind == FIR_BIQUAD_LINKWITZ_TRANSFORM) {
        spec.frequency = need_real(yaml, parameters, "freq_target");
        spec.q = need_real(yaml, parameters, "q_target");
        spec.zero_frequency = need_real(yaml, parameters, "freq_act");
        spec.zero_q = need_real(yaml, parameters, "q_act");
    } else if (kind == FIR_BIQUAD_GENERAL_NOTCH) {
        spec.frequency = need_real(yaml, parameters, "freq_p");
        spec.q = need_real(yaml, parameters, "q_p");
        spec.zero_frequency = need_real(yaml, parameters, "freq_z");
        if (fir_yaml_flag(yaml, fir_yaml_find(yaml, parameters, "normalize_at_dc")))
            spec.kind = FIR_BIQUAD_GENERAL_NOTCH_DC;
    } else {
        spec.frequency = need_real(yaml, parameters, "freq");
        if (fir_biquad_has_gain(kind))
            spec.gain_db = need_real(yaml, parameters, "gain");
        if (fir_biquad_has_q(kind))
            read_width(yaml, parameters, &spec);
    }
    return spec;
}

static void add(GArray *sections, FirBiquadSpec spec)
{
    g_array_append_val(sections, spec);
}

void fir_camilla_read_biquad(FirYaml *yaml, const FirYamlNode *parameters, GArray *sections)
{
    const FirYamlNode *type = fir_yaml_need(yaml, parameters, "type");

    for (size_t i = 0; i < G_N_ELEMENTS(biquad_types); i++) {
        if (strcmp(fir_yaml_text(yaml, type), biquad_types[i].name) == 0) {
            add(sections, read_section(yaml, parameters, biquad_types[i].kind));
            return;
        }
    }
    fir_camilla_fail_unsupported(yaml, type, "Biquad type");
}

/* A Linkwitz-Riley filter is two Butterworth filters of half its order. */
static void read_crossover(FirYaml *yaml, const FirYamlNode *parameters, gboolean is_low_pass,
                           unsigned repeats, GArray *sections)
{
    const double frequency = need_real(yaml, parameters, "freq");
    const FirYamlNode *node = fir_yaml_need(yaml, parameters, "order");
    const unsigned total = fir_yaml_whole(yaml, node, 1, MAX_ORDER), order = total / repeats;

    if (total % repeats)
        fir_yaml_fail(yaml, node, "the order of a Linkwitz-Riley filter must be even");
    for (unsigned repeat = 0; repeat < repeats; repeat++) {
        for (unsigned i = 0; i < order / 2; i++)
            add(sections, (FirBiquadSpec){is_low_pass ? FIR_BIQUAD_LOW_PASS : FIR_BIQUAD_HIGH_PASS,
                                          frequency, .q = fir_butterworth_q(order, i)});
        if (order % 2)
            add(sections,
                (FirBiquadSpec){is_low_pass ? FIR_BIQUAD_LOW_PASS_1 : FIR_BIQUAD_HIGH_PASS_1,
                                .frequency = frequency});
    }
}

/* The frequencies and the Q are CamillaDSP's own. */
static void read_tilt(FirYaml *yaml, const FirYamlNode *parameters, GArray *sections)
{
    const double gain = need_real(yaml, parameters, "gain");

    add(sections, (FirBiquadSpec){FIR_BIQUAD_LOW_SHELF, 110, -gain / 2, .q = 0.35});
    add(sections, (FirBiquadSpec){FIR_BIQUAD_HIGH_SHELF, 3500, gain / 2, .q = 0.35});
}

static void read_five_points(FirYaml *yaml, const FirYamlNode *parameters, GArray *sections)
{
    static const struct {
        FirBiquadKind kind;
        const char *frequency, *gain, *q;
    } points[] = {
        {FIR_BIQUAD_LOW_SHELF, "fls", "gls", "qls"},  {FIR_BIQUAD_PEAK, "fp1", "gp1", "qp1"},
        {FIR_BIQUAD_PEAK, "fp2", "gp2", "qp2"},       {FIR_BIQUAD_PEAK, "fp3", "gp3", "qp3"},
        {FIR_BIQUAD_HIGH_SHELF, "fhs", "ghs", "qhs"},
    };

    for (size_t i = 0; i < G_N_ELEMENTS(points); i++) {
        FirBiquadSpec spec = {.kind = points[i].kind};

        spec.frequency = need_real(yaml, parameters, points[i].frequency);
        spec.gain_db = need_real(yaml, parameters, points[i].gain);
        spec.q = need_real(yaml, parameters, points[i].q);
        add(sections, spec);
    }
}

/* The range is cut into bands of equal width in octaves, with a peak in the middle of each. */
static void read_graphic(FirYaml *yaml, const FirYamlNode *parameters, GArray *sections)
{
    const FirYamlNode *least = fir_yaml_find(yaml, parameters, "freq_min");
    const FirYamlNode *most = fir_yaml_find(yaml, parameters, "freq_max");
    const FirYamlNode *gains = fir_yaml_need(yaml, parameters, "gains");
    const double low = least ? fir_yaml_real(yaml, least) : 20;
    const double high = most ? fir_yaml_real(yaml, most) : 20000;
    guint bands = 0;

    while (fir_yaml_item(yaml, gains, bands))
        bands++;
    if (low <= 0 || high <= low)
        fir_yaml_fail(yaml, parameters, "freq_min must be above 0 and below freq_max");
    if (bands > MAX_BANDS)
        fir_yaml_fail(yaml, gains, "the limit is %d bands", MAX_BANDS);
    for (guint i = 0; i < bands && !yaml->error; i++) {
        const double octaves = log2(high / low) / bands;

        add(sections, (FirBiquadSpec){FIR_BIQUAD_PEAK, low * exp2((i + 0.5) * octaves),
                                      fir_yaml_real(yaml, fir_yaml_item(yaml, gains, i)),
                                      .octaves = octaves});
    }
}

void fir_camilla_read_combo(FirYaml *yaml, const FirYamlNode *parameters, GArray *sections)
{
    const FirYamlNode *type = fir_yaml_need(yaml, parameters, "type");
    const char *name = fir_yaml_text(yaml, type);
    const gboolean is_low_pass = g_str_has_suffix(name, "Lowpass");

    if (g_str_equal(name, "ButterworthLowpass") || g_str_equal(name, "ButterworthHighpass"))
        read_crossover(yaml, parameters, is_low_pass, 1, sections);
    else if (g_str_equal(name, "LinkwitzRileyLowpass") ||
             g_str_equal(name, "LinkwitzRileyHighpass"))
        read_crossover(yaml, parameters, is_low_pass, 2, sections);
    else if (g_str_equal(name, "Tilt"))
        read_tilt(yaml, parameters, sections);
    else if (g_str_equal(name, "FivePointPeq"))
        read_five_points(yaml, parameters, sections);
    else if (g_str_equal(name, "GraphicEqualizer"))
        read_graphic(yaml, parameters, sections);
    else
        fir_camilla_fail_unsupported(yaml, type, "BiquadCombo type");
}
