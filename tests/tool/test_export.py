# SPDX-License-Identifier: LGPL-2.1-or-later
"""`firconvolve export`"""
import os
import re
import unittest
from importlib.util import find_spec
from pathlib import Path

import numpy as np

from command import CommandTest, noise, read_wav, room, write_wav

MASKS = {1: 0, 2: 0x3, 6: 0x3f, 7: 0x13f, 8: 0x63f}


def write_configuration(inputs, outputs):
    """With a path from each input to each output but the last, all of different lengths."""
    write_wav("part.wav", room(200, 1))
    pairs = [(i, o) for i in range(1, inputs + 1) for o in range(1, outputs + 1)][:-1]
    Path("ir.conf").write_text(f"/convolver/new {inputs} {outputs} 64 1000\n" + "".join(
        f"/impulse/read {i} {o} {1 / (n + 2)} {3 * n} 0 0 1 part.wav\n"
        for n, (i, o) in enumerate(pairs)))
    return "ir=ir.conf"


class Export(CommandTest):
    def assert_plays_the_same(self, properties, channels, options=(), rate=48000):
        """The exported file is given no property but the one that export asks for."""
        asked = self.call("export", *options, *properties, "out.wav").stderr
        write_wav("in.wav", noise(500, channels), rate, MASKS[channels])
        self.call("render", *properties, "in.wav", "first.wav")
        self.call("render", "ir=out.wav", *re.findall(r"ir-delay=\d+", asked), "in.wav",
                  "again.wav")
        first, again = read_wav("first.wav"), read_wav("again.wav")
        self.assert_close(again.samples, first.samples, -110)
        self.assertEqual(again.mask, first.mask)

    def test_keeps_taps_and_rate(self):
        taps = room(3000)
        self.call("export", "ir=" + write_wav("ir.wav", taps, 44100), "out.wav")
        np.testing.assert_array_equal(read_wav("out.wav").samples, taps)
        self.assertEqual(read_wav("out.wav").rate, 44100)

    def test_works_gains_and_shaping_in(self):
        self.call("export", "--channels=1", "--rate=1000", "kernel=<4,-2>", "normalize=safe",
                  "pre-delay=2000000", "wet=1.5", "dry=0.25", "output-gain=20", "out.wav")
        self.assert_close(read_wav("out.wav").samples, np.array([[2.5], [0], [10], [-5]]))

    def test_sound_files_load_again_with_their_routing(self):
        for taps, channels, properties in ((1, 2, []), (2, 2, []), (2, 1, ["dry=0.5"]),
                                           (4, 2, ["dry=0.5", "ir-delay=9"]), (6, 6, []),
                                           (6, 1, []), (8, 2, ["routing=matrix"]), (14, 7, []),
                                           (14, 6, ["dry=1"]), (7, 8, ["routing=hesuvi"])):
            with self.subTest(taps=taps, channels=channels):
                ir = "ir=" + write_wav("ir.wav", room(100, taps))
                self.assert_plays_the_same([ir, *properties], channels, ["--channels", channels])

    def test_configurations_load_again_with_their_routing(self):
        for inputs, outputs in (1, 3), (2, 2), (2, 4), (2, 7), (2, 1):
            with self.subTest(inputs=inputs, outputs=outputs):
                self.assert_plays_the_same([write_configuration(inputs, outputs)], inputs)

    def test_a_hesuvi_file_still_serves_every_layout(self):
        write_wav("ir.wav", room(100, 14))
        for channels in 2, 6, 8:
            self.assert_plays_the_same(["ir=ir.wav", "output-gain=-6"], channels)

    @unittest.skipUnless(os.environ["HAVE_SOFA"] == "true" and find_spec("netCDF4"), "needs SOFA")
    def test_sofa_for_7_1_becomes_a_hesuvi_file(self):
        from write_sofa import write_sofa

        write_sofa("head.sofa")
        for channels in 2, 8:
            self.assert_plays_the_same(["ir=head.sofa"], channels, ["--channels=8"])
        self.assertEqual(read_wav("out.wav").samples.shape[1], 14)

    def test_an_equaliser_gives_one_channel_for_each_of_the_streams(self):
        Path("eq.txt").write_text("Preamp: -6 dB\nChannel: R\nDelay: 3 samples\n")
        for channels in 2, 6:
            self.assert_plays_the_same(["ir=eq.txt"], channels, ["--channels", channels])
            self.assertEqual(read_wav("out.wav").samples.shape[1], channels)
        self.assertNotIn("FL to", self.call("info", "ir=eq.txt").stdout)

    def test_resamples(self):
        write_wav("ir.wav", room(300), 44100)
        self.assert_plays_the_same(["ir=ir.wav"], 2, ["--rate=96000"], 96000)
        self.assertEqual(read_wav("out.wav").rate, 96000)

    def test_never_writes_to_a_file_of_the_filter(self):
        ir = write_configuration(1, 3)
        os.symlink("part.wav", "link.wav")
        for name in "part.wav", "link.wav":
            self.assert_refused(["export", ir, name], "one of the inputs")

    def test_refuses_what_would_not_load_again(self):
        self.assert_refused(["export", write_configuration(33, 33), "out.wav"], "1089 channels")


if __name__ == "__main__":
    unittest.main()
