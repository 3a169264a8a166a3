/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* `firconvolve info`: prints the findings, for a terminal or as JSON. */
#include <math.h>
#include <stdio.h>
#include <string.h>

#include "dsp/design/measure.h"
#include "gst/tool/commands.h"
#include "gst/tool/console.h"
#include "gst/tool/info/findings.h"

#define LINE_WIDTH 79
#define MAX_LISTED_PATHS 64

static const char *routing_name(const FirPlayed *played)
{
    GParamSpec *spec = g_object_class_find_property(G_OBJECT_GET_CLASS(played->element), "routing");

    return g_enum_get_value(G_PARAM_SPEC_ENUM(spec)->enum_class, played->filter->routing)
        ->value_nick;
}

static double in_ms(const FirPlayed *played, size_t frames)
{
    return 1000.0 * (double)frames / played->input.rate;
}

/* Rounds to a tenth, so that no "-0.0" is printed. */
static double tenths(double value)
{
    return round(10 * value) / 10 + 0.0;
}

static void print_rate(const FirPlayed *played, const FirIrInfo *own)
{
    printf("Rate       %d Hz", played->input.rate);
    if (own->rate && own->rate != played->input.rate)
        printf(", resampled from %d Hz", own->rate);
    else if (!own->rate)
        printf(own->is_designed ? " (it is designed for any rate)" : " (the taps state none)");
    putchar('\n');
}

static void print_channels(const char *heading, const GstAudioInfo *stream)
{
    printf("%-10s %d:", heading, stream->channels);
    if (GST_AUDIO_INFO_IS_UNPOSITIONED(stream)) {
        puts(" without speaker positions");
        return;
    }
    for (int i = 0; i < stream->channels; i++) {
        g_autofree char *label = fir_channel_label(stream, i);

        printf(" %s", label);
    }
    putchar('\n');
}

static void print_summary(const FirPlayed *played, const FirFindings *findings)
{
    const FirFilter *filter = played->filter;
    g_autofree char *name = fir_printable(fir_ir_name(played->ir));

    printf("%s\n\nFormat     %s\n", name, findings->own.format);
    print_rate(played, &findings->own);
    printf("Length     %zu taps, %.1f ms\n", filter->length, in_ms(played, filter->length));
    print_channels("Inputs", &played->input);
    print_channels("Outputs", &played->output);
    printf("Routing    %s\n", routing_name(played));
    printf("Delay      %zu frames, %.1f ms", findings->delay, in_ms(played, findings->delay));
    if (filter->delay)
        printf("; %zu are taken out", filter->delay);
    if (played->path_count)
        printf("\nGain       %+.1f dB at the peak, %+.1f dB for white noise\n",
               tenths(findings->peak_db), tenths(findings->noise_db));
    else
        puts("\nGain       none: every tap is zero");
    if (filter->gain_db != 0)
        printf("Normalize  %+.1f dB, which the gains include\n", tenths(filter->gain_db));
    if (findings->reverberation > 0)
        printf("Reverb     %.1f s to fall by 60 dB\n", findings->reverberation);
}

static void print_paths(const FirPlayed *played, const FirFindings *findings)
{
    if (played->path_count)
        printf("\n%-14s %9s %12s %16s\n", "Path", "Taps", "Peak gain", "Largest tap at");
    for (size_t i = 0; i < MIN(played->path_count, MAX_LISTED_PATHS); i++) {
        const FirPath *path = &played->paths[i];
        g_autofree char *label = fir_played_path_label(played, path);

        printf("%-14s %9zu %+9.1f dB %13.2f ms\n", label, path->length,
               tenths(findings->path_peak_db[i]),
               in_ms(played, fir_largest_tap(path->taps, path->length)));
    }
    if (played->path_count > MAX_LISTED_PATHS)
        printf("and %zu more, which --json lists\n", played->path_count - MAX_LISTED_PATHS);
}

static void print_advice(const FirSuggestion *advice)
{
    g_auto(GStrv) words = g_strsplit(advice->reason, " ", -1);
    int margin = printf("  %-18s", advice->setting), column = margin;

    for (char **word = words; *word; word++) {
        if (column + 1 + (int)strlen(*word) > LINE_WIDTH)
            column = printf("\n%*s", margin, "") - 1;
        column += printf(" %s", *word);
    }
    putchar('\n');
}

static void print_text(const FirPlayed *played, const FirFindings *findings)
{
    print_summary(played, findings);
    print_paths(played, findings);
    puts(findings->advice->len ? "\nWorth setting" : "\nNo property needs to be set.");
    for (guint i = 0; i < findings->advice->len; i++)
        print_advice(&g_array_index(findings->advice, FirSuggestion, i));
}

/* `text` is valid UTF-8. */
static void print_json_string(const char *key, const char *text, const char *after)
{
    printf("\"%s\": \"", key);
    for (; *text; text++) {
        if ((guchar)*text < ' ' || strchr("\"\\\x7f", *text))
            printf("\\u%04x", *text);
        else
            putchar(*text);
    }
    printf("\"%s", after);
}

static void print_json_number(const char *key, double value, const char *after)
{
    if (isfinite(value))
        printf("\"%s\": %.10g%s", key, round(1000 * value) / 1000 + 0.0, after);
    else
        printf("\"%s\": null%s", key, after);
}

static void print_json_lists(const FirPlayed *played, const FirFindings *findings)
{
    printf("\"paths\": [");
    for (size_t i = 0; i < played->path_count; i++) {
        const FirPath *path = &played->paths[i];

        printf("%s\n    {\"input\": %u, \"output\": %u, \"taps\": %zu, ", i ? "," : "", path->input,
               path->output, path->length);
        print_json_number("peak-gain", findings->path_peak_db[i], "}");
    }
    printf("],\n  \"advice\": [");
    for (guint i = 0; i < findings->advice->len; i++) {
        const FirSuggestion *advice = &g_array_index(findings->advice, FirSuggestion, i);

        printf("%s\n    {", i ? "," : "");
        print_json_string("set", advice->setting, ", ");
        print_json_string("reason", advice->reason, "}");
    }
    putchar(']');
}

static void print_json(const FirPlayed *played, const FirFindings *findings)
{
    const FirFilter *filter = played->filter;
    const char *next = ",\n  ";

    printf("{\n  ");
    print_json_string("name", fir_ir_name(played->ir), next);
    print_json_string("format", findings->own.format, next);
    print_json_number("rate", played->input.rate, next);
    print_json_number("ir-rate", findings->own.rate, next);
    print_json_number("inputs", filter->inputs, next);
    print_json_number("outputs", filter->outputs, next);
    print_json_string("routing", routing_name(played), next);
    print_json_number("taps", (double)filter->length, next);
    print_json_number("delay", (double)findings->delay, next);
    print_json_number("ir-delay", (double)filter->delay, next);
    print_json_number("peak-gain", findings->peak_db, next);
    print_json_number("noise-gain", findings->noise_db, next);
    print_json_number("gain", filter->gain_db, next);
    print_json_number("reverberation", findings->reverberation, next);
    print_json_lists(played, findings);
    puts("\n}");
}

gboolean fir_run_info(const FirArguments *arguments, GError **error)
{
    g_autoptr(FirPlayed) played = fir_played_new(arguments, error);
    g_auto(FirFindings) findings = {0};

    if (!played || !fir_findings_init(&findings, played, error))
        return FALSE;
    if (arguments->json)
        print_json(played, &findings);
    else
        print_text(played, &findings);
    return TRUE;
}
