# SPDX-License-Identifier: LGPL-2.1-or-later
"""Runs each `sh` block that has a pipeline or the command, as written, through stand_ins.py.

A block whose fence says `title=NAME` is saved under that name for the pipelines of its page.
"""
import os
import re
import shlex
import shutil
import subprocess
import sys
import tempfile
import unittest
from pathlib import Path

import pages
import samples
from stand_ins import PROGRAMS

TOOLS = ("sh", "mkdir")  # all else that a block may run
CALL = re.compile(r"^[^#\n]*(?:gst|ges)-launch-1\.0 |^firconvolve [a-z-]", re.M)
AWKWARD_NAME = "Bob's \"take\" ! 2.wav"  # for blocks that go through a folder


def make_tools(folder):
    folder.mkdir()
    for tool in TOOLS:
        (folder / tool).symlink_to(shutil.which(tool))
    for program in PROGRAMS:
        command = shlex.join([
            shutil.which("env"), f"GST_PLUGIN_PATH_1_0={os.environ['GST_PLUGIN_PATH_1_0']}",
            sys.executable, "-B", str(Path(__file__).resolve().with_name("stand_ins.py")), program])
        (folder / program).write_text(f'#!/bin/sh\nexec {command} "$@"\n')
        (folder / program).chmod(0o755)


def run_script(script, files=()):
    """Gives the exit status, the number of pipelines that passed, and what was printed."""
    with tempfile.TemporaryDirectory() as name:
        tools, home, log = Path(name, "tools"), Path(name, "home"), Path(name, "log")
        make_tools(tools)
        samples.provide_sound(home / AWKWARD_NAME)
        for file, content in files:
            (home / file).write_bytes(content)
        log.touch()
        result = subprocess.run(
            [shutil.which("bash"), "-euo", "pipefail", "-c", script], cwd=home, text=True,
            env=dict(os.environ, PATH=str(tools), LAUNCH_LOG=str(log)),
            stdin=subprocess.DEVNULL, stdout=subprocess.PIPE, stderr=subprocess.STDOUT)
        return result.returncode, len(log.read_text().splitlines()), result.stdout


def blocks_with(text):
    return [block for block in pages.blocks(pages.TOP / "docs/players.md") if text in block.text]


class Pipelines(unittest.TestCase):
    def test_the_manual_runs(self):
        total = 0
        for page in pages.PAGES:
            blocks = list(pages.blocks(page))
            files = [(title[1], block.text.encode()) for block in blocks
                     if (title := re.search(r"title=([\w.-]+)", block.info))]
            for block in blocks:
                count = len(CALL.findall(block.text))
                total += count
                if count:
                    with self.subTest(block.place):
                        self.assertEqual(block.info, "sh")
                        status, passed, output = run_script(block.text, files)
                        self.assertEqual(status, 0, output)
                        self.assertGreaterEqual(passed, count)
        self.assertGreater(total, 0)

    def test_playbin3_starts_with_a_filter_that_holds_over_a_second(self):
        block, = blocks_with("playbin3")
        taps = "1e-4\n" * 64000 + "1\n" + "1e-4\n" * 64000
        status, passed, output = run_script(block.text, [("long-correction.wav", taps.encode())])
        self.assertEqual((status, passed), (0, 1), output)

    def test_mopidys_output_plays(self):
        block, = blocks_with("[audio]")
        output = re.search(r"output = (.*)", block.text)[1].replace("/etc/mopidy/", "")
        status, passed, said = run_script(
            f'gst-launch-1.0 playbin uri="file://$PWD/song.flac" audio-sink="{output}"')
        self.assertEqual((status, passed), (0, 1), said)

    def test_integers_in_a_player_are_found(self):
        _, passed, output = run_script(
            'gst-launch-1.0 playbin uri="file://$PWD/a.flac" audio-filter="firconvolve ir=eq.wav"')
        self.assertEqual(passed, 0)
        self.assertIn("dither", output)

    def test_faults_are_found(self):
        for middle, complaint in (("firconvolve no-such=1", "no-such"),
                                  ("firconvolve ir=hall.wav wet=0", "no sound reached"),
                                  ("firconvolve ir=hall.wav method=overlap-add fft-size=2", "fft")):
            with self.subTest(middle):
                status, passed, output = run_script(
                    f"gst-launch-1.0 autoaudiosrc ! {middle} ! autoaudiosink")
                self.assertEqual((status, passed), (1, 0))
                self.assertIn(complaint, output)


if __name__ == "__main__":
    unittest.main()
