# SPDX-License-Identifier: LGPL-2.1-or-later
"""`firconvolve plot`. The curves' values have a test of their own, in curves.c."""
import os
import re
import unittest
from pathlib import Path
from xml.etree import ElementTree

import numpy as np

from command import CommandTest, room, spike, write_wav


def curves_in(name):
    """The long lines of an SVG file, by panel and then last trace first, as rows of x and y."""
    lines = [path.get("d") for path in ElementTree.parse(name).findall(".//{*}path")
             if b"stroke" in ElementTree.tostring(path)]
    return [np.array(re.findall(r"-?[\d.]+", line), float).reshape(-1, 2)
            for line in lines if line.count("L") > 20]


class WithCairo(CommandTest):
    def test_writes_png_and_svg_for_any_name(self):
        name = write_wav(os.fsdecode(b"<b> & \xe9\n" + b"long" * 50 + b".wav"), room(300))
        self.call("plot", f"ir={name}", "out.PNG")
        self.assertEqual(Path("out.PNG").read_bytes()[:4], b"\x89PNG")
        self.call("plot", f"ir={name}", "out.svg")
        self.assertTrue(ElementTree.parse("out.svg").getroot().tag.endswith("svg"))

    def test_draws_three_curves_for_each_distinct_path(self):
        for taps, channels, distinct in (1, 6, 1), (2, 2, 2), (4, 2, 4), (14, 8, 14):
            with self.subTest(taps):
                write_wav("ir.wav", room(300, taps))
                self.call("plot", "--channels", channels, "ir=ir.wav", "out.svg")
                self.assertEqual(len(curves_in("out.svg")), 3 * distinct)

    def test_frequency_is_logarithmic(self):
        self.call("plot", f"kernel=<1,{'0,' * 23}0.9>", "out.svg")  # notches at 1, 3, 5... kHz
        x, y = curves_in("out.svg")[0].T
        notches = x[1:-1][(y[1:-1] > y[:-2]) & (y[1:-1] >= y[2:]) & (y[1:-1] > y.mean())]
        np.testing.assert_allclose((notches[:3] - x[0]) / (x[-1] - x[0]),
                                   np.log([100, 300, 500]) / np.log(2400), atol=0.003)

    def test_a_reverb_gets_its_decay(self):
        for taps, only_falls in (24000, True), (500, False):
            self.call("plot", "ir=" + write_wav("ir.wav", room(taps, 1)), "out.svg")
            self.assertEqual(np.all(np.diff(curves_in("out.svg")[-1][:, 1]) >= 0), only_falls)

    def test_odd_filters_and_rates(self):
        for words in (["kernel=<1>"], ["kernel=<1e-300>"], ["kernel=<1,-1>", "--rate=1"],
                      ["kernel=<2e9,1>", "--rate=20000000"],
                      ["ir=" + write_wav("late.wav", spike(9, 8)), "ir-delay=8"]):
            with self.subTest(words):
                self.call("plot", *words, "out.png")

    def test_refusals(self):
        write_wav("ir.png", spike(4, 0))
        self.assert_refused(["plot", "kernel=<1>", "out.jpg"], ".png or .svg", status=2)
        self.assert_refused(["plot", "kernel=<0>", "out.png"], "zero")
        self.assert_refused(["plot", "kernel=<1>", "none/out.png"], "folder is missing")
        self.assert_refused(["plot", "ir=ir.png", "ir.png"], "one of the inputs")


class WithoutCairo(CommandTest):
    def test_the_error_names_it(self):
        self.assert_refused(["plot", "kernel=<1>", "out.png"], "Cairo")


if __name__ == "__main__":
    unittest.main(defaultTest="WithCairo" if os.environ["HAVE_CAIRO"] == "true" else "WithoutCairo")
