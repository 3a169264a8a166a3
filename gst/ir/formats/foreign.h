/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* Files that people take for filters and that hold no taps which can be read: says what they are.
 */
#pragma once

#include "gst/ir/io/input.h"

/* For text in which no taps were found. If it is of a known kind, replaces `error` with one that
 * names the kind. */
void fir_foreign_explain_text(const FirInput *input, GError **error);
