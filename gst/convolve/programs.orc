# SPDX-License-Identifier: LGPL-2.1-or-later
# Every array must be aligned to its element's size. The programs that compute leave denormals
# flushed in the calling thread, so their callers restore the floating-point mode.

.init fir_orc_init


.function fir_orc_s16_to_f32
.dest 4 to
.source 2 from
.const 4 two_to_minus_15 0x38000000
.temp 4 t

convswl t, from
convlf t, t
mulf to, t, two_to_minus_15


# A sample plus 384 has its rounded 16 bits at the bottom, as floats from 256 to 512 are 2^-15 apart.
.function fir_orc_f32_to_s16
.dest 2 to
.source 4 from
.const 4 bias 0x43c00000
.const 4 lowest 0x43bf8000
.const 4 highest 0x43c07fff
.temp 4 t

addf t, from, bias
maxf t, t, lowest
minf t, t, highest
convlw to, t


.function fir_orc_s32_to_f32
.dest 4 to
.source 4 from
.const 4 two_to_minus_31 0x30000000
.temp 4 t

convlf t, from
mulf to, t, two_to_minus_31


.function fir_orc_s32_to_f64
.dest 8 to
.source 4 from
.const 8 two_to_minus_31 0x3e00000000000000L
.temp 8 t

convld t, from
muld to, t, two_to_minus_31


# Rounds to at most 24 bits, saturates, and shifts to the top of 32. Adding and subtracting 2^23
# with the sample's sign rounds to the nearest integer.
.function fir_orc_f32_to_s32
.dest 4 to
.source 4 from
.floatparam 4 scale
.floatparam 4 lowest
.floatparam 4 highest
.param 4 shift
.const 4 sign 0x80000000
.const 4 two_to_23 0x4b000000
.temp 4 t
.temp 4 u

mulf t, from, scale
andl u, t, sign
orl u, u, two_to_23
addf t, t, u
subf t, t, u
maxf u, t, lowest
minf u, u, highest
convfl u, u
shll to, u, shift


# Likewise for all 32 bits.
.function fir_orc_f64_to_s32
.dest 4 to
.source 8 from
.const 8 scale 0x41e0000000000000L
.const 8 rounder 0x4338000000000000L
.const 8 lowest 0xc1e0000000000000L
.const 8 highest 0x41dfffffffc00000L
.temp 8 t
.temp 8 u

muld t, from, scale
addd t, t, rounder
subd t, t, rounder
maxd u, t, lowest
mind u, u, highest
convdl to, u


.function fir_orc_mix_f32
.dest 4 own
.source 4 other
.floatparam 4 own_gain
.floatparam 4 other_gain
.temp 4 t
.temp 4 u

mulf t, own, own_gain
mulf u, other, other_gain
addf own, t, u


.function fir_orc_mix_f64
.dest 8 own
.source 8 other
.doubleparam 8 own_gain
.doubleparam 8 other_gain
.temp 8 t
.temp 8 u

muld t, own, own_gain
muld u, other, other_gain
addd own, t, u


.function fir_orc_mix_curves_f32
.dest 4 own
.source 4 other
.source 8 own_gains
.source 8 other_gains
.temp 4 t
.temp 4 u

convdf t, own_gains
convdf u, other_gains
mulf t, t, own
mulf u, u, other
addf own, t, u


.function fir_orc_mix_curves_f64
.dest 8 own
.source 8 other
.source 8 own_gains
.source 8 other_gains
.temp 8 t
.temp 8 u

muld t, own, own_gains
muld u, other, other_gains
addd own, t, u
