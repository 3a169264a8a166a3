/* SPDX-License-Identifier: LGPL-2.1-or-later */
#include "gst/convolve/preset.h"

/* GStreamer's presets leave out a NULL string, and cannot read back one that they had to escape,
 * such as a name with a space. Such a source is also kept under this tag: the property's name, then
 * each file name with percent escapes, separated by spaces. */
#define FILES_TAG "files"

static FirStoreGetter store_of;
static GstPresetInterface defaults;

/* The base classes' properties are no part of a sound. */
static char **get_property_names(GstPreset *preset)
{
    guint count;
    g_autofree GParamSpec **specs =
        g_object_class_list_properties(G_OBJECT_GET_CLASS(preset), &count);
    char **names = g_new0(char *, count + 1), **next = names;

    for (guint i = 0; i < count; i++) {
        if (specs[i]->owner_type == G_OBJECT_TYPE(preset) && specs[i]->flags & G_PARAM_WRITABLE)
            *next++ = g_strdup(specs[i]->name);
    }
    return names;
}

/* The value of FILES_TAG, or NULL if the properties alone will do. */
static char *encode_files(const FirSource *source)
{
    GString *text = g_string_new(source->listed ? "ir-files" : "ir");
    gboolean needed = !source->files && !source->kernel;

    for (char **file = source->files; file && *file; file++) {
        needed |= (*file)[strspn(*file, G_CSET_a_2_z G_CSET_A_2_Z G_CSET_DIGITS "/._-")] != '\0';
        g_string_append_uri_escaped(g_string_append_c(text, ' '), *file, "/", FALSE);
    }
    return g_string_free(text, !needed);
}

static void restore_files(GObject *element, const char *text)
{
    g_auto(GStrv) words = g_strsplit(text, " ", 0);
    g_auto(GValue) files = G_VALUE_INIT;

    g_value_init(&files, GST_TYPE_ARRAY);
    for (guint i = 1; i < g_strv_length(words); i++) {
        GValue file = G_VALUE_INIT;

        g_value_take_string(g_value_init(&file, G_TYPE_STRING),
                            g_uri_unescape_string(words[i], NULL));
        gst_value_array_append_and_take_value(&files, &file);
    }
    if (gst_value_array_get_size(&files) == 0)
        g_object_set(element, "ir", "", NULL);
    else if (g_str_equal(words[0], "ir"))
        g_object_set_property(element, "ir", gst_value_array_get_value(&files, 0));
    else
        g_object_set_property(element, "ir-files", &files);
}

static gboolean save_preset(GstPreset *preset, const char *name)
{
    FirSource source = fir_property_store_source(store_of(preset));
    g_autofree char *files = encode_files(&source);

    fir_source_clear(&source);
    if (!defaults.save_preset(preset, name))
        return FALSE;
    return gst_preset_set_meta(preset, name, FILES_TAG, files);
}

/* The default sets the properties one by one. They must count as one call, or the filter would be
 * loaded with the old preset's options, and cleared again by the two sources that are empty. */
static gboolean load_preset(GstPreset *preset, const char *name)
{
    g_autofree char *files = NULL;

    g_object_freeze_notify(G_OBJECT(preset));
    fir_property_store_begin_restoring(store_of(preset));

    gboolean loaded = defaults.load_preset(preset, name);

    if (loaded && gst_preset_get_meta(preset, name, FILES_TAG, &files) && files)
        restore_files(G_OBJECT(preset), files);
    fir_property_store_end_restoring(store_of(preset));
    g_object_thaw_notify(G_OBJECT(preset));
    return loaded;
}

void fir_preset_interface_init(GstPresetInterface *interface, FirStoreGetter get_store)
{
    store_of = get_store;
    defaults = *interface;
    interface->get_property_names = get_property_names;
    interface->save_preset = save_preset;
    interface->load_preset = load_preset;
}
