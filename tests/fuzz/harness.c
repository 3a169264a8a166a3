/* SPDX-License-Identifier: LGPL-2.1-or-later */
#include "tests/fuzz/harness.h"

#include <glib/gstdio.h>
#include <sndfile.h>
#include <stdlib.h>
#include <string.h>

#include "gst/ir/io/input.h"
#include "gst/ir/model/resample.h"
#include "gst/ir/model/taps.h"

#define RATE 48000
#define MOST_BYTES 65536 /* larger blocks of taps would only slow the search */

static char *folder;
static gboolean opened_sound_file; /* the last input is a target's sound file, or in its archive */

static gboolean is_inside(const char *path)
{
    g_autofree char *plain = g_canonicalize_filename(path, NULL);

    return g_str_has_prefix(plain, folder) && strchr("/", plain[strlen(folder)]);
}

__typeof__(g_file_test) __real_g_file_test, __wrap_g_file_test;
gboolean __wrap_g_file_test(const char *path, GFileTest test)
{
    return is_inside(path) && __real_g_file_test(path, test);
}

__typeof__(fir_input_open) __real_fir_input_open, __wrap_fir_input_open;
gboolean __wrap_fir_input_open(FirInput *input, FirLoad *load, const char *path, GError **error)
{
    g_assert(is_inside(path));
    opened_sound_file = g_str_has_suffix(path, ".au") || strstr(path, ".zip/");
    return __real_fir_input_open(input, load, path, error);
}

__typeof__(g_try_malloc0) __real_g_try_malloc0, __wrap_g_try_malloc0;
void *__wrap_g_try_malloc0(gsize size)
{
    return size <= MOST_BYTES ? __real_g_try_malloc0(size) : NULL;
}

/* Keeps the search out of libsndfile's decoders, but for the targets' own sound files. */
__typeof__(sf_open_virtual) __real_sf_open_virtual, __wrap_sf_open_virtual;
SNDFILE *__wrap_sf_open_virtual(SF_VIRTUAL_IO *io, int mode, SF_INFO *info, void *data)
{
    return opened_sound_file ? __real_sf_open_virtual(io, mode, info, data) : NULL;
}

/* Resampling is no parsing, and would take most of the time. Its plan is still made. */
__typeof__(fir_resample) __wrap_fir_resample;
gboolean __wrap_fir_resample(FirResampling *plan G_GNUC_UNUSED, const double *taps,
                             size_t length G_GNUC_UNUSED, double gain, double *out,
                             GError **error G_GNUC_UNUSED)
{
    out[0] = taps[0] * gain;
    return TRUE;
}

static void remove_folder(void)
{
    g_autoptr(GDir) entries = g_dir_open(folder, 0, NULL);

    for (const char *name; entries && (name = g_dir_read_name(entries));) {
        g_autofree char *path = g_build_filename(folder, name, NULL);

        g_remove(path);
    }
    g_rmdir(folder);
}

const char *fuzz_write(const char *name, const void *bytes, size_t size)
{
    static char *path;

    if (!folder) {
        g_setenv("GST_REGISTRY_DISABLE", "yes", TRUE);
        gst_init(NULL, NULL);
        folder = g_dir_make_tmp("firconvolve-fuzz-XXXXXX", NULL);
        g_assert(folder);
        atexit(remove_folder);
    }
    g_free(path);
    path = g_build_filename(folder, name, NULL);
    g_remove(path); /* file systems flush a file that is overwritten */
    if (!g_file_set_contents_full(path, bytes, (gssize)size, G_FILE_SET_CONTENTS_NONE, 0600, NULL))
        g_error("cannot write %s", path);
    return path;
}

static void check_filter(const FirFilter *filter)
{
    g_assert(filter->path_count > 0 && filter->delay < filter->length);
    for (const FirPath *path = filter->paths; path < filter->paths + filter->path_count; path++) {
        g_assert(path->input < filter->inputs && path->output < filter->outputs);
        g_assert(path->length > 0 && path->length <= filter->length);
        for (size_t i = 0; i < path->length; i++)
            g_assert(fir_tap_is_valid(path->taps[i]));
    }
}

FirFilter *fuzz_load(const char *path)
{
    FirIrRequest request = {.files = (const char *[]){path, NULL}};
    g_autoptr(GError) error = NULL;
    FirIr *ir = fir_ir_load(&request, &error);
    FirFilter *filter = NULL;

    if (ir) {
        unsigned channels = 1;

        while (channels < 64 && !fir_ir_outputs(ir, RATE, channels, NULL, NULL))
            channels++;
        filter = fir_ir_prepare(ir, RATE, channels, NULL, &error);
        fir_ir_unref(ir);
    }
    g_assert(!filter != !error);
    if (filter)
        check_filter(filter);
    else
        g_assert(g_str_has_prefix(error->message, path) &&
                 g_utf8_validate(error->message, -1, NULL));
    return filter;
}
