/* SPDX-License-Identifier: LGPL-2.1-or-later */
#include "gst/ir/set.h"

#include <string.h>

#include "gst/ir/channel-names.h"
#include "gst/ir/io/name-rate.h"
#include "gst/ir/io/path.h"
#include "gst/ir/io/tree.h"
#include "gst/ir/model/error.h"
#include "gst/ir/model/log.h"

#define MAX_CONFIGS 32     /* more are a collection, and are not read to find that out */
#define MAX_CANDIDATES 160 /* files: 7.1 at every common rate fits */
#define MAX_LISTED 12
#define SEVERAL "it holds several filters"

/* A set's filter is made of the files of the highest kind that it has. */
typedef enum {
    IGNORED,
    RAW,
    SOFA,
    SOUND,
    CONFIG,
} Kind;

typedef struct {
    FirLoad *load;
    const char *path;
    Kind kind;
    GArray *candidates; /* FirEntry */
} Set;

static FirEntry *candidate(const Set *set, guint index)
{
    return &g_array_index(set->candidates, FirEntry, index);
}

static const char *name_in_set(const Set *set, const FirEntry *entry)
{
    const char *name = entry->path + strlen(set->path);

    return name + strspn(name, "/" G_DIR_SEPARATOR_S);
}

/* Instructions may quote a configuration. */
static gboolean is_document(const char *path)
{
    g_autofree char *name = g_path_get_basename(path);

    return g_ascii_strncasecmp(name, "readme", strlen("readme")) == 0 ||
           fir_path_has_ending(path, " .md .rst .htm .html .log .bak ") ||
           g_str_has_suffix(path, "~");
}

static Kind kind_of(const FirLoad *load, const FirInput *input)
{
    const FirConfigFormat *config = NULL;
    g_autoptr(GError) damage = NULL;
    FirFileInfo info;

    if (input->size == 0)
        return fir_path_has_ending(input->path, " .wav .flac ") ? SOUND : IGNORED;
    if (fir_entry_find_config(load, input, &config, NULL) && config)
        return CONFIG;
    if (fir_sofa_format.probe(input, load->format, &info, NULL))
        return fir_path_has_ending(input->path, " .mat .h5 .hdf5 ") ? IGNORED : SOFA;
    fir_foreign_format.probe(input, load->format, &info, &damage);
    if (damage)
        return IGNORED;
    /* A damaged sound file counts, or another would be played in its place. */
    if (fir_sndfile_format.probe(input, FIR_IR_FORMAT_F32LE, &info, &damage) || damage ||
        fir_path_has_ending(input->path, " .wav .irs .flac .aif .aiff .mp3 "))
        return SOUND;
    return fir_path_has_ending(input->path, " .pcm .bin .f32 .dbl .f64 .raw ") ? RAW : IGNORED;
}

static gboolean consider(Set *set, const char *name, GError **error)
{
    g_autofree char *path = g_build_filename(set->path, name, NULL);
    guint sources = set->load->sources->len;
    FirInput input;

    if (is_document(path))
        return TRUE;
    if (!fir_input_open(&input, set->load, path, error))
        return fir_blame_file(error, path);

    Kind kind = kind_of(set->load, &input);

    if (!fir_input_finish(&input, TRUE, error))
        return fir_blame_file(error, path);
    /* A change to a file that is ignored is no reason to load again. */
    if (kind == IGNORED)
        g_array_set_size(set->load->sources, sources);
    if (kind > set->kind) {
        set->kind = kind;
        g_array_set_size(set->candidates, 0);
    }
    if (kind == set->kind && kind != IGNORED)
        fir_entries_add(set->candidates, path);
    return TRUE;
}

static gboolean find_candidates(Set *set, GError **error)
{
    g_autoptr(GPtrArray) names = fir_tree_list_files(set->load, set->path, error);

    if (!names)
        return fir_blame_file(error, set->path);
    for (guint i = 0; i < names->len; i++)
        if (!consider(set, names->pdata[i], error))
            return FALSE;
    if (set->candidates->len > 0)
        return TRUE;
    if (g_ptr_array_find_with_equal_func(names, "[Content_Types].xml", g_str_equal, NULL) ||
        g_ptr_array_find_with_equal_func(names, "META-INF/manifest.xml", g_str_equal, NULL))
        fir_set_error(error, "this is a workbook or another document; save the sheet as CSV");
    else if (fir_path_has_ending(set->path, " .npz "))
        fir_set_error(error, "this is a NumPy .npz file; write the taps with numpy.savetxt()");
    else
        fir_set_error(error,
                      "this %s holds no filter: no configuration, sound file, SOFA file or file of "
                      "raw samples; a text file of taps must be named itself",
                      g_file_test(set->path, G_FILE_TEST_IS_DIR) ? "directory" : "ZIP archive");
    return fir_blame_file(error, set->path);
}

/* Returns FALSE. */
static gboolean set_ambiguous_error(const Set *set, const char *cause, GError **error)
{
    g_autoptr(GString) list = g_string_new(NULL);

    for (guint i = 0; i < MIN(set->candidates->len, MAX_LISTED); i++) {
        g_autofree char *name = g_filename_display_name(name_in_set(set, candidate(set, i)));

        g_string_append_printf(list, "%s\"%s\"", i ? ", " : "", name);
    }
    if (set->candidates->len > MAX_LISTED)
        g_string_append_printf(list, " and %u more", set->candidates->len - MAX_LISTED);
    fir_set_error(error, "%s: %s; to choose, add the name of a file or a folder to the path", cause,
                  list->str);
    return fir_blame_file(error, set->path);
}

/* Loads each configuration, and drops those that another includes. One that fails stays, without a
 * response. */
static void drop_included(Set *set)
{
    FirLoad *load = set->load;
    g_autoptr(GHashTable) included = g_hash_table_new_full(g_str_hash, g_str_equal, g_free, NULL);

    for (guint i = 0; i < set->candidates->len; i++) {
        g_autofree char *own = g_canonicalize_filename(candidate(set, i)->path, NULL);
        GHashTableIter opened;
        gpointer path;

        g_hash_table_remove_all(load->opened);
        fir_entry_load(load, candidate(set, i), NULL);
        g_hash_table_remove(load->opened, own);
        for (g_hash_table_iter_init(&opened, load->opened);
             g_hash_table_iter_next(&opened, &path, NULL);)
            g_hash_table_add(included, g_strdup(path));
    }
    /* One always stays, so that a circle of includes gets its error. */
    for (guint i = set->candidates->len; i-- > 0 && set->candidates->len > 1;) {
        g_autofree char *path = g_canonicalize_filename(candidate(set, i)->path, NULL);

        if (g_hash_table_contains(included, path))
            g_array_remove_index(set->candidates, i);
    }
}

/* 0 if it serves any rate, or if that is not known yet. */
static int rate_of(const FirEntry *entry)
{
    int stated = entry->response ? entry->response->rate : entry->info.rate;

    return stated ? stated : entry->rate;
}

/* Files that state no rate are alternatives if their names state different ones. */
static void take_rates_from_names(const Set *set)
{
    gboolean differ = FALSE;

    for (guint i = 0; i < set->candidates->len; i++) {
        candidate(set, i)->rate = fir_name_rate(candidate(set, i)->path);
        differ |= candidate(set, i)->rate != candidate(set, 0)->rate;
    }
    for (guint i = 0; !differ && i < set->candidates->len; i++)
        candidate(set, i)->rate = 0;
}

static int compare_rates(gconstpointer first, gconstpointer second)
{
    return (rate_of(first) > rate_of(second)) - (rate_of(first) < rate_of(second));
}

/* Puts the `count` files of one rate from `first` on in the order of their channels. */
static gboolean order_channels(const Set *set, guint first, guint count)
{
    const char *names[FIR_MAX_NAMED_CHANNELS] = {NULL};
    FirEntry entries[FIR_MAX_NAMED_CHANNELS];
    unsigned order[FIR_MAX_NAMED_CHANNELS];

    if (set->kind == CONFIG || set->kind == SOFA || count > FIR_MAX_NAMED_CHANNELS)
        return FALSE;
    for (guint i = 0; i < count; i++) {
        entries[i] = *candidate(set, first + i);
        names[i] = name_in_set(set, &entries[i]);
        /* Two stereo files, for the left and the right input, are true stereo. */
        if (entries[i].info.channels != entries[0].info.channels ||
            entries[i].info.channels > (count == 2 ? 2 : 1))
            return FALSE;
    }
    if (!fir_order_by_channel(names, count, order))
        return FALSE;
    for (guint i = 0; i < count; i++)
        *candidate(set, first + i) = entries[order[i]];
    return TRUE;
}

static gboolean are_sides(const Set *set, guint first, guint second)
{
    const char *names[] = {name_in_set(set, candidate(set, first)),
                           name_in_set(set, candidate(set, second))};
    unsigned order[FIR_MAX_NAMED_CHANNELS];

    return fir_order_by_channel(names, G_N_ELEMENTS(names), order);
}

/* Sorts the candidates by rate and channel. Returns why they are no single filter, or NULL. */
static const char *arrange(const Set *set)
{
    guint total = set->candidates->len, last_count = 0;
    guint64 last_channels = 0;

    g_array_sort(set->candidates, compare_rates);
    for (guint first = 0, count; first < total; first += count) {
        int rate = rate_of(candidate(set, first));
        guint64 channels = 0;

        for (count = 0; first + count < total && rate_of(candidate(set, first + count)) == rate;)
            channels += candidate(set, first + count++)->info.channels;
        if (count > 1 ? !order_channels(set, first, count) : rate == 0 && total > 1)
            return SEVERAL;
        if (rate == 0 && count < total)
            return "only some of its files have a rate";
        if (first > 0 && (count == last_count ? count == 1 && are_sides(set, first - 1, first)
                                              : channels != last_channels))
            return "a channel is missing at one of its rates";
        last_count = count;
        last_channels = channels;
    }
    return NULL;
}

/* Only a loaded configuration tells its rate. A fault in one is reported as itself, unless the
 * others show that the set is a collection. */
static gboolean load_configs(Set *set, GError **error)
{
    g_autoptr(GHashTable) rates = g_hash_table_new(NULL, NULL);
    FirEntry *failed = NULL;

    drop_included(set);
    for (guint i = 0; i < set->candidates->len; i++) {
        FirEntry *entry = candidate(set, i);

        if (!entry->response)
            failed = failed ? failed : entry;
        else if (!g_hash_table_add(rates, GINT_TO_POINTER(rate_of(entry))))
            return set_ambiguous_error(set, SEVERAL, error);
    }
    return !failed || fir_entry_load(set->load, failed, error);
}

static gboolean probe_candidates(Set *set, GError **error)
{
    if (set->candidates->len > (set->kind == CONFIG ? MAX_CONFIGS
                                : set->kind == SOFA ? 1
                                                    : MAX_CANDIDATES))
        return set_ambiguous_error(set, SEVERAL, error);
    for (guint i = 0; i < set->candidates->len; i++)
        if (!fir_entry_probe(set->load, candidate(set, i), error))
            return FALSE;
    take_rates_from_names(set);
    return set->kind != CONFIG || set->candidates->len == 1 || load_configs(set, error);
}

gboolean fir_set_probe(FirLoad *load, const char *path, GArray *entries, GError **error)
{
    g_autoptr(GArray) candidates = fir_entries_new();
    Set set = {load, path, IGNORED, candidates};

    if (!find_candidates(&set, error) || !probe_candidates(&set, error))
        return FALSE;

    const char *fault = arrange(&set);

    if (fault)
        return set_ambiguous_error(&set, fault, error);
    GST_INFO("%s is a set, whose filter is in %u files", path, candidates->len);
    g_array_append_vals(entries, candidates->data, candidates->len);
    g_array_set_clear_func(candidates, NULL);
    return TRUE;
}
