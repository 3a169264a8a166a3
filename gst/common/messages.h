/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* Puts a GError on an element's bus, with its domain, code and text as they are. */
#pragma once

#include "gst/ir/ir.h"

/* Both take the error. Call them with no lock held. */
void fir_post_error(GstElement *element, GError *error);
void fir_post_warning(GstElement *element, GError *error);

/* Posts what was odd about the files of `ir`, if anything was. Takes NULL too. */
void fir_post_ir_warning(GstElement *element, const FirIr *ir);
