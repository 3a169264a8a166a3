/* SPDX-License-Identifier: LGPL-2.1-or-later */
#include "gst/ir/formats/registry.h"

#include "gst/ir/formats/raw.h"
#include "gst/ir/io/lines.h"
#include "gst/ir/model/error.h"
#include "gst/ir/model/log.h"

/* The first format whose probe takes a file, or refuses it, decides. */
static const FirFileFormat *const formats[] = {
    &fir_sofa_format,        /* head-related responses */
    &fir_coe_format,         /* Xilinx coefficient files */
    &fir_text_format,        /* all other text */
    &fir_foreign_format,     /* only refuses: headers that must not pass for samples */
    &fir_sndfile_format,     /* WAV, FLAC and the like */
    &fir_forced_text_format, /* ir-format=text */
    &fir_raw_format,         /* takes or refuses all that is left */
};

gboolean fir_file_is_text(const FirInput *input, FirIrFormat encoding)
{
    gboolean may_be_raw = fir_raw_encoding(input->path, encoding) != FIR_IR_FORMAT_AUTO;

    return fir_text_likeness(input) >= (may_be_raw ? FIR_PLAINLY_TEXT : FIR_MAYBE_TEXT);
}

static gboolean find_format(const FirInput *input, FirIrFormat encoding, FirFileInfo *info,
                            GError **error)
{
    GError *refusal = NULL;

    for (size_t i = 0; !refusal; i++) {
        g_assert(i < G_N_ELEMENTS(formats));
        if (formats[i]->probe(input, encoding, info, &refusal)) {
            info->format = formats[i];
            return TRUE;
        }
    }
    g_propagate_error(error, refusal);
    return FALSE;
}

static gboolean claim(FirBudget *budget, const FirFileInfo *info, GError **error)
{
    if (!info->format->read)
        return TRUE;
    if (info->length == 0)
        return fir_set_error(error, "no taps: the file ends after its header");
    return fir_budget_claim(budget, info->channels, info->length, error);
}

/* With a `layout`, the file is raw. */
static gboolean probe(FirLoad *load, const char *path, FirIrFormat encoding,
                      const FirRawLayout *layout, FirBudget *budget, FirFileInfo *info,
                      GError **error)
{
    FirInput input;

    if (!fir_input_open(&input, load, path, error))
        return fir_blame_file(error, path);

    gboolean found = input.size == 0 ? fir_set_error(error, "no taps: the file is empty")
                     : layout        ? fir_raw_describe(&input, layout, info, error)
                                     : find_format(&input, encoding, info, error);

    return (fir_input_finish(&input, found, error) && claim(budget, info, error)) ||
           fir_blame_file(error, path);
}

gboolean fir_file_probe(FirLoad *load, const char *path, FirIrFormat encoding, FirBudget *budget,
                        FirFileInfo *info, GError **error)
{
    if (!probe(load, path, encoding, NULL, budget, info, error))
        return FALSE;
    if (info->format->read)
        return TRUE;
    fir_set_error(error, "a %s file brings its own routing, so a configuration cannot name it",
                  info->name);
    return fir_blame_file(error, path);
}

gboolean fir_file_probe_any(FirLoad *load, const char *path, FirFileInfo *info, GError **error)
{
    return probe(load, path, load->format, NULL, &load->budget, info, error);
}

gboolean fir_raw_probe_as(FirLoad *load, const char *path, const FirRawLayout *layout,
                          FirBudget *budget, FirFileInfo *info, GError **error)
{
    return probe(load, path, FIR_IR_FORMAT_AUTO, layout, budget, info, error);
}

static gboolean read_taps(FirLoad *load, const char *path, const FirFileInfo *info,
                          gboolean as_floats, FirTaps *taps, GError **error)
{
    FirInput input;

    g_assert(info->format->read);
    *taps = (FirTaps){.channels = info->channels, .length = info->length};
    if (!fir_input_open(&input, load, path, error))
        return fir_blame_file(error, path);

    gboolean filled = (as_floats ? fir_taps_allocate_floats : fir_taps_allocate)(taps, error) &&
                      info->format->read(&input, info, taps, load, error);

    if (!fir_input_finish(&input, filled, error)) {
        fir_taps_clear(taps);
        return fir_blame_file(error, path);
    }
    GST_INFO("read %s as %s: %zu channels of %zu taps, stated rate %d Hz", path, info->name,
             taps->channels, taps->length, info->rate);
    return TRUE;
}

gboolean fir_file_read(FirLoad *load, const char *path, const FirFileInfo *info, FirTaps *taps,
                       GError **error)
{
    return read_taps(load, path, info, FALSE, taps, error);
}

static FirResponse *load_routed(FirLoad *load, const char *path, const FirFileInfo *info,
                                GError **error)
{
    FirResponse *response = NULL;
    FirInput input;

    if (fir_input_open(&input, load, path, error)) {
        response = info->format->load(&input, load, error);
        fir_input_close(&input);
    }
    if (!response)
        fir_blame_file(error, path);
    return response;
}

static void link_matrix(FirResponse *response, const FirStatedMatrix *matrix)
{
    response->inputs = matrix->inputs;
    response->outputs = matrix->outputs;
    response->links = g_array_new(FALSE, FALSE, sizeof(FirLink));
    for (unsigned i = 0; i < response->channels->len; i++) {
        FirLink link = {i / matrix->outputs, i % matrix->outputs, i, 1};

        g_array_append_val(response->links, link);
    }
    response->positioned =
        matrix->mask && gst_audio_channel_positions_from_mask((int)matrix->outputs, matrix->mask,
                                                              response->positions);
}

FirResponse *fir_file_load(FirLoad *load, const char *path, const FirFileInfo *info, GError **error)
{
    FirResponse *response = NULL;
    FirTaps taps;

    if (info->format->load) {
        response = load_routed(load, path, info, error);
    } else if (read_taps(load, path, info, load->allow_floats && info->fits_floats, &taps, error)) {
        response = fir_response_new(info->rate);
        fir_response_take(response, &taps);
        if (info->matrix.inputs)
            link_matrix(response, &info->matrix);
    }
    if (response)
        response->format = info->name;
    return response;
}
