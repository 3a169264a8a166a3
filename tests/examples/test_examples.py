# SPDX-License-Identifier: LGPL-2.1-or-later
"""Runs the examples. PLAYER names the built player."""
import os
import subprocess
import sys
import tempfile
import unittest
import wave
from pathlib import Path

import numpy as np

import compare
import convolve

RATE = 48000


def write_mono(path, samples):
    with wave.open(str(path), "wb") as file:
        file.setparams((1, 2, RATE, 0, "NONE", ""))
        file.writeframes((np.array(samples) * 32768).astype("<i2").tobytes())


class NumPyExample(unittest.TestCase):
    def test_matches_numpy(self):
        noise = np.random.default_rng(2)
        for shape, length in (((1000,), 1), ((5,), 700), ((3000, 2), 300), ((3000, 5), 40)):
            with self.subTest(shape=shape, taps=length):
                signal, taps = noise.standard_normal(shape), noise.standard_normal(length)
                np.testing.assert_allclose(convolve.convolve(signal, taps),
                                           np.apply_along_axis(np.convolve, 0, signal, taps),
                                           rtol=0, atol=1e-11)

    def test_raises_the_pipelines_error(self):
        with self.assertRaises(RuntimeError):
            convolve.convolve(np.ones((10, 65)), np.ones(3))

    def test_runs_as_a_program(self):
        output = subprocess.check_output([sys.executable, convolve.__file__], text=True)
        self.assertRegex(output, r"^49999 samples, within \d\.\de-1\d ")


class Player(unittest.TestCase):
    def play(self, *irs):
        with tempfile.TemporaryDirectory() as folder:
            write_mono(Path(folder, "steady.wav"), [0.5] * 3 * RATE)
            write_mono(Path(folder, "plus.wav"), [0.5])
            write_mono(Path(folder, "minus.wav"), [-0.5, 0])
            sink = "audioconvert ! audio/x-raw,format=F32LE ! filesink sync=true location=out"
            result = subprocess.run(
                [os.environ["PLAYER"], "--seconds=0.3", f"--sink={sink}", "steady.wav", *irs],
                cwd=folder, capture_output=True, text=True, timeout=60)
            out = Path(folder, "out")
            return result, np.fromfile(out, "<f4") if out.exists() else None

    def test_switches_irs_and_moves_wet(self):
        result, output = self.play("plus.wav", "minus.wav")
        self.assertEqual((result.returncode, result.stderr), (0, ""))
        self.assertGreaterEqual(result.stdout.count("firconvolve-ir"), 2)
        self.assertGreaterEqual(len(output), 3 * RATE)
        # The dry half is 0.25, and each IR moves it its own way, by up to 0.125, with no step.
        wet = output[:3 * RATE] - 0.25
        self.assertGreater(wet.max(), 0.03)
        self.assertLess(wet.min(), -0.03)
        self.assertLess(np.abs(np.diff(wet)).max(), 0.002)

    def test_names_a_missing_ir(self):
        result, _ = self.play("missing.wav")
        self.assertEqual(result.returncode, 1)
        self.assertIn("missing.wav", result.stderr)


class Compare(unittest.TestCase):
    def test_enter_fades_to_the_input(self):
        with tempfile.TemporaryDirectory() as folder:
            write_mono(Path(folder, "minus.wav"), [-0.5, 0])
            # The stream plays by the clock, so a busy machine needs time to read the key.
            for typed, level, frames in ("", -0.5, RATE), ("\n", 0.5, 4 * RATE):
                write_mono(Path(folder, "steady.wav"), [0.5] * frames)
                result = subprocess.run(
                    [sys.executable, compare.__file__, "steady.wav", "minus.wav",
                     "audio/x-raw,format=F32LE ! filesink sync=true location=out"],
                    cwd=folder, input=typed, capture_output=True, text=True, timeout=60)
                self.assertEqual((result.returncode, result.stdout), (0, "bypassed\n" * len(typed)))
                last = np.fromfile(Path(folder, "out"), "<f4")[frames - 1]
                self.assertAlmostEqual(last, level, 5)


if __name__ == "__main__":
    unittest.main()
