# SPDX-License-Identifier: LGPL-2.1-or-later
"""`firconvolve info`"""
import unittest
from pathlib import Path

import numpy as np

from command import CommandTest, noise, room, spike, write_wav


def lowpass(hertz, taps):
    time = np.arange(taps) - taps // 2
    return (np.sinc(time * hertz / 24000) * np.hanning(taps) * hertz / 24000)[:, None]


class Info(CommandTest):
    def advice(self, *words):
        return [advice["set"] for advice in self.info(*words)["advice"]]

    def test_figures(self):
        write_wav("ir.wav", np.hstack([spike(3001, 1200, 2), spike(3001, 900, 0.5)]), 44100)
        info = self.info("ir=ir.wav")
        expected = {"format": "WAV", "rate": 44100, "ir-rate": 44100, "inputs": 2, "outputs": 2,
                    "routing": "per-channel", "taps": 3001, "delay": 1200, "ir-delay": 0}
        self.assertEqual({key: info[key] for key in expected}, expected)
        np.testing.assert_allclose(
            [info["peak-gain"], info["noise-gain"], *(path["peak-gain"] for path in info["paths"])],
            [6.02, 6.02, 6.02, -6.02], atol=0.05)
        text = self.call("info", "ir=ir.wav").stdout
        for fact in "44100 Hz", "3001 taps, 68.0 ms", "FL FR", "1200 frames, 27.2 ms", "+6.0 dB":
            self.assertIn(fact, text)
        self.assertLessEqual(max(map(len, text.splitlines())), 79)

    def test_the_stream_is_the_filters_own_unless_given(self):
        for channels, options, expected in (
                (1, [], (1, 1, "per-channel", 1)),
                (1, ["--channels", 6], (6, 6, "per-channel", 6)),
                (2, ["--channels", 1], (1, 2, "matrix", 2)),
                (4, [], (2, 2, "matrix", 4)),
                (14, [], (8, 2, "hesuvi", 16)),
                (14, ["--channels", 2], (2, 2, "hesuvi", 4))):
            with self.subTest(channels=channels, options=options):
                info = self.info(*options, "ir=" + write_wav("ir.wav", noise(20, channels)))
                self.assertEqual(
                    (info["inputs"], info["outputs"], info["routing"], len(info["paths"])),
                    expected)
        info = self.info("kernel=<1,2>")
        self.assertEqual((info["rate"], info["ir-rate"], info["inputs"]), (48000, 0, 2))

    def test_the_delay_is_in_the_streams_frames_whatever_is_set(self):
        write_wav("ir.wav", spike(2001, 1000))
        self.assertEqual(self.info("ir=ir.wav", "ir-delay=7")["delay"], 1000)
        self.assertAlmostEqual(self.info("--rate", 96000, "ir=ir.wav")["delay"], 2000, delta=480)
        self.assertIn("resampled from 48000", self.call("info", "--rate=96000", "ir=ir.wav").stdout)

    def test_gains_count(self):
        info = self.info("kernel=<1>", "wet=0.5", "dry=1.5", "output-gain=-20")
        self.assertAlmostEqual(info["peak-gain"], 6.02 - 20, delta=0.05)

    def test_advice_is_given_and_then_settled(self):
        write_wav("late.wav", 4 * lowpass(1000, 4001))
        write_wav("faint.wav", spike(9, 0, 0.01))
        write_wav("hall.wav", np.vstack([np.zeros((2400, 2)), 8 * room(48000)]))
        Path("taps.txt").write_text("0.5\n0.25\n")
        for words, expected in (
                (["ir=late.wav"], ["ir-delay=-1", "normalize=peak"]),
                (["ir=faint.wav"], ["normalize=peak"]),
                (["ir=faint.wav", "normalize=peak", "wet=2", "output-gain=1"],
                 ["output-gain=-6.1"]),
                (["ir=hall.wav"], ["ir-start=-1", "normalize=energy"]),
                (["ir=hall.wav", "ir-delay=2400"], ["normalize=energy"]),
                (["ir=taps.txt"], ["ir-rate=HZ"])):
            with self.subTest(words):
                self.assertEqual(self.advice(*words), expected)
                self.assertIn(expected[-1], self.call("info", *words).stdout)
                followed = [setting.replace("HZ", "44100") for setting in expected]
                self.assertEqual(self.advice(*words, *followed), [])

    def test_only_a_room_is_a_reverb(self):
        write_wav("hall.wav", room(72000, fall_db=90))
        for mix in [], ["dry=1", "wet=0.3"]:
            self.assertAlmostEqual(self.info("ir=hall.wav", *mix)["reverberation"], 1, delta=0.1)
        time = np.arange(9600)[:, None] / 48000
        bass = 4e-4 * np.sin(2 * np.pi * 40 * time) * np.exp(-time / 0.05)
        for name, taps in (("steep", lowpass(2500, 65535)),
                           ("woofer", bass),
                           ("dithered", spike(9600, 0, 0.5) + bass + noise(9600, 1, 1e-4)),
                           ("cabinet", room(500))):
            with self.subTest(name):
                self.assertEqual(self.info("ir=" + write_wav("ir.wav", taps))["reverberation"], 0)

    def test_json_holds_any_name_and_silence(self):
        name = write_wav('"a"\\\té.wav', np.zeros((5, 1)))
        info = self.info(f"ir={name}")
        self.assertEqual((info["name"], info["peak-gain"], info["paths"]), (name, None, []))
        self.assertIn("every tap is zero", self.call("info", f"ir={name}").stdout)


if __name__ == "__main__":
    unittest.main()
