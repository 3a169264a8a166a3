/* SPDX-License-Identifier: LGPL-2.1-or-later */
#include "gst/convolve/loader.h"

#include "gst/common/messages.h"
#include "gst/ir/io/path.h"
#include "gst/ir/model/log.h"

#define READS (FIR_CHANGE_SOURCE | FIR_CHANGE_FILES)

struct FirLoader {
    FirWatcher *watcher;

    GMutex lock;
    char *folder; /* the working directory when the source was first read */
    FirIr *playing;
    FirIr *offered;
    gboolean has_offered; /* since that may be NULL, for no filter */
};

void fir_load_request_add(FirLoadRequest *request, FirChange change, const FirSource *source)
{
    if (change & READS) {
        fir_source_clear(&request->source);
        request->source = fir_source_copy(source);
    }
    request->source.options.shaping = source->options.shaping;
    request->changes |= change;
}

FirLoader *fir_loader_new(void)
{
    FirLoader *loader = g_new0(FirLoader, 1);

    loader->watcher = fir_watcher_new();
    g_mutex_init(&loader->lock);
    return loader;
}

void fir_loader_free(FirLoader *loader)
{
    fir_loader_stop(loader);
    fir_watcher_free(loader->watcher);
    g_free(loader->folder);
    g_mutex_clear(&loader->lock);
    g_free(loader);
}

FirWatcher *fir_loader_watcher(FirLoader *loader)
{
    return loader->watcher;
}

static gboolean are_current(const GArray *files)
{
    for (guint i = 0; files && i < files->len; i++) {
        if (!fir_file_stamp_is_current(&g_array_index(files, FirFileStamp, i)))
            return FALSE;
    }
    return TRUE;
}

/* Nobody asked for these files at this moment, so a program may still be writing them. */
static void drop_if_half_written(FirLoadResult *result, const GArray *files)
{
    if (!are_current(files)) {
        GST_INFO("a file changed while it was read; the watcher will ask again");
        g_clear_error(&result->error);
    } else if (result->ir && fir_ir_is_cut_short(result->ir)) {
        result->error = fir_ir_warning_error(result->ir);
        g_prefix_error(&result->error, "Not reloaded: ");
    } else {
        return;
    }
    g_clear_pointer(&result->ir, fir_ir_unref);
    result->changed = FALSE;
}

/* A reload must find the same files, although the host may have changed its directory. */
static void keep_to_folder(FirLoader *loader, FirSource *source, gboolean is_new)
{
    g_autofree char *current = g_get_current_dir();

    g_mutex_lock(&loader->lock);
    if (is_new) {
        g_free(loader->folder);
        loader->folder = g_strdup(current);
    }

    g_autofree char *folder = g_strdup(loader->folder);

    g_mutex_unlock(&loader->lock);
    if (g_str_equal(folder, current))
        return;
    for (char **name = source->files; name && *name; name++) {
        g_autofree char *path = **name ? fir_path_expand(*name, NULL) : NULL;

        if (path) {
            g_free(*name);
            *name = fir_path_from(folder, path);
        }
    }
}

static FirLoadResult read_files(FirLoader *loader, const FirLoadRequest *request)
{
    g_autoptr(GArray) files = NULL;
    FirSource source = fir_source_copy(&request->source);
    FirLoadResult result = {0};

    keep_to_folder(loader, &source, (request->changes & FIR_CHANGE_SOURCE) != 0);
    source.options.files_tried = &files;
    source.options.allow_floats = TRUE;
    result.changed = fir_source_load(&source, &result.ir, &result.error);
    fir_source_clear(&source);
    if (!(request->changes & FIR_CHANGE_SOURCE))
        drop_if_half_written(&result, files);
    result.warning = fir_ir_warning_error(result.ir);
    fir_watcher_set_files(loader->watcher, files);
    return result;
}

FirLoadResult fir_loader_run(FirLoader *loader, const FirLoadRequest *request)
{
    FirLoadResult result =
        request->changes & READS ? read_files(loader, request) : (FirLoadResult){0};

    if (result.changed || !(request->changes & FIR_CHANGE_SHAPING))
        return result;
    g_mutex_lock(&loader->lock);

    const FirIr *newest = loader->has_offered ? loader->offered : loader->playing;

    result.changed = newest || loader->playing;
    result.ir = newest ? fir_ir_reshape(newest, &request->source.options.shaping) : NULL;
    g_mutex_unlock(&loader->lock);
    return result;
}

/* Called with the lock held. The taps of the IR that it returns are freed after it is released. */
static FirIr *exchange(FirIr **place, FirIr *ir)
{
    FirIr *replaced = *place;

    *place = ir ? fir_ir_ref(ir) : NULL;
    return replaced;
}

static void unlock_and_release(FirLoader *loader, FirIr *replaced)
{
    g_mutex_unlock(&loader->lock);
    g_clear_pointer(&replaced, fir_ir_unref);
}

void fir_loader_note_offered(FirLoader *loader, FirIr *ir)
{
    g_mutex_lock(&loader->lock);
    loader->has_offered = TRUE;
    unlock_and_release(loader, exchange(&loader->offered, ir));
}

void fir_loader_note_playing(FirLoader *loader, FirIr *ir)
{
    g_mutex_lock(&loader->lock);
    unlock_and_release(loader, exchange(&loader->playing, ir));
}

void fir_loader_note_refused(FirLoader *loader, const FirIr *ir)
{
    g_mutex_lock(&loader->lock);
    loader->has_offered &= loader->offered != ir;
    unlock_and_release(loader, loader->has_offered ? NULL : exchange(&loader->offered, NULL));
}

void fir_loader_stop(FirLoader *loader)
{
    fir_watcher_stop(loader->watcher);
    fir_loader_note_playing(loader, NULL);
    fir_loader_note_offered(loader, NULL);
    fir_loader_note_refused(loader, NULL);
}
