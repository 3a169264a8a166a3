/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* A YAML document as a tree, read with libyaml. An alias is the same node again, so none is ever
 * expanded. The getters keep the first fault in the document's `error`, with its line, and from
 * then on return their defaults: the caller reads on and checks once. All take a NULL node. */
#pragma once

#include <glib.h>

#define FIR_YAML_MAX_DEPTH 32
#define FIR_YAML_MAX_NODES (1 << 20) /* an alias counts as one */
#define FIR_YAML_MAX_READS (1 << 22) /* items of lists, as often as aliases repeat them */

typedef struct FirYamlNode FirYamlNode;

typedef struct {
    const FirYamlNode *root;
    GError *error;

    GPtrArray *nodes;
    GStringChunk *texts;
    gsize reads;
} FirYaml;

/* `text` is UTF-8. NULL on failure. */
FirYaml *fir_yaml_parse(const char *text, GError **error);
void fir_yaml_free(FirYaml *yaml);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(FirYaml, fir_yaml_free)

size_t fir_yaml_line(const FirYamlNode *node);

/* Both keep a fault of the caller's own. The second takes `error`, which may be NULL. */
void fir_yaml_fail(FirYaml *yaml, const FirYamlNode *node, const char *format, ...)
    G_GNUC_PRINTF(3, 4);
void fir_yaml_take_error(FirYaml *yaml, const FirYamlNode *node, GError *error);

/* The value of `key` in a mapping, or NULL if it is absent or null. For the second that is a fault.
 */
const FirYamlNode *fir_yaml_find(FirYaml *yaml, const FirYamlNode *mapping, const char *key);
const FirYamlNode *fir_yaml_need(FirYaml *yaml, const FirYamlNode *mapping, const char *key);

/* Fails if the mapping gives a value to a key that nobody has looked for. */
void fir_yaml_check_keys(FirYaml *yaml, const FirYamlNode *mapping);

/* The item of a list, or NULL past its end. */
const FirYamlNode *fir_yaml_item(FirYaml *yaml, const FirYamlNode *list, guint index);

/* The defaults are "", FALSE, 0 and `least`. A real number is at most 2^31. */
const char *fir_yaml_text(FirYaml *yaml, const FirYamlNode *node);
gboolean fir_yaml_flag(FirYaml *yaml, const FirYamlNode *node);
double fir_yaml_real(FirYaml *yaml, const FirYamlNode *node);
guint fir_yaml_whole(FirYaml *yaml, const FirYamlNode *node, guint least, guint most);
