/* SPDX-License-Identifier: LGPL-2.1-or-later */
#include "tests/soak/library.h"

#include <errno.h>
#include <glib/gstdio.h>
#include <math.h>
#ifdef HAVE_ZIP
#include <zip.h>
#endif

#include "tests/bench/samples.h"
#include "tests/soak/soak.h"

#define CAMILLADSP_DEVICES                                                                         \
    "devices:\n"                                                                                   \
    "  samplerate: " G_STRINGIFY(                                                                  \
        BENCH_RATE) "\n"                                                                           \
                    "  capture: {type: Stdin, channels: 2, format: S32LE}\n"                       \
                    "  playback: {type: Stdout, channels: 2, format: S32LE}\n"

static const char *add(SoakLibrary *library, const char *name, const BenchWork *work)
{
    SoakFile file = {soak_path(name), work};
    g_array_append_val(library->files, file);
    return file.name;
}

static const char *add_refused(SoakLibrary *library, const char *ending)
{
    g_autofree char *name = g_strconcat(SOAK_REFUSED, ending, NULL);
    g_ptr_array_add(library->refused, (void *)soak_path(name));
    return soak_path(name);
}

static void write_sound(const char *path, const BenchWork *work, int rate)
{
    g_autofree char *written = bench_work_write(work, rate);
    g_assert_no_errno(g_rename(written, path));
}

static void write_raw(const char *path, const BenchWork *work, unsigned filter)
{
    size_t taps = work->shape.taps;
    bench_sample_write_bytes(path, work->filters + filter * taps, taps * sizeof(float));
}

static void add_sounds(SoakLibrary *library)
{
    write_sound(add(library, "ir.wav", library->stereo), library->stereo, BENCH_RATE);

    g_assert_no_errno(g_mkdir(add(library, "rates", library->stereo), 0700));
    write_sound(soak_path("rates/a.wav"), library->stereo, BENCH_RATE);
    write_sound(add(library, "rates/b.wav", NULL), library->stereo, 44100);

    g_autoptr(BenchWork) hesuvi = bench_work_new((BenchShape){.taps = 512, .inputs = 7});
    write_sound(add(library, "hesuvi.wav", NULL), hesuvi, BENCH_RATE);

    g_autofree char *uri = g_filename_to_uri(library->true_stereo->file, NULL, NULL);
    SoakFile file = {g_intern_string(uri), library->true_stereo};
    g_array_append_val(library->files, file);
}

static void add_raw_files(SoakLibrary *library)
{
    write_raw(soak_path("left-48k.f32"), library->stereo, 0);
    write_raw(soak_path("right-48k.f32"), library->stereo, 1);

    g_assert_no_errno(g_mkdir(add(library, "channels", library->stereo), 0700));
    write_raw(soak_path("channels/L.pcm"), library->stereo, 0);
    write_raw(soak_path("channels/R.pcm"), library->stereo, 1);

    /* Only its decay tells how it is encoded. */
    float decay[4096];
    for (size_t k = 0; k < G_N_ELEMENTS(decay); k++)
        decay[k] = library->stereo->filters[k] * 10 * expf((float)k / -300);
    bench_sample_write_bytes(add(library, "unknown.raw", NULL), decay, sizeof decay);
}

static void add_texts(SoakLibrary *library)
{
    const BenchWork *stereo = library->stereo, *mono = library->mono;
    bench_sample_write_taps(add(library, "ir.txt", stereo), stereo, 2);

    g_autoptr(GString) timed = g_string_new("time,left,right\n");
    g_autoptr(GString) audacity = g_string_new(
        "Sample Rate: " G_STRINGIFY(BENCH_RATE) " Hz.\n"
                                                "Left and right channels on alternate lines.\n");
    for (size_t k = 0; k < stereo->shape.taps; k++) {
        float left = stereo->filters[k], right = stereo->filters[stereo->shape.taps + k];
        g_string_append_printf(timed, "%.12g,%.9e,%.9e\n", (double)k / BENCH_RATE, left, right);
        g_string_append_printf(audacity, "%.9e\r\n%.9e\r\n", left, right);
    }
    bench_sample_write(add(library, "timed.csv", stereo), "%s", timed->str);
    bench_sample_write(add(library, "audacity.txt", stereo), "%s", audacity->str);

    g_autoptr(GString) coe = g_string_new("Radix = 10;\nCoefData = ");
    for (size_t k = 0; k < mono->shape.taps; k++)
        g_string_append_printf(coe, "%.9e%c\n", mono->filters[k],
                               k + 1 < mono->shape.taps ? ',' : ';');
    bench_sample_write(add(library, "xilinx.coe", mono), "%s", coe->str);

    bench_sample_write(add_refused(library, "-curve.txt"), "20 0\n20000 -6\n");
    bench_sample_write(add_refused(library, ".coe"), "Radix = 10;\nCoefData = 1, 2, x;\n");
}

static void add_convolver_configurations(SoakLibrary *library)
{
    bench_sample_write(add(library, "convolver.cfg", library->stereo),
                       "%d 2 2 3\n0 0\n0 0\nir.wav\n0\n0.0\n0.0\nir.wav\n1\n1.0\n1.0\n",
                       BENCH_RATE);
    bench_sample_write(add(library, "jconvolver.conf", NULL),
                       "/convolver/new 2 2 256 %zu\n"
                       "/impulse/read 1 1 1 0 0 0 1 ir.wav\n"
                       "/impulse/hilbert 2 2 1 256 512\n",
                       library->stereo->shape.taps);
}

static void add_equalizer_apo(SoakLibrary *library)
{
    bench_sample_write(soak_path("included.txt"), "Convolution: ir.wav\n");
    bench_sample_write(add(library, "apo.txt", library->stereo),
                       "Preamp: -6 dB\nInclude: included.txt\nPreamp: 6 dB\n");
    bench_sample_write_equaliser(add(library, "parametric.txt", NULL));
    bench_sample_write(add(library, "graphic.txt", NULL),
                       "GraphicEQ: 20 -3; 200 0; 2000 -6; 20000 -1\nCopy: L=0.5*L+0.5*R\n"
                       "Channel: R\nDelay: 1 ms\n");
    bench_sample_write(add_refused(library, "-apo.txt"),
                       "Include: included.txt\nVSTPlugin: Library a.dll\n");
}

static void add_brutefir(SoakLibrary *library)
{
    bench_sample_write(
        add(library, "brutefir.conf", library->stereo),
        "sampling_rate: %d;\nfilter_length: 4096,4;\n"
        "coeff \"l\" { filename: \"channels/L.pcm\"; format: \"FLOAT_LE\"; };\n"
        "coeff \"r\" { filename: \"channels/R.pcm\"; format: \"FLOAT_LE\"; };\n"
        "input \"il\", \"ir\" { device: \"jack\" {}; sample: \"AUTO\"; channels: 2; };\n"
        "output \"ol\", \"or\" { device: \"jack\" {}; sample: \"AUTO\"; channels: 2; };\n"
        "filter \"l\" { from_inputs: \"il\"; to_outputs: \"ol\"; coeff: \"l\"; };\n"
        "filter \"r\" { from_inputs: \"ir\"/-6; to_outputs: \"or\"/6; coeff: \"r\"; };\n",
        BENCH_RATE);
}

#ifdef HAVE_YAML
static void add_camilladsp(SoakLibrary *library)
{
    bench_sample_write(
        add(library, "camilladsp.yml", library->stereo), CAMILLADSP_DEVICES
        "filters:\n"
        "  left: {type: Conv, parameters: {type: Wav, filename: ir.wav, channel: 0}}\n"
        "  right: {type: Conv, parameters: {type: Wav, filename: ir.wav, channel: 1}}\n"
        "pipeline:\n"
        "  - {type: Filter, channels: [0], names: [left]}\n"
        "  - {type: Filter, channels: [1], names: [right]}\n");
    bench_sample_write(
        add(library, "biquads.yml", NULL), CAMILLADSP_DEVICES
        "filters:\n"
        "  low: {type: BiquadCombo, parameters: {type: LinkwitzRileyLowpass, freq: 900, order: "
        "4}}\n"
        "  dip: {type: Biquad, parameters: {type: Peaking, freq: 300, gain: -4, q: 1}}\n"
        "mixers:\n"
        "  swap:\n"
        "    channels: {in: 2, out: 2}\n"
        "    mapping:\n"
        "      - {dest: 0, sources: [{channel: 1, gain: -3}]}\n"
        "      - {dest: 1, sources: [{channel: 0, gain: 0}]}\n"
        "pipeline:\n"
        "  - {type: Mixer, name: swap}\n"
        "  - {type: Filter, channels: [0, 1], names: [low, dip]}\n");
}
#endif

#ifdef HAVE_ZIP
static void write_archive(const char *path, const char *first, const char *second)
{
    const char *const members[] = {first, second};
    zip_t *archive = zip_open(path, ZIP_CREATE, NULL);
    g_assert_nonnull(archive);
    for (size_t i = 0; i < G_N_ELEMENTS(members); i++) {
        zip_source_t *source = zip_source_file(archive, soak_path(members[i]), 0, -1);
        g_assert_true(source && zip_file_add(archive, members[i], source, 0) >= 0);
    }
    g_assert_true(zip_close(archive) == 0);
}
#endif

void soak_library_init(SoakLibrary *library)
{
    *library = (SoakLibrary){
        .mono = bench_work_new((BenchShape){.taps = 200, .inputs = 2, .routing = BENCH_SHARED}),
        .stereo = bench_work_new((BenchShape){.taps = 12000, .inputs = 2}),
        .true_stereo = bench_work_new(
            (BenchShape){.taps = 3000, .inputs = 2, .outputs = 2, .routing = BENCH_MATRIX}),
        .files = g_array_new(FALSE, FALSE, sizeof(SoakFile)),
        .refused = g_ptr_array_new(),
    };
    add_sounds(library);
    add_raw_files(library);
    add_texts(library);
    add_convolver_configurations(library);
    add_equalizer_apo(library);
    add_brutefir(library);
#ifdef HAVE_YAML
    add_camilladsp(library);
#endif
#ifdef HAVE_ZIP
    write_archive(add(library, "roon.zip", library->stereo), "convolver.cfg", "ir.wav");
    write_archive(add_refused(library, ".zip"), "rates/a.wav", "hesuvi.wav");
#endif
#ifdef HAVE_SOFA
    bench_sample_write_sofa(add(library, "head.sofa", NULL), 72);
#endif

    /* A build without the library refuses these too. */
    bench_sample_write(add_refused(library, ".yml"), CAMILLADSP_DEVICES
                       "pipeline:\n  - {type: Filter, channels: [0], names: [absent]}\n");
    bench_sample_write(add_refused(library, ".sofa"), "\x89HDF\r\n\x1a\n");
    add_refused(library, "-absent.wav");
}

void soak_library_clear(SoakLibrary *library)
{
    bench_work_free(library->mono);
    bench_work_free(library->stereo);
    bench_work_free(library->true_stereo);
    g_array_unref(library->files);
    g_ptr_array_unref(library->refused);
}
