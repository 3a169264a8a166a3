/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* Which of a file's tags still hold once it has been filtered. */
#pragma once

#include <gst/gst.h>

/* Leaves out loudness figures, such as ReplayGain, and what describes the old encoding. */
GstTagList *fir_tags_that_hold(const GstTagList *tags);
