/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* The firconvolve command. It holds its own copy of the plugin, so it needs none installed. */
#include <errno.h>
#include <stdio.h>
#include <string.h>

#include "gst/tool/commands.h"
#include "gst/tool/console.h"
#include "gst/tool/output-file.h"

#define MAX_RATE 100000000
#define MAX_CHANNELS 64
#define MAX_JOBS 1024

enum {
    STATUS_OK,
    STATUS_FAILED,
    STATUS_USAGE
};

GST_PLUGIN_STATIC_DECLARE(firconvolve);

static const char help[] =
    "Usage: firconvolve info [--json] PROPERTY=VALUE...\n"
    "       firconvolve plot PROPERTY=VALUE... OUT.png|OUT.svg\n"
    "       firconvolve export PROPERTY=VALUE... OUT.wav\n"
    "       firconvolve render PROPERTY=VALUE... IN... OUT\n"
    "\n"
    "  info     Say what a filter is, how it is routed, and which properties to set\n"
    "  plot     Draw each path's magnitude, group delay, and impulse response or decay\n"
    "  export   Write the filter as it would play, as a float WAV file\n"
    "  render   Filter sound files into a WAV or FLAC file, or into an existing folder\n"
    "\n"
    "The properties are those of the GStreamer element. Some of them:\n"
    "  ir=FILE                   The impulse response, configuration or EQ settings\n"
    "  ir-files='<L.wav,R.wav>'  Several files, their channels joined\n"
    "  normalize=energy|peak     Level for a reverb, or no boost at any frequency\n"
    "  ir-delay=-1               Take the filter's own delay out\n"
    "  dry=GAIN wet=GAIN         Mix of the input and the filtered signal\n"
    "\n"
    "Options of info, plot and export:\n"
    "  --rate HZ                 The stream's rate; by default the filter's own, or 48000\n"
    "  --channels N              The stream's channels; by default the filter's own, or 2\n"
    "\n"
    "Options of render:\n"
    "  --format wav|flac         Write this, whatever the names end in\n"
    "  -j, --jobs N              Files to work on at once; by default one a core\n"
    "  --progress                Show progress even if standard error is no terminal\n"
    "  -v, --verbose             Print each file's name and the element's statistics\n"
    "\n"
    "All words after -- are files. The exit status is 1 on a failure and 2 on wrong usage.\n"
    "`man firconvolve` has more.\n";

#ifndef HAVE_CAIRO
gboolean fir_run_plot(G_GNUC_UNUSED const FirArguments *arguments, GError **error)
{
    return fir_fail(error, "plot needs Cairo, which this build lacks; install its development "
                           "files, and build again with -Dcairo=enabled");
}
#endif

typedef struct {
    const char *name;
    gboolean (*run)(const FirArguments *, GError **);
    guint least_files, most_files;
    const char *files; /* completes "NAME takes" */
    gboolean decodes;  /* its streams come from files, through other plugins */
} Command;

static const Command commands[] = {
    {"info", fir_run_info, 0, 0, "no file; name the filter with ir=FILE", FALSE},
    {"plot", fir_run_plot, 1, 1, "one file to write, and the filter as ir=FILE", FALSE},
    {"export", fir_run_export, 1, 1, "one file to write, and the filter as ir=FILE", FALSE},
    {"render", fir_run_render, 2, G_MAXUINT, "files to read, and then a file or folder to write",
     TRUE},
};

static const Command *find_command(const char *name)
{
    for (size_t i = 0; i < G_N_ELEMENTS(commands); i++)
        if (g_str_equal(commands[i].name, name))
            return &commands[i];
    return NULL;
}

static gboolean has_option(char **words, const char *option)
{
    for (; *words && !g_str_equal(*words, "--"); words++)
        if (g_str_equal(*words, option))
            return TRUE;
    return FALSE;
}

static gboolean parse_count(const char *option, const char *text, int most, int *count,
                            GError **error)
{
    gint64 number = 0;

    if (text && !g_ascii_string_to_signed(text, 10, 1, most, &number, NULL))
        return fir_fail_usage(error, "%s takes a whole number from 1 to %d, not '%s'", option, most,
                              text);
    *count = (int)number;
    return TRUE;
}

/* Takes the options out of `words`, whose first is the command's name and which has no "--". */
static gboolean parse_options(const Command *command, int *count, char **words,
                              FirArguments *arguments, GError **error)
{
    g_autoptr(GOptionContext) context = g_option_context_new(NULL);
    g_autoptr(GError) cause = NULL;
    g_autofree char *rate = NULL, *channels = NULL, *jobs = NULL;
    const GOptionEntry stream_options[] = {
        {"rate", 0, 0, G_OPTION_ARG_STRING, &rate, NULL, NULL},
        {"channels", 0, 0, G_OPTION_ARG_STRING, &channels, NULL, NULL},
        {0},
    };
    const GOptionEntry info_options[] = {
        {"json", 0, 0, G_OPTION_ARG_NONE, &arguments->json, NULL, NULL},
        {0},
    };
    const GOptionEntry render_options[] = {
        {"format", 0, 0, G_OPTION_ARG_STRING, &arguments->format, NULL, NULL},
        {"jobs", 'j', 0, G_OPTION_ARG_STRING, &jobs, NULL, NULL},
        {"progress", 0, 0, G_OPTION_ARG_NONE, &arguments->progress, NULL, NULL},
        {"verbose", 'v', 0, G_OPTION_ARG_NONE, &arguments->verbose, NULL, NULL},
        {0},
    };

    g_option_context_set_help_enabled(context, FALSE);
    g_option_context_add_main_entries(context, command->decodes ? render_options : stream_options,
                                      NULL);
    if (command->run == fir_run_info)
        g_option_context_add_main_entries(context, info_options, NULL);
    if (!g_option_context_parse(context, count, &words, &cause))
        return fir_fail_usage(error, "%s: %s", command->name, cause->message);
    return parse_count("--rate", rate, MAX_RATE, &arguments->rate, error) &&
           parse_count("--channels", channels, MAX_CHANNELS, &arguments->channels, error) &&
           parse_count("--jobs", jobs, MAX_JOBS, &arguments->jobs, error);
}

static gboolean parse(const Command *command, char **words, FirArguments *arguments, GError **error)
{
    g_autofree char **rest = g_new0(char *, 2 * g_strv_length(words) + 1);
    int count = 0;

    /* GLib is not shown the "--", which it would take out, and it needs -j4 as two words. */
    for (; *words && !g_str_equal(*words, "--"); words++) {
        gboolean is_joined = g_str_has_prefix(*words, "-j") && g_ascii_isdigit((*words)[2]);

        if (is_joined)
            rest[count++] = "-j";
        rest[count++] = *words + (is_joined ? 2 : 0);
    }
    if (!parse_options(command, &count, rest, arguments, error))
        return FALSE;
    memcpy(rest + count, words, (g_strv_length(words) + 1) * sizeof *words);
    if (!fir_arguments_add_words(arguments, rest + 1, error))
        return FALSE;
    if (arguments->files->len < command->least_files || arguments->files->len > command->most_files)
        return fir_fail_usage(error, "%s takes %s", command->name, command->files);
    return TRUE;
}

static gboolean start_gstreamer(const Command *command, GError **error)
{
    if (!command->decodes)
        g_setenv("GST_REGISTRY_DISABLE", "yes", TRUE);
    /* A scan inside this process would register an installed plugin's types before ours. */
    g_unsetenv("GST_REGISTRY_FORK");
    if (!gst_init_check(NULL, NULL, error))
        return FALSE;
    GST_PLUGIN_STATIC_REGISTER(firconvolve);
    return TRUE;
}

static gboolean run(char **words, GError **error)
{
    g_auto(FirArguments) arguments = {0};

    if (!words[0])
        return fir_fail_usage(error, "name a command: info, plot, export or render");
    if (has_option(words, "--help") || has_option(words, "-h") || g_str_equal(words[0], "help"))
        return fputs(help, stdout) >= 0;
    if (has_option(words, "--version"))
        return puts("firconvolve " VERSION) >= 0;

    const Command *command = find_command(words[0]);

    if (!command)
        return fir_fail_usage(error, "there is no command '%s'", words[0]);
    return start_gstreamer(command, error) && parse(command, words, &arguments, error) &&
           command->run(&arguments, error);
}

int main(G_GNUC_UNUSED int argc, char **argv)
{
    g_autoptr(GError) error = NULL;
    gboolean done = run(argv + 1, &error);

    fir_exit_if_interrupted();
    if (done && (fflush(stdout) != 0 || ferror(stdout)))
        done = fir_fail(&error, "standard output cannot be written: %s", g_strerror(errno));
    if (error)
        fir_say("%s", error->message);
    if (error && error->domain == FIR_USAGE_ERROR) {
        fputs("Try 'firconvolve --help'.\n", stderr);
        return STATUS_USAGE;
    }
    return done ? STATUS_OK : STATUS_FAILED;
}
