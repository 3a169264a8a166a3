/* SPDX-License-Identifier: LGPL-2.1-or-later */
#include "tests/ir/support.h"

#include <glib/gstdio.h>
#include <sndfile.h>

const char *write_bytes(const char *name, const void *bytes, size_t size)
{
    const char *path = test_path(name);

    assert_equals_int(g_mkdir_with_parents(keep(g_path_get_dirname(path)), 0700), 0);
    g_remove(path);
    fail_unless(
        g_file_set_contents_full(path, bytes, (gssize)size, G_FILE_SET_CONTENTS_NONE, 0600, NULL));
    return path;
}

const char *write_text(const char *name, const char *text)
{
    return write_bytes(name, text, strlen(text));
}

const char *write_saved(const char *name, const char *text, unsigned saving)
{
    static const struct {
        const char *charset;
        const char *mark;
        const char *line_end;
    } savings[SAVINGS] = {
        {"UTF-8", "", "\n"},
        {"UTF-8", "\xEF\xBB\xBF", "\r\n"},
        {"UTF-8", "", "\r"},
        {"UTF-8", "", " \r\r\n"},
        {"UTF-8", "", "\xE2\x80\xA8"},
        {"UTF-16LE", "\xEF\xBB\xBF", "\r\n"},
        {"UTF-16BE", "\xEF\xBB\xBF", "\n"},
        {"UTF-16LE", "", "\r\n"},
        {"UTF-16BE", "", "\xC2\x85"},
    };
    g_autoptr(GString) saved = g_string_new(text);
    gsize size = 0;

    g_string_replace(saved, "\n", savings[saving].line_end, 0);
    g_string_prepend(saved, savings[saving].mark);

    char *bytes =
        keep(g_convert(saved->str, -1, savings[saving].charset, "UTF-8", NULL, &size, NULL));

    return write_bytes(name, bytes, size);
}

const char *write_sound(const char *name, Sound sound, int rate, int sndfile_format)
{
    SF_INFO info = {.samplerate = rate, .channels = (int)sound.channels, .format = sndfile_format};
    const char *path = write_text(name, "");
    SNDFILE *file = sf_open(path, SFM_WRITE, &info);

    fail_unless(file != NULL, "%s: %s", name, sf_strerror(NULL));
    /* With clipping on, libsndfile scales by a power of two, as it does in reading. */
    sf_command(file, SFC_SET_CLIPPING, NULL, SF_TRUE);
    sf_writef_double(file, sound.samples, (sf_count_t)sound.frames);
    sf_close(file);
    return path;
}

GString *read_bytes(const char *path)
{
    g_autofree char *bytes = NULL;
    gsize size = 0;

    fail_unless(g_file_get_contents(path, &bytes, &size, NULL));
    return g_string_new_len(bytes, (gssize)size);
}

FirIr *load(const FirIrRequest *request)
{
    GError *error = NULL;
    FirIr *ir = fir_ir_load(request, &error);

    fail_unless(ir && !error, "%s", error ? error->message : "no error either");
    return ir;
}

static FirFilter *fit_ir(FirIr *ir, int rate, unsigned channels)
{
    GError *error = NULL;
    FirFilter *filter = fir_ir_prepare(ir, rate, channels, NULL, &error);

    fail_unless(filter && !error, "%s", error ? error->message : "no error either");
    return filter;
}

FirFilter *fit(const FirIrRequest *request, int rate, unsigned channels)
{
    g_autoptr(FirIr) ir = load(request);

    return fit_ir(ir, rate, channels);
}

int rate_of(const FirIrRequest *request)
{
    g_autoptr(FirIr) ir = load(request);

    return fir_ir_describe(ir, 0).rate;
}

Sound matrix_of(const FirFilter *filter)
{
    Sound matrix = silence(filter->length, filter->inputs * filter->outputs);

    for (const FirPath *path = filter->paths; path < filter->paths + filter->path_count; path++) {
        fail_unless(path->input < filter->inputs && path->output < filter->outputs &&
                    path->length <= filter->length);
        for (size_t i = 0; i < path->length; i++)
            *sample_at(matrix, i, path->input * filter->outputs + path->output) += path->taps[i];
    }
    return matrix;
}

Sound channels_of(const FirIrRequest *request, int rate)
{
    FirIrRequest as_matrix = *request;

    as_matrix.routing = FIR_ROUTING_MATRIX;

    g_autoptr(FirIr) ir = load(&as_matrix);
    g_autoptr(FirFilter) filter = fit_ir(ir, rate, 1);

    fail_if(fir_ir_warning(ir), "%s", fir_ir_warning(ir));
    return matrix_of(filter);
}

Sound channel_of(Sound sound, unsigned channel)
{
    Sound mono = silence(sound.frames, 1);

    for (size_t i = 0; i < sound.frames; i++)
        mono.samples[i] = *sample_at(sound, i, channel);
    return mono;
}

const char *refusal(const FirIrRequest *request, unsigned channels)
{
    g_autoptr(GError) error = NULL;
    g_autoptr(FirIr) ir = fir_ir_load(request, &error);
    g_autoptr(FirFilter) filter = ir ? fir_ir_prepare(ir, RATE, channels, NULL, &error) : NULL;
    const char *message = keep(g_strdup(error ? error->message : "it was accepted"));

    fail_unless(error && !filter, "it was accepted");
    fail_unless(g_utf8_validate(message, -1, NULL));
    assert_contains(message, request->files ? request->files[0] : "kernel");
    return message;
}

void assert_refusal(const FirIrRequest *request, const char *cause)
{
    const char *message = refusal(request, 1);

    assert_contains(message, cause);
}
