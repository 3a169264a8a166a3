/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* The `ir-format` property. */
#pragma once

typedef enum {
    FIR_IR_FORMAT_AUTO,
    FIR_IR_FORMAT_TEXT,
    FIR_IR_FORMAT_F32LE,
    FIR_IR_FORMAT_F64LE,
    FIR_IR_FORMAT_S16LE,
    FIR_IR_FORMAT_S24LE,
    FIR_IR_FORMAT_S32LE,
} FirIrFormat;
