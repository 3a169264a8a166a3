/* SPDX-License-Identifier: LGPL-2.1-or-later */
#include "gst/ir/config/brutefir/settings.h"

#include <string.h>

#include "gst/ir/config/sources.h"
#include "gst/ir/model/error.h"

#define DEFAULT_RATE 44100
#define DEFAULT_LENGTH 65536
#define MAX_SUBDELAY 99 /* hundredths of a frame; below minus this it is switched off */

int fir_brutefir_find_whole(FirBrutefirRun body, const char *key, int least, int fallback)
{
    FirBrutefirRun run = fir_brutefir_find(body, key);
    const int value = run.key ? fir_brutefir_take_whole(&run, least, G_MAXINT) : fallback;

    fir_brutefir_check_end(&run);
    return value;
}

/* The modules are "name" { settings }. A command line without a script and an equaliser without
 * gains only wait for commands, and until then change nothing. */
static void check_logic(FirBrutefirRun run)
{
    gboolean sets_gains = FALSE, follows_slash = FALSE;
    int depth = 0;

    for (const FirBrutefirToken *token; (token = fir_brutefir_peek(&run)); run.next++) {
        const FirBrutefirRun at_token = {run.document, token, 0, 0};
        const char *text = token->text;

        if (token->kind == FIR_BRUTEFIR_MARK)
            depth += (*text == '{') - (*text == '}');
        else if (token->kind == FIR_BRUTEFIR_WORD)
            sets_gains = g_str_equal(text, "magnitude") || g_str_equal(text, "phase");
        if (token->kind == FIR_BRUTEFIR_STRING && depth == 0 && !g_str_equal(text, "cli") &&
            !g_str_equal(text, "eq"))
            fir_brutefir_fail(&at_token, "this logic module is not supported");
        if (token->kind == FIR_BRUTEFIR_WORD && g_str_equal(text, "script"))
            fir_brutefir_fail(&at_token, "a script of commands is not supported");
        if (sets_gains && follows_slash && token->number != 0)
            fir_brutefir_fail(&at_token, "the eq module's magnitude and phase are not supported");
        follows_slash = g_str_equal(text, "/");
    }
}

FirBrutefirSettings fir_brutefir_read_settings(FirBrutefirRun all)
{
    FirBrutefirSettings settings = {.block_length = DEFAULT_LENGTH, .block_count = 1};
    FirBrutefirRun length = fir_brutefir_find(all, "filter_length");
    FirBrutefirRun subdelays = fir_brutefir_find(all, "sdf_length");

    fir_brutefir_check_keys(all, "sampling_rate filter_length sdf_length logic float_bits "
                                 "config_file overflow_warnings show_progress allow_poll_mode "
                                 "max_dither_table_size modules_path powersave monitor_rate debug "
                                 "lock_memory convolver_config benchmark safety_limit");
    check_logic(fir_brutefir_find(all, "logic"));
    settings.rate = fir_brutefir_find_whole(all, "sampling_rate", 1, DEFAULT_RATE);
    if (length.key)
        settings.block_length = (guint64)fir_brutefir_take_whole(&length, 1, FIR_MAX_PATH_TAPS);
    if (fir_brutefir_take_mark(&length, ','))
        settings.block_count = fir_brutefir_take_whole(&length, 1, FIR_MAX_PATH_TAPS);
    fir_brutefir_check_end(&length);
    settings.has_subdelays = subdelays.key && fir_brutefir_take_real(&subdelays) > 0;
    return settings;
}

unsigned fir_brutefir_count_channels(const GArray *ports)
{
    unsigned count = 0;

    for (guint i = 0; i < ports->len; i++)
        count = MAX(count, g_array_index(ports, FirBrutefirPort, i).channel + 1);
    return count;
}

/* Gives each channel that a device uses its rank among them, and returns how many there are. */
static int rank_channels(FirBrutefirRun run, int ranks[FIR_MAX_CHANNELS], int fallback)
{
    const int open = run.key ? fir_brutefir_take_whole(&run, 1, G_MAXINT) : fallback;
    const gboolean has_list = fir_brutefir_take_mark(&run, '/');
    int numbers[FIR_MAX_CHANNELS], count = 0;

    while (has_list ? fir_brutefir_has_next(&run, (guint)count) : count < open) {
        if (count == FIR_MAX_CHANNELS) {
            fir_brutefir_fail(&run, "the limit is %d channels", FIR_MAX_CHANNELS);
            break;
        }
        numbers[count] = has_list ? fir_brutefir_take_whole(&run, 0, open - 1) : count;
        count++;
    }
    fir_brutefir_check_end(&run);
    for (int i = 0; i < count; i++) {
        for (int other = 0; other < count; other++) {
            ranks[i] += numbers[other] < numbers[i];
            if (other < i && numbers[other] == numbers[i])
                fir_brutefir_fail(&run, "channel %d is listed twice", numbers[i]);
        }
    }
    return count;
}

/* Lists may be shorter than the names, and the rest then keep their defaults. */
void fir_brutefir_read_ports(const FirBrutefirSettings *settings, FirBrutefirRun body, guint count,
                             GArray *ports)
{
    FirBrutefirRun mapping = fir_brutefir_find(body, "mapping");
    FirBrutefirRun delays = fir_brutefir_find(body, "delay");
    FirBrutefirRun mutes = fir_brutefir_find(body, "mute");
    FirBrutefirRun subdelays = fir_brutefir_find(body, "subdelay");
    const unsigned first = fir_brutefir_count_channels(ports);
    int ranks[FIR_MAX_CHANNELS] = {0};
    const int used = rank_channels(fir_brutefir_find(body, "channels"), ranks,
                                   (int)MIN(count, FIR_MAX_CHANNELS));

    fir_brutefir_check_keys(body, "device sample channels delay subdelay maxdelay mute mapping "
                                  "individual_maxdelay dither merge");
    for (guint i = 0; i < count; i++) {
        FirBrutefirPort port = {.place.line = body.key->line};
        const int index = mapping.key && fir_brutefir_has_next(&mapping, i)
                              ? fir_brutefir_take_whole(&mapping, 0, MAX(used - 1, 0))
                              : (int)i;

        if (index >= used)
            fir_brutefir_fail(&body, "it has %u names for %d channels", count, used);
        else if ((port.channel = first + (unsigned)ranks[index]) >= FIR_MAX_CHANNELS)
            fir_brutefir_fail(&body, "the limit is %d channels", FIR_MAX_CHANNELS);
        if (fir_brutefir_has_next(&delays, i))
            port.delay = (guint64)fir_brutefir_take_whole(&delays, 0, G_MAXINT);
        if (fir_brutefir_has_next(&mutes, i))
            port.is_muted = fir_brutefir_take_flag(&mutes);
        if (settings->has_subdelays && fir_brutefir_has_next(&subdelays, i)) {
            const int hundredths = fir_brutefir_take_whole(&subdelays, G_MININT, MAX_SUBDELAY);

            if (hundredths != 0 && hundredths >= -MAX_SUBDELAY)
                fir_brutefir_fail(&subdelays, "delays between samples are not supported");
        }
        g_array_append_val(ports, port);
    }
}

/* BruteFIR's manual puts 24 bits in the high part of four bytes, but it reads the low part. */
static gboolean parse_sample_format(const char *name, FirRawLayout *layout)
{
    static const struct {
        const char *stem;
        FirRawLayout layout;
    } formats[] = {
        {"S16_", {.bytes = 2, .bits = 16}},
        {"S24_", {.bytes = 3, .bits = 24}},
        {"S24_4", {.bytes = 4, .bits = 24}},
        {"S32_", {.bytes = 4, .bits = 32}},
        {"FLOAT_", {.bytes = 4, .bits = 32, .is_float = TRUE}},
        {"FLOAT64_", {.bytes = 8, .bits = 64, .is_float = TRUE}},
    };
    g_autofree char *upper = g_ascii_strup(name, -1);

    *layout = (FirRawLayout){.bytes = 1, .bits = 8};
    for (size_t i = 0; i < G_N_ELEMENTS(formats); i++) {
        const char *order =
            g_str_has_prefix(upper, formats[i].stem) ? upper + strlen(formats[i].stem) : "";

        if (g_str_equal(order, "LE") || g_str_equal(order, "BE") || g_str_equal(order, "NE")) {
            *layout = formats[i].layout;
            layout->big_endian = *order == 'B' || (*order == 'N' && G_BYTE_ORDER == G_BIG_ENDIAN);
            return TRUE;
        }
    }
    return g_str_equal(upper, "S8");
}

static FirTapSourceCoding read_coding(FirBrutefirRun body)
{
    FirBrutefirRun format = fir_brutefir_find(body, "format");
    const char *name = format.key ? fir_brutefir_take_string(&format) : "text";
    const int skip = fir_brutefir_find_whole(body, "skip", 0, 0);
    FirTapSourceCoding coding = {.kind = FIR_TAP_SOURCE_RAW};

    if (g_ascii_strcasecmp(name, "text") == 0) {
        if (skip)
            fir_brutefir_fail(&body, "skip is not supported in a text file");
        return (FirTapSourceCoding){.kind = FIR_TAP_SOURCE_COLUMN};
    }
    if (!parse_sample_format(name, &coding.layout))
        fir_brutefir_fail(&format, "\"%s\" is not supported", fir_excerpt(name, strlen(name)).text);
    coding.layout.skip = (guint64)skip;
    return coding;
}

static const FirTapSource *add_file(FirIrConfig *config, const FirBrutefirRun *filename,
                                    const char *name, FirTapSourceCoding coding)
{
    GError *error = NULL;
    g_autofree char *path = filename->document->error
                                ? NULL
                                : fir_config_locate(config, config->path, NULL, name, &error);
    const FirTapSource *source = path ? fir_config_add_file(config, path, coding, &error) : NULL;

    fir_brutefir_take_error(filename, error);
    return source;
}

FirSignal fir_brutefir_apply_coeff(FirIrConfig *config, const FirBrutefirSettings *settings,
                                   FirBrutefirRun body, int blocks, FirGraph *graph,
                                   FirSignal signal)
{
    FirBrutefirRun filename = fir_brutefir_find(body, "filename");
    FirBrutefirRun attenuation = fir_brutefir_find(body, "attenuation");
    const int own_blocks = fir_brutefir_find_whole(body, "blocks", G_MININT, -1);
    const FirPlace place = {NULL, body.key->line};
    FirOperation gain = {FIR_OPERATION_GAIN, place, .gain = 1};

    fir_brutefir_check_keys(body, "filename format attenuation blocks skip shared_mem");
    if (!filename.key)
        fir_brutefir_fail(&body, "the filename is missing");
    if (attenuation.key)
        gain.gain = fir_gain_from_db(-fir_brutefir_take_real(&attenuation));
    fir_brutefir_check_end(&attenuation);
    signal = fir_graph_apply(graph, signal, &gain);

    const char *name = fir_brutefir_take_string(&filename);
    const FirTapSource *source = g_str_equal(name, "dirac pulse")
                                     ? NULL
                                     : add_file(config, &filename, name, read_coding(body));

    if (!source)
        return signal;

    FirOperation taps = {FIR_OPERATION_TAPS, place, .span = fir_tap_source_span(source, 0)};

    if (own_blocks > 0)
        blocks = MIN(blocks, own_blocks);
    taps.span.length = MIN(taps.span.length, settings->block_length * (guint64)blocks);
    return fir_graph_apply(graph, signal, &taps);
}
