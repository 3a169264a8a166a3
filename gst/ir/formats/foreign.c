/* SPDX-License-Identifier: LGPL-2.1-or-later */
#include "gst/ir/formats/foreign.h"

#include <string.h>

#include "gst/ir/formats/format.h"
#include "gst/ir/io/lines.h"
#include "gst/ir/model/error.h"

#define LINES_SEARCHED 200
#define UNPACK "; unpack it, and name the folder"
#define LIKE_APO                                                                                   \
    "like Equalizer APO text, but its commands are switched off, misspelt, or few among other "    \
    "lines; case matters, and notes start with #"
#define AS_APO "; export it as an impulse response or as Equalizer APO text"

/* Each is at least four bytes long, so that samples do not have it by chance. */
static const struct {
    size_t offset;
    const char *signature;
    size_t size;
    const char *kind;
} headers[] = {
#define AT(offset, signature) offset, signature, sizeof(signature) - 1
    {AT(0, "\x93NUMPY"), "a NumPy .npy file; write the taps with numpy.savetxt()"},
    {AT(0, "MATLAB "), "a MATLAB .mat file; write the taps with writematrix()"},
    {AT(0, "wvpk"), "a WavPack file; convert it to WAV"},
    {AT(0, "MAC \x96\x0F"), "a Monkey's Audio file; convert it to WAV"},
    {AT(4, "ftyp"), "an MP4 or M4A file; convert it to WAV"},
    {AT(0, "\x1A\x45\xDF\xA3"), "a Matroska file; convert it to WAV"},
    {AT(0, "PK\3\4"), "a ZIP archive, which cannot stand in another or in a configuration"},
    {AT(0, "7z\xBC\xAF\x27\x1C"), "a 7-Zip archive" UNPACK},
    {AT(0, "Rar!\x1A\x07"), "a RAR archive" UNPACK},
    {AT(257, "ustar"), "a tar archive" UNPACK},
    {AT(0, "\x1F\x8B\x08\x00"), "compressed with gzip; unpack it"},
    {AT(0, "\x1F\x8B\x08\x08"), "compressed with gzip; unpack it"},
    {AT(0, "\xFD\x37zXZ"), "compressed with xz; unpack it"},
    {AT(0, "\xAC\xED\x00\x05"), "saved by a Java program, as REW's .mdat and .req are" AS_APO},
    {AT(0, "\xD0\xCF\x11\xE0"), "an Office document; save the sheet as CSV"},
    {AT(0, "CcnK"), "a VST preset" AS_APO},
    {AT(0, "CDF\1"), "a classic netCDF file, and a SOFA file must be netCDF-4"},
    {AT(0, "%PDF-"), "a PDF document"},
    {AT(0, "\x89PNG"), "a picture"},
    {AT(6, "JFIF\0"), "a picture"},
    {AT(8, "WEBPVP8"), "a picture"},
    {AT(8, "AVI LIST"), "a video"},
#undef AT
};

/* The first of these that stands in a line, in any case, tells the kind. */
static const struct {
    const char *mark;
    const char *kind;
    gboolean may_be_title; /* above taps, so it counts only in a text without any */
} marks[] = {
    {"git-lfs.github.com/spec", "a Git LFS pointer; fetch the file itself with git lfs pull",
     FALSE},
    {"<!doctype html", "a web page; download the file itself", FALSE},
    {"<html", "a web page; download the file itself", FALSE},
    {"<equalizationeffect", "an Audacity equaliser curve" AS_APO, FALSE},
    {"filtercurve:", "an Audacity equaliser curve" AS_APO, FALSE},
    {"<?xml", "an XML document, such as a plugin's preset" AS_APO, FALSE},
    {"\"plugins_order\"", "an EasyEffects preset; name its impulse response file", FALSE},
    {"filter.graph", "a PipeWire filter chain; name the files that it names", FALSE},
    {"libpipewire-module", "a PipeWire configuration; name the files that it names", FALSE},
    {"bcinfile", "a DRC configuration; run drc, and name the filter that it writes", FALSE},
    {"sr_44100:", "a ViPER DDC file of biquads" AS_APO, FALSE},
    {"rephase settings", "a rePhase project; generate its impulse response", FALSE},
    {"enabled control type", "a table of REW's filters; export its filter settings as text", FALSE},
    {"enabled\tcontrol\ttype", "a table of REW's filters; export its filter settings as text",
     FALSE},
    {"fc (hz)", "a table of filters" AS_APO, TRUE},
    {"preamp:", LIKE_APO, TRUE},
    {"include:", LIKE_APO, TRUE},
    {" fc ", LIKE_APO, TRUE},
    {".cfg", "like a list of Convolver configurations; name one of them, or their folder", TRUE},
};

static gboolean probe_foreign(const FirInput *input, FirIrFormat encoding G_GNUC_UNUSED,
                              FirFileInfo *info G_GNUC_UNUSED, GError **error)
{
    for (size_t i = 0; i < G_N_ELEMENTS(headers); i++)
        if (headers[i].offset + headers[i].size <= input->head_size &&
            memcmp(input->head + headers[i].offset, headers[i].signature, headers[i].size) == 0)
            return fir_set_error(error, "this is %s", headers[i].kind);
    return FALSE;
}

const FirFileFormat fir_foreign_format = {.probe = probe_foreign};

static const char *kind_of_line(const char *line, gboolean has_no_taps)
{
    g_autofree char *start = g_strndup(line, MIN(strlen(line), 256));
    g_autofree char *lower = g_ascii_strdown(start, -1);

    for (size_t i = 0; i < G_N_ELEMENTS(marks); i++)
        if ((has_no_taps || !marks[i].may_be_title) && strstr(lower, marks[i].mark))
            return marks[i].kind;
    return NULL;
}

void fir_foreign_explain_text(const FirInput *input, GError **error)
{
    FirLines lines = fir_lines_begin(input);
    const char *kind = NULL;

    for (const char *line;
         !kind && lines.number < LINES_SEARCHED && (line = fir_lines_next(&lines));)
        kind = kind_of_line(line, g_str_has_prefix((*error)->message, "no taps"));
    fir_lines_end(&lines, TRUE, NULL);
    if (kind) {
        g_clear_error(error);
        fir_set_error(error, "no taps: this is %s", kind);
    } else if (fir_text_likeness(input) < FIR_PLAINLY_TEXT &&
               !g_utf8_validate((const char *)input->head, (gssize)input->head_size, NULL)) {
        g_prefix_error(error, "read as text (samples without a header need ir-format), ");
    }
}
