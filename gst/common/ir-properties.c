/* SPDX-License-Identifier: LGPL-2.1-or-later */
#include "gst/common/ir-properties.h"

#include <math.h>

#define FLAGS (G_PARAM_READWRITE | G_PARAM_STATIC_STRINGS)

GParamSpec *fir_source_ir_spec(const char *blurb, GParamFlags flags)
{
    return g_param_spec_string("ir", "Impulse response", blurb, NULL, FLAGS | flags);
}

/* GStreamer's arrays replace an element of another type, an integer too, by the default, and
 * GObject ignores a value that fails validation, so the audio would pass unfiltered. This kind of
 * array lets everything through to the loader, which refuses a bad tap with an error on the bus. */
static void kernel_spec_class_init(gpointer class, G_GNUC_UNUSED gpointer data)
{
    G_PARAM_SPEC_CLASS(class)->value_validate = NULL;
}

static GType kernel_spec_type(void)
{
    static gsize type;

    if (g_once_init_enter(&type)) {
        GTypeQuery parent;

        g_type_query(GST_TYPE_PARAM_ARRAY_LIST, &parent);
        g_once_init_leave(&type, g_type_register_static_simple(
                                     parent.type, "GstFirKernelParam", parent.class_size,
                                     kernel_spec_class_init, parent.instance_size, NULL, 0));
    }
    return type;
}

GParamSpec *fir_source_kernel_spec(const char *blurb, GParamFlags flags)
{
    GstParamSpecArray *kernel =
        g_param_spec_internal(kernel_spec_type(), "kernel", "Kernel", blurb, FLAGS | flags);

    kernel->element_spec = g_param_spec_ref_sink(g_param_spec_double(
        "tap", "Tap", "One tap of the filter", -G_MAXDOUBLE, G_MAXDOUBLE, 0, FLAGS));
    return G_PARAM_SPEC(kernel);
}

void fir_source_clear(FirSource *source)
{
    g_clear_pointer(&source->files, g_strfreev);
    g_clear_pointer(&source->kernel, g_bytes_unref);
    source->listed = FALSE;
}

gboolean fir_source_is_bystander(const FirSource *source, FirSourceKind kind, const GValue *value)
{
    const FirSourceKind holder = source->kernel   ? FIR_SOURCE_KERNEL
                                 : source->listed ? FIR_SOURCE_IR_FILES
                                 : source->files  ? FIR_SOURCE_IR
                                                  : FIR_SOURCE_NONE;

    return kind != holder && (kind == FIR_SOURCE_IR ? !g_value_get_string(value)
                                                    : gst_value_array_get_size(value) == 0);
}

void fir_source_set_ir(FirSource *source, const GValue *value)
{
    const char *file = g_value_get_string(value);

    fir_source_clear(source);
    if (file && *file) {
        source->files = g_new0(char *, 2);
        source->files[0] = g_strdup(file);
    }
}

void fir_source_set_ir_files(FirSource *source, const GValue *value)
{
    guint count = gst_value_array_get_size(value);

    fir_source_clear(source);
    if (count == 0)
        return;
    source->listed = TRUE;
    source->files = g_new0(char *, count + 1);
    for (guint i = 0; i < count; i++) {
        const char *file = g_value_get_string(gst_value_array_get_value(value, i));

        source->files[i] = g_strdup(file ? file : "");
    }
}

/* NaN for what is no number. */
static double tap_of(const GValue *value)
{
    GValue tap = G_VALUE_INIT;

    g_value_init(&tap, G_TYPE_DOUBLE);
    return g_value_transform(value, &tap) ? g_value_get_double(&tap) : NAN;
}

void fir_source_set_kernel(FirSource *source, const GValue *value)
{
    guint count = gst_value_array_get_size(value);

    fir_source_clear(source);
    if (count == 0)
        return;

    double *taps = g_new(double, count);

    for (guint i = 0; i < count; i++)
        taps[i] = tap_of(gst_value_array_get_value(value, i));
    source->kernel = g_bytes_new_take(taps, count * sizeof *taps);
}

static const double *kernel_taps(const FirSource *source, size_t *count)
{
    gsize size = 0;
    const double *taps = source->kernel ? g_bytes_get_data(source->kernel, &size) : NULL;

    *count = size / sizeof *taps;
    return taps;
}

void fir_source_get_ir(const FirSource *source, GValue *value)
{
    g_value_set_string(value, source->files && !source->listed ? source->files[0] : NULL);
}

void fir_source_get_ir_files(const FirSource *source, GValue *value)
{
    for (size_t i = 0; source->listed && source->files[i]; i++) {
        GValue file = G_VALUE_INIT;

        g_value_set_string(g_value_init(&file, G_TYPE_STRING), source->files[i]);
        gst_value_array_append_and_take_value(value, &file);
    }
}

void fir_source_get_kernel(const FirSource *source, GValue *value)
{
    size_t count;
    const double *taps = kernel_taps(source, &count);

    for (size_t i = 0; i < count; i++) {
        GValue tap = G_VALUE_INIT;

        g_value_set_double(g_value_init(&tap, G_TYPE_DOUBLE), taps[i]);
        gst_value_array_append_and_take_value(value, &tap);
    }
}

FirSource fir_source_copy(const FirSource *source)
{
    FirSource copy = *source;

    copy.files = g_strdupv(source->files);
    if (copy.kernel)
        g_bytes_ref(copy.kernel);
    return copy;
}

gboolean fir_source_load(const FirSource *source, FirIr **ir, GError **error)
{
    FirIrRequest request = source->options;

    *ir = NULL;
    if (!source->files && !source->kernel)
        return TRUE;
    request.files = (const char *const *)source->files;
    request.kernel = kernel_taps(source, &request.kernel_length);
    *ir = fir_ir_load(&request, error);
    return *ir != NULL;
}
