# SPDX-License-Identifier: LGPL-2.1-or-later
"""Runs system-eq against a real server: test_system_eq.py pulseaudio|pipewire"""
import os
import re
import shlex
import shutil
import signal
import subprocess
import sys
import time
import unittest
from pathlib import Path

import numpy as np

from sound_servers import PATIENCE, PROGRAMS, Server, wait_until

EXAMPLES = Path(__file__).resolve().parents[2] / "docs/examples"
UNIT = EXAMPLES / "system-eq.service"
RAW = ["--raw", "--format=float32le", "--rate=48000", "--channels=2", "--latency-msec=100"]
PERIOD = 1024  # frames of the noise that is played over and over
SKIPPED = 77  # Meson's status
noise = np.random.default_rng(int(os.environ.get("SEED", 1)))


def is_rotation(heard, expected):
    likeness = np.fft.irfft(np.fft.rfft(heard[:, 0]) * np.fft.rfft(expected[:, 0]).conj())
    error = heard - np.roll(expected, likeness.argmax(), axis=0)
    return np.sum(error ** 2) < 1e-10 * np.sum(expected ** 2)


class SystemEq(unittest.TestCase):
    def setUp(self):
        self.server = Server(KIND)
        self.addCleanup(self.server.close)
        self.speakers = self.server.add_sink("speakers")
        wait_until(lambda: self.default_sink() == "speakers", "no default sink")
        self.sound = noise.uniform(-0.2, 0.2, (PERIOD, 2)).astype("<f4")
        self.filter = self.server.folder / ".config/firconvolve/eq.txt"
        self.filter.parent.mkdir()

    def default_sink(self):
        return self.server.pactl("get-default-sink")

    def write_filter(self):
        """Gives what the sound becomes with normalize=peak."""
        taps = noise.uniform(0, 1, (200, 2))  # all positive, so that the peak is their sum
        np.savetxt(self.filter, taps)
        spectrum = np.fft.rfft(taps / taps.sum(axis=0).max(), PERIOD, axis=0)
        return np.fft.irfft(spectrum * np.fft.rfft(self.sound, axis=0), axis=0)

    def start_as_the_unit_does(self):
        line = re.search(r"^ExecStart=(.*)", UNIT.read_text(), re.M)[1]
        program, *arguments = shlex.split(line.replace("%h", str(self.server.folder)))
        Path(program).parent.mkdir(parents=True, exist_ok=True)
        shutil.copy(EXAMPLES / "system-eq", program)
        process = self.server.start(program, *arguments, stderr=subprocess.PIPE)
        wait_until(lambda: process.poll() is not None
                   or "system-eq" in self.server.pactl("list", "sink-inputs"), "it does not play")
        return process

    def play(self, *options):
        (self.server.folder / "sound").write_bytes(np.tile(self.sound, (500, 1)).tobytes())
        self.server.start("sh", "-c", 'while cat sound; do :; done | pacat "$@"', "sh", *RAW,
                          *options)

    def assert_heard(self, expected):
        """A busy machine drops samples, so this waits for eight whole periods in a row."""
        recorder = self.server.start("parec", "--device=speakers.monitor", *RAW,
                                     stdout=subprocess.PIPE)
        deadline, in_a_row = time.monotonic() + PATIENCE, 0
        while in_a_row < 8:
            self.assertLess(time.monotonic(), deadline, "the speakers do not get that sound")
            heard = np.frombuffer(recorder.stdout.read(PERIOD * 8), "<f4").reshape(PERIOD, 2)
            in_a_row = in_a_row + 1 if is_rotation(heard, expected) else 0
        recorder.kill()

    def assert_restored(self, default="speakers"):
        wait_until(lambda: self.default_sink() == default, "the default sink is not back")
        self.assertNotIn("firconvolve", self.server.pactl("list", "short", "sinks"))

    def test_filters_what_programs_play_until_it_is_stopped(self):
        filtered = self.write_filter()
        process = self.start_as_the_unit_does()
        self.play()
        self.assert_heard(filtered)
        self.assert_heard(self.write_filter())
        process.terminate()
        self.assertEqual(process.wait(PATIENCE), 0)
        self.assert_restored()
        self.assert_heard(self.sound)

    def test_surround_channels_keep_their_positions(self):
        taps = noise.uniform(0, 1, 14)  # one for each of HeSuVi's channels
        np.savetxt(self.filter, [taps, 0 * taps])
        ears = {"front-left": (0, 1), "front-right": (8, 7), "front-center": (6, 13),
                "lfe": (6, 13), "rear-left": (4, 5), "rear-right": (12, 11),
                "side-left": (2, 3), "side-right": (10, 9)}
        mix = taps[list(ears.values())]
        self.sound = noise.uniform(-0.2, 0.2, (PERIOD, 8)).astype("<f4")
        self.server.environment["CHANNELS"] = "8"
        self.start_as_the_unit_does()
        self.play("--channels=8", "--channel-map=" + ",".join(ears))
        self.assert_heard(self.sound @ mix / mix.sum(axis=0).max())

    def test_a_bad_filter_leaves_the_desktop_as_it_was(self):
        process = self.start_as_the_unit_does()
        self.assertEqual(process.wait(PATIENCE), 1)
        self.assert_restored()
        self.assertIn(b"eq.txt", process.stderr.read1())

    def test_runs_once_and_recovers_from_being_killed(self):
        filtered = self.write_filter()
        first = self.start_as_the_unit_does()
        second = self.server.start(EXAMPLES / "system-eq", "kernel=<1>", stderr=subprocess.PIPE)
        self.assertIn(b"running already", second.communicate(timeout=PATIENCE)[1])
        os.killpg(first.pid, signal.SIGKILL)
        first.wait()
        wait_until(lambda: not self.server.pactl("list", "sink-inputs"), "it still plays")
        self.start_as_the_unit_does()
        self.play()
        self.assert_heard(filtered)

    def test_stops_rather_than_feed_back_when_the_speakers_go(self):
        filtered = self.write_filter()
        process = self.start_as_the_unit_does()
        self.play()
        self.assert_heard(filtered)
        self.server.add_sink("other")
        self.server.pactl("unload-module", self.speakers)
        self.assertEqual(process.wait(PATIENCE), 1)
        self.assert_restored("other")

    def test_systemd_accepts_the_unit(self):
        unit = self.server.folder / UNIT.name
        unit.write_text(UNIT.read_text().replace("%h/.local/bin", str(EXAMPLES)))
        result = subprocess.run(["systemd-analyze", "--user", "verify", unit], text=True,
                                env=self.server.environment, capture_output=True)
        self.assertEqual(result.returncode, 0, result.stderr)
        self.assertNotIn(UNIT.name, result.stderr)


if __name__ == "__main__":
    KIND = sys.argv.pop(1)
    needed = [*PROGRAMS[KIND], "pactl", "pacat", "parec", "systemd-analyze"]
    if missing := [program for program in needed if not shutil.which(program)]:
        print("Not installed:", *missing)
        sys.exit(SKIPPED)
    unittest.main()
