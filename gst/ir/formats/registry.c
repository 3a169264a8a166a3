/* SPDX-License-Identifier: LGPL-2.1-or-later */
#include "gst/ir/formats/registry.h"

#include "gst/ir/config/parsers.h"
#include "gst/ir/io/lines.h"
#include "gst/ir/model/error.h"

/* Headers that must not be taken for raw samples. */
static gboolean check_no_foreign_header(const FirInput *input, GError **error)
{
    static const struct {
        const char *signature;
        const char *advice;
    } headers[] = {
        {"\x93NUMPY", "a NumPy .npy file; write the taps with numpy.savetxt()"},
        {"MATLAB ", "a MATLAB .mat file; write the taps with writematrix()"},
        {"\x89HDF", "a SOFA or other HDF5 file; export the response as WAV"},
        {"PK\x03\x04", "a ZIP archive or a workbook; unpack it, or save the sheet as CSV"},
        {"wvpk", "a WavPack file; convert it to WAV"},
    };

    for (size_t i = 0; i < G_N_ELEMENTS(headers); i++)
        if (fir_input_starts_with(input, headers[i].signature))
            return fir_set_error(error, "this is %s", headers[i].advice);
    return TRUE;
}

static gboolean probe_text(const FirInput *input, FirFileInfo *shape, GError **error)
{
    static const struct {
        FirFileKind kind;
        gboolean (*detect)(FirLines *lines);
    } configs[] = {
        {FIR_FILE_CONVOLVER_CFG, fir_convolver_cfg_detect},
        {FIR_FILE_JCONVOLVER, fir_jconvolver_detect},
    };

    for (size_t i = 0; i < G_N_ELEMENTS(configs); i++) {
        FirLines lines = fir_lines_begin(input);
        gboolean found = configs[i].detect(&lines);

        if (!fir_lines_end(&lines, TRUE, error))
            return FALSE;
        if (found) {
            *shape = (FirFileInfo){.kind = configs[i].kind};
            return TRUE;
        }
    }
    return fir_text_probe(input, shape, error);
}

static gboolean probe(const FirInput *input, FirIrFormat format, FirFileInfo *shape, GError **error)
{
    FirIrFormat encoding = fir_raw_encoding(input->path, format);
    gboolean may_be_raw = encoding != FIR_IR_FORMAT_AUTO;
    GError *damage = NULL;

    if (input->size == 0)
        return fir_set_error(error, "no taps: the file is empty");
    if (fir_text_likeness(input) >= (may_be_raw ? FIR_PLAINLY_TEXT : FIR_MAYBE_TEXT))
        return probe_text(input, shape, error);
    if (fir_sound_probe(input, may_be_raw, shape, &damage))
        return TRUE;
    if (damage) {
        g_propagate_error(error, damage);
        return FALSE;
    }
    if (!check_no_foreign_header(input, error))
        return FALSE;
    if (format == FIR_IR_FORMAT_TEXT)
        return probe_text(input, shape, error);
    if (may_be_raw)
        return fir_raw_probe(input, encoding, shape, error);
    return fir_set_error(error,
                         "this is neither a sound file nor text; if it holds samples without a "
                         "header, set ir-format to f32le, f64le, s16le, s24le or s32le");
}

static gboolean claim(FirBudget *budget, const FirFileInfo *shape, GError **error)
{
    if (shape->length == 0)
        return fir_set_error(error, "no taps: the file ends after its header");
    return fir_budget_claim(budget, shape->channels, shape->length, error);
}

gboolean fir_file_probe(const char *path, FirIrFormat format, FirBudget *budget, FirFileInfo *shape,
                        GError **error)
{
    FirInput input;

    if (!fir_input_open(&input, path, error))
        return fir_blame_file(error, path);

    gboolean probed = probe(&input, format, shape, error) &&
                      (fir_file_is_config(shape) || claim(budget, shape, error));

    fir_input_close(&input);
    return probed || fir_blame_file(error, path);
}

static gboolean read_taps(const FirInput *input, const FirFileInfo *shape, FirTaps *taps,
                          GString *warnings, GError **error)
{
    switch (shape->kind) {
    case FIR_FILE_SOUND:
        return fir_sound_read(input, taps, warnings, error);
    case FIR_FILE_TEXT:
        return fir_text_read(input, shape, taps, error);
    default:
        return fir_raw_read(input, shape, taps, error);
    }
}

gboolean fir_file_read(const char *path, const FirFileInfo *shape, FirTaps *taps, GString *warnings,
                       GError **error)
{
    FirInput input;

    *taps = (FirTaps){NULL, shape->channels, shape->length};
    if (!fir_input_open(&input, path, error))
        return fir_blame_file(error, path);

    gboolean filled =
        fir_taps_allocate(taps, error) && read_taps(&input, shape, taps, warnings, error);

    fir_input_close(&input);
    if (filled)
        return TRUE;
    g_clear_pointer(&taps->values, g_free);
    return fir_blame_file(error, path);
}
