/* SPDX-License-Identifier: LGPL-2.1-or-later */
#include "gst/tool/arguments.h"

#include <string.h>

#include "gst/tool/console.h"

#define NAME_CHARACTERS "abcdefghijklmnopqrstuvwxyz0123456789-_"

static GstElement *new_element(void)
{
    return gst_object_ref_sink(gst_element_factory_make("firconvolve", NULL));
}

/* The name in NAME=VALUE, or NULL for any other word. Release with g_free(). */
static char *name_of(const char *word)
{
    size_t length = strspn(word, NAME_CHARACTERS);

    if (!g_ascii_isalpha(word[0]) || word[length] != '=')
        return NULL;
    return g_strdelimit(g_strndup(word, length), "_", '-');
}

static GParamSpec *find_property(GstElement *element, const char *name)
{
    GParamSpec *spec = g_object_class_find_property(G_OBJECT_GET_CLASS(element), name);

    return spec && spec->owner_type == G_OBJECT_TYPE(element) && spec->flags & G_PARAM_WRITABLE
               ? spec
               : NULL;
}

static gboolean parse_value(GParamSpec *spec, const char *text, GValue *value)
{
    g_value_init(value, spec->value_type);
    if (G_VALUE_HOLDS_STRING(value)) {
        g_value_set_string(value, text); /* as it is: the shell has done the quoting */
        return TRUE;
    }
    /* GStreamer reads "" as 0, and -1 as the largest unsigned number. */
    if (!*text || (*text == '-' && (G_VALUE_HOLDS_UINT(value) || G_VALUE_HOLDS_UINT64(value))))
        return FALSE;
    return gst_value_deserialize_with_pspec(value, text, spec) &&
           (spec->flags & G_PARAM_LAX_VALIDATION || !g_param_value_validate(spec, value));
}

static char *list_choices(const GEnumClass *choices)
{
    GString *list = g_string_new("one of ");

    for (guint i = 0; i < choices->n_values; i++)
        g_string_append_printf(list, "%s%s", i ? ", " : "", choices->values[i].value_nick);
    return g_string_free(list, FALSE);
}

static char *describe_values(GParamSpec *spec)
{
    if (G_IS_PARAM_SPEC_ENUM(spec))
        return list_choices(G_PARAM_SPEC_ENUM(spec)->enum_class);
    if (G_IS_PARAM_SPEC_BOOLEAN(spec))
        return g_strdup("true or false");
    if (G_IS_PARAM_SPEC_DOUBLE(spec))
        return g_strdup_printf("a number from %g to %g", G_PARAM_SPEC_DOUBLE(spec)->minimum,
                               G_PARAM_SPEC_DOUBLE(spec)->maximum);
    if (GST_IS_PARAM_SPEC_ARRAY_LIST(spec))
        return g_strdup("a list such as '<a,b>', with double quotes around a name that has spaces");
    return g_strdup_printf("a whole number in its range (%s)", g_param_spec_get_blurb(spec));
}

static gboolean set_property(GstElement *element, const char *word, GError **error)
{
    g_autofree char *name = name_of(word);
    GParamSpec *spec = find_property(element, name);
    g_auto(GValue) value = G_VALUE_INIT;

    if (!spec)
        return fir_fail_usage(error, "there is no property '%s' to set", name);
    if (!parse_value(spec, strchr(word, '=') + 1, &value)) {
        g_autofree char *values = describe_values(spec);

        return fir_fail_usage(error, "%s: the value must be %s", word, values);
    }
    g_object_set_property(G_OBJECT(element), name, &value);
    return TRUE;
}

static gboolean is_property(GstElement *element, const char *word)
{
    g_autofree char *name = name_of(word);

    return name && (find_property(element, name) || !g_file_test(word, G_FILE_TEST_EXISTS));
}

gboolean fir_arguments_add_words(FirArguments *arguments, char **words, GError **error)
{
    g_autoptr(GstElement) element = new_element();
    gboolean only_files = FALSE;

    arguments->properties = g_ptr_array_new();
    arguments->files = g_ptr_array_new();
    for (; *words; words++) {
        if (!only_files && g_str_equal(*words, "--"))
            only_files = TRUE;
        else if (only_files || !is_property(element, *words))
            g_ptr_array_add(arguments->files, *words);
        else if (set_property(element, *words, error))
            g_ptr_array_add(arguments->properties, *words);
        else
            return FALSE;
    }
    return TRUE;
}

void fir_arguments_clear(FirArguments *arguments)
{
    g_clear_pointer(&arguments->format, g_free);
    g_clear_pointer(&arguments->properties, g_ptr_array_unref);
    g_clear_pointer(&arguments->files, g_ptr_array_unref);
}

gboolean fir_arguments_have_property(const FirArguments *arguments, const char *name)
{
    for (guint i = 0; i < arguments->properties->len; i++) {
        g_autofree char *given = name_of(arguments->properties->pdata[i]);

        if (g_str_equal(given, name))
            return TRUE;
    }
    return FALSE;
}

GstElement *fir_arguments_make_element(const FirArguments *arguments)
{
    GstElement *element = new_element();

    for (guint i = 0; i < arguments->properties->len; i++)
        set_property(element, arguments->properties->pdata[i], NULL);
    return element;
}
