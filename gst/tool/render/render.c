/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* `firconvolve render`: names each output, and shares the files among the cores. */
#include <stdio.h>
#include <string.h>

#include "gst/tool/commands.h"
#include "gst/tool/console.h"
#include "gst/tool/output-file.h"
#include "gst/tool/render/job.h"
#include "gst/tool/sources.h"

/* Latency does not matter offline, and this lets the element choose its cheapest blocks. */
#define MAX_LATENCY GST_SECOND
#define TICK (50 * G_TIME_SPAN_MILLISECOND)
#define TICKS_PER_LOGGED_LINE 20

typedef struct {
    const FirArguments *arguments;
    guint threads_per_job;
    GAsyncQueue *finished; /* of FirRenderJob */
    atomic_uint failures;
} Batch;

static gboolean check_usage(const FirArguments *arguments, const char *out, gboolean into_folder,
                            GError **error)
{
    const char *format = arguments->format;

    if (format && !g_str_equal(format, "wav") && !g_str_equal(format, "flac"))
        return fir_fail_usage(error, "--format takes wav or flac, not '%s'", format);
    if (into_folder)
        return TRUE;
    if (arguments->files->len > 2 || g_str_has_suffix(out, G_DIR_SEPARATOR_S))
        return fir_fail_usage(error, "%s: is no existing folder to write into", out);
    if (!format && !fir_has_ending(out, "wav") && !fir_has_ending(out, "flac"))
        return fir_fail_usage(error, "%s: is no existing folder, and does not end in .wav or .flac",
                              out);
    return TRUE;
}

/* The input's own name, with another ending if the format changes. */
static char *name_in_folder(const char *folder, const char *input, const char *format)
{
    g_autofree char *name = g_path_get_basename(input);
    char *dot = strrchr(name, '.');

    if (fir_has_ending(name, format))
        return g_build_filename(folder, name, NULL);
    if (dot && dot != name)
        *dot = '\0';

    g_autofree char *renamed = g_strconcat(name, ".", format, NULL);

    return g_build_filename(folder, renamed, NULL);
}

static void plan_job(FirRenderJob *job, const char *input, const char *out, gboolean into_folder,
                     const char *format)
{
    if (!format)
        format = fir_has_ending(into_folder ? input : out, "wav") ? "wav" : "flac";
    job->input = input;
    job->output = into_folder ? name_in_folder(out, input, format) : g_strdup(out);
    job->open_writer = g_str_equal(format, "wav") ? fir_wav_writer_new : fir_flac_writer_new;
}

/* Fails if the job would write to a file that is read, or to an earlier job's output. `outputs`
 * leads from the identities of those to their inputs' names. */
static gboolean claim_output(const FirRenderJob *job, const FirSources *sources,
                             GHashTable *outputs, GError **error)
{
    g_autofree char *identity = fir_file_identity(job->output);
    const char *rival = g_hash_table_lookup(outputs, identity);

    if (!fir_sources_check_output(sources, job->output, error))
        return FALSE;
    if (rival)
        return fir_fail(error, "%s: is left out, since %s is written to %s too", job->input, rival,
                        job->output);
    g_hash_table_insert(outputs, g_steal_pointer(&identity), (gpointer)job->input);
    return TRUE;
}

static gboolean append_field(GQuark field, const GValue *value, gpointer line)
{
    g_autofree char *text = gst_value_serialize(value);

    g_string_append_printf(line, " %s=%s", g_quark_to_string(field), text);
    return TRUE;
}

static void print_stats(const FirRenderJob *job, const GstStructure *stats)
{
    g_autofree char *name = fir_printable(job->output);
    g_autoptr(GString) line = g_string_new(NULL);

    gst_structure_foreach(stats, append_field, line);
    printf("%s:%s\n", name, line->str);
}

static void finish_job(Batch *batch, FirRenderJob *job, const GError *error)
{
    if (error) {
        fir_say("%s", error->message);
        batch->failures++;
    }
    job->progress = FIR_PROGRESS_DONE;
    g_async_queue_push(batch->finished, job);
}

static void run_job(gpointer job, gpointer data)
{
    Batch *batch = data;
    g_autoptr(GstElement) element = fir_arguments_make_element(batch->arguments);
    g_autoptr(GstStructure) stats = NULL;
    g_autoptr(GError) error = NULL;

    if (!fir_arguments_have_property(batch->arguments, "max-latency"))
        g_object_set(element, "max-latency", MAX_LATENCY, NULL);
    if (!fir_arguments_have_property(batch->arguments, "n-threads"))
        g_object_set(element, "n-threads", batch->threads_per_job, NULL);
    if (fir_render_job_run(job, element, &stats, &error) && batch->arguments->verbose)
        print_stats(job, stats);
    finish_job(batch, job, error);
}

static void show_progress(const FirRenderJob *jobs, guint count, guint finished)
{
    guint64 sum = 0;

    for (guint i = 0; i < count; i++)
        sum += jobs[i].progress;

    g_autofree char *status = g_strdup_printf(
        "%3d%%, %u of %u done", (int)(100 * sum / count / FIR_PROGRESS_DONE), finished, count);

    fir_console_show_status(status);
}

static void wait_for_jobs(const Batch *batch, const FirRenderJob *jobs, guint count)
{
    gboolean on_terminal = fir_console_is_terminal();
    guint finished = 0;

    for (guint tick = 1; finished < count; tick++) {
        if (g_async_queue_timeout_pop(batch->finished, TICK))
            finished++;
        fir_exit_if_interrupted();
        if (on_terminal || (batch->arguments->progress &&
                            (tick % TICKS_PER_LOGGED_LINE == 0 || finished == count)))
            show_progress(jobs, count, finished);
    }
    fir_console_show_status("");
}

/* Returns how many failed. */
static guint run_jobs(const FirArguments *arguments, const FirSources *sources, FirRenderJob *jobs,
                      guint count)
{
    guint cores = g_get_num_processors();
    guint at_once = MIN(arguments->jobs ? (guint)arguments->jobs : cores, count);

    g_assert(at_once > 0);

    g_autoptr(GAsyncQueue) finished = g_async_queue_new();
    g_autoptr(GHashTable) outputs = g_hash_table_new_full(g_str_hash, g_str_equal, g_free, NULL);
    /* Decoding and writing keep one core of each job's share busy. */
    Batch batch = {arguments, MAX(cores / at_once, 2) - 1, finished, 0};
    GThreadPool *pool = g_thread_pool_new(run_job, &batch, (int)at_once, FALSE, NULL);
    g_autoptr(GPtrArray) accepted = g_ptr_array_new();

    /* All are claimed before any is written, since that changes its identity. */
    for (FirRenderJob *job = jobs; job < jobs + count; job++) {
        g_autoptr(GError) error = NULL;

        if (claim_output(job, sources, outputs, &error))
            g_ptr_array_add(accepted, job);
        else
            finish_job(&batch, job, error);
    }
    for (guint i = 0; i < accepted->len; i++)
        g_thread_pool_push(pool, accepted->pdata[i], NULL);
    wait_for_jobs(&batch, jobs, count);
    g_thread_pool_free(pool, FALSE, TRUE);
    return batch.failures;
}

/* Loads the filter once before any file, so that a bad one is a single error. */
static FirSources *find_sources(const FirArguments *arguments, guint inputs, GError **error)
{
    g_autoptr(GstElement) element = fir_arguments_make_element(arguments);
    FirIr *ir = fir_load_named_ir(element, error);

    if (!ir)
        return NULL;

    FirSources *sources = fir_sources_new(ir);

    fir_ir_unref(ir);
    for (guint i = 0; i < inputs; i++)
        fir_sources_add(sources, arguments->files->pdata[i]);
    return sources;
}

gboolean fir_run_render(const FirArguments *arguments, GError **error)
{
    guint count = arguments->files->len - 1;
    const char *out = arguments->files->pdata[count];
    gboolean into_folder = g_file_test(out, G_FILE_TEST_IS_DIR);

    if (!check_usage(arguments, out, into_folder, error))
        return FALSE;

    g_autoptr(FirSources) sources = find_sources(arguments, count, error);

    if (!sources)
        return FALSE;

    g_autofree FirRenderJob *jobs = g_new0(FirRenderJob, count);

    for (guint i = 0; i < count; i++)
        plan_job(&jobs[i], arguments->files->pdata[i], out, into_folder, arguments->format);

    guint failures = run_jobs(arguments, sources, jobs, count);

    for (guint i = 0; i < count; i++)
        g_free(jobs[i].output);
    if (failures && count > 1)
        return fir_fail(error, "%u of %u files failed", failures, count);
    return failures == 0;
}
