/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* A source pad of firbank: its properties, and the impulse response that they name. Any thread may
 * call all of this. */
#pragma once

#include "gst/ir/ir.h"

#define GST_TYPE_FIR_BANK_PAD (gst_fir_bank_pad_get_type())
G_DECLARE_FINAL_TYPE(GstFirBankPad, gst_fir_bank_pad, GST, FIR_BANK_PAD, GstPad)

typedef struct {
    FirIr *ir;            /* referenced; NULL asks for a designed filter */
    const char *property; /* the one that named `ir` */
    double bandwidth;
    double frequency;
    double shift;
    guint decimation;
    gboolean iq;
    gboolean continuous;
    gboolean loading; /* another `ir` is being read */
} FirBankSettings;

FirBankSettings fir_bank_settings_copy(const FirBankSettings *settings);
void fir_bank_settings_clear(FirBankSettings *settings);

/* Reads the impulse response afresh. */
gboolean gst_fir_bank_pad_start(GstFirBankPad *pad, GError **error);
void gst_fir_bank_pad_stop(GstFirBankPad *pad);

/* TRUE once after a started pad has been given another impulse response. The caller then has
 * gst_fir_bank_pad_load() called. */
gboolean gst_fir_bank_pad_claim_load(GstFirBankPad *pad);

/* Reads files. If that fails, a pad that plays posts a warning and keeps what it has, and any other
 * keeps the error for gst_fir_bank_pad_settings(). */
void gst_fir_bank_pad_load(GstFirBankPad *pad);

/* Grows with each change of the settings. 0 while there are none: the pad is stopped, or it does
 * not play yet and its impulse response is being read. */
guint64 gst_fir_bank_pad_version(GstFirBankPad *pad);

/* On success the caller clears `settings`. */
gboolean gst_fir_bank_pad_settings(GstFirBankPad *pad, FirBankSettings *settings, GError **error);

/* Says that the pad plays, and so has a filter to keep if a new one does not load. Returns whether
 * the latency that it adds has changed. */
gboolean gst_fir_bank_pad_play(GstFirBankPad *pad, GstClockTime latency);
GstClockTime gst_fir_bank_pad_latency(GstFirBankPad *pad);
