# SPDX-License-Identifier: LGPL-2.1-or-later
"""Plays real SOFA files, and compares with their own taps and with FFmpeg's sofalizer."""
import os
import shutil
import subprocess
import sys
import tempfile
import unittest
import zipfile
from importlib.util import find_spec
from pathlib import Path

import numpy as np

if not (find_spec("netCDF4") and shutil.which("ffmpeg")):
    print("This needs FFmpeg and Python's netCDF4", file=sys.stderr)
    sys.exit(77)

from write_sofa import RING, write_sofa  # noqa: E402

SEED = int(os.environ.get("SEED", 1))
FRAMES = 4096
LAYOUTS = {
    "stereo": (0x3, (30, -30)),
    "5.1": (0x3F, (30, -30, 0, 0, 110, -110)),
    "7.1": (0xC3F, (30, -30, 0, 0, 150, -150, 90, -90)),
}


def noise(channels):
    return np.random.default_rng(SEED).uniform(-0.1, 0.1, (FRAMES, channels)).astype("<f4")


def launch(x, mask, *properties):
    x.tofile("in.raw")
    return subprocess.run(
        ["gst-launch-1.0", "-q", "filesrc", "location=in.raw", f"blocksize={x[:256].nbytes}", "!",
         f"audio/x-raw,format=F32LE,layout=interleaved,rate=48000,channels={x.shape[1]},"
         f"channel-mask=(bitmask){mask:#x}", "!", "firconvolve", *properties, "!",
         "filesink", "location=out.raw"], capture_output=True, text=True, timeout=120)


def binaural(x, taps, azimuths, delays=np.zeros((RING, 2), int)):
    y = np.zeros((FRAMES, 2))
    for channel, azimuth in enumerate(azimuths):
        nearest = round(azimuth / 5) % RING
        for ear in 0, 1:
            h = np.pad(taps[nearest, ear], (delays[nearest, ear], 0))
            y[:, ear] += np.convolve(x[:, channel], h)[:FRAMES]
    return y


class SofaFiles(unittest.TestCase):
    def setUp(self):
        folder = tempfile.TemporaryDirectory()
        self.addCleanup(folder.cleanup)
        self.addCleanup(os.chdir, os.getcwd())
        os.chdir(folder.name)

    def play(self, x, mask, *properties):
        result = launch(x, mask, *properties)
        self.assertEqual(result.returncode, 0, result.stderr)
        return np.fromfile("out.raw", "<f4").reshape(-1, 2)[:FRAMES]

    def assert_close(self, got, want, db):
        self.assertLess(np.sum((got - want) ** 2), 10 ** (db / 10) * np.sum(want**2))

    def test_each_layout_gets_the_taps_and_delays_of_its_directions(self):
        delays = np.random.default_rng(SEED).integers(0, 40, (3 * RING, 2))
        taps = write_sofa("h.sofa", 3 * RING, delays=delays, seed=SEED)
        for mask, azimuths in LAYOUTS.values():
            x = noise(len(azimuths))
            self.assert_close(self.play(x, mask, "ir=h.sofa"),
                              binaural(x, taps, azimuths, delays), -115)

    def test_it_agrees_with_sofalizer(self):
        write_sofa("h.sofa", 3 * RING, seed=SEED)
        x = noise(2)
        for yaw in 0, 40:
            ours = self.play(x, 0x3, "ir=h.sofa", f"head-yaw={yaw}")
            # sofalizer turns the speakers, and takes 3 dB off for each of them.
            theirs = subprocess.run(
                ["ffmpeg", "-v", "error", "-f", "f32le", "-ar", "48000", "-ac", "2", "-i", "in.raw",
                 "-af", f"sofalizer=sofa=h.sofa:type=time:normalize=0:gain=6:rotation={-yaw}",
                 "-f", "f32le", "-"], capture_output=True, check=True, timeout=120).stdout
            self.assert_close(ours, np.frombuffer(theirs, "<f4").reshape(-1, 2)[:FRAMES], -100)

    def test_it_plays_from_an_archive(self):
        taps = write_sofa("h.sofa", seed=SEED)
        with zipfile.ZipFile("h.zip", "w", zipfile.ZIP_DEFLATED) as archive:
            archive.write("h.sofa", "Subject 1/h.sofa")
        result = launch(noise(2), 0x3, "ir=h.zip")
        if "libzip" not in result.stderr:
            self.assert_close(self.play(noise(2), 0x3, "ir=h.zip"),
                              binaural(noise(2), taps, (30, -30)), -115)

    def test_floats_play_right_or_are_refused(self):
        taps = write_sofa("h.sofa", kind="f4", seed=SEED)
        if "h.sofa: no taps" not in launch(noise(2), 0x3, "ir=h.sofa").stderr:
            self.assert_close(self.play(noise(2), 0x3, "ir=h.sofa"),
                              binaural(noise(2), taps, (30, -30)), -115)

    def test_a_truncated_file_is_refused(self):
        write_sofa("h.sofa", seed=SEED)
        whole = Path("h.sofa").read_bytes()
        for size in 8, 3000, len(whole) - 100:
            Path("cut.sofa").write_bytes(whole[:size])
            self.assertIn("cut.sofa: libmysofa cannot read",
                          launch(noise(2), 0x3, "ir=cut.sofa").stderr)


if __name__ == "__main__":
    unittest.main()
