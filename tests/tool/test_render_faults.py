# SPDX-License-Identifier: LGPL-2.1-or-later
"""`firconvolve render` loses nothing: on bad files, a full disk, or Ctrl-C."""
import os
import resource
import signal
import subprocess
import time
import unittest
from pathlib import Path

from command import (COMMAND, PATIENCE, CommandTest, convolve, encode, folder_contents, noise,
                     read_wav, room, write_wav)


class Faults(CommandTest):
    def setUp(self):
        super().setUp()
        self.sound, self.taps = noise(30000), room(300)
        write_wav("in.wav", self.sound)
        write_wav("ir.wav", self.taps)
        Path("kept.wav").write_text("precious")
        os.mkdir("wet")

    def test_bad_inputs(self):
        flac = Path(encode("good.flac", self.sound, "flacenc")).read_bytes()
        oggs = [Path(encode("part.ogg", self.sound, "vorbisenc ! oggmux", rate)).read_bytes()
                for rate in (48000, 44100)]
        encode("film.mkv", self.sound,
               "fakesink videotestsrc num-buffers=2 ! jpegenc ! matroskamux")
        write_wav("nothing.wav", noise(0))
        for name, content, complaint in (
                ("none.wav", None, "No such file"),
                ("wet", None, "is a folder"),
                ("film.mkv", None, "holds no sound"),
                ("nothing.wav", None, ""),
                ("empty.wav", b"", "is empty"),
                ("words.wav", b"one two three\n" * 100, "holds no sound"),
                ("cut.wav", Path("in.wav").read_bytes()[:-800], "is shorter than its header"),
                ("cut.aiff", b"FORM\0\0\4\0AIFF" + bytes(500), "is shorter than its header"),
                ("cut.flac", flac[:len(flac) // 2], ""),
                ("holed.flac", flac[:40000] + bytes(50) + flac[40050:], ""),
                ("rates.ogg", b"".join(oggs), "it changes from")):
            if content is not None:
                Path(name).write_bytes(content)
            self.assert_refused(["render", "ir=ir.wav", name, "kept.wav"], f"{name}: {complaint}")

    def test_bad_outputs(self):
        os.mkfifo("pipe.wav")
        write_wav("ten.wav", noise(10, 10))
        self.assert_refused(["render", "ir=ir.wav", "in.wav", "none/out.wav"], "folder is missing")
        self.assert_refused(["render", "ir=ir.wav", "in.wav", "pipe.wav"], "not a plain file")
        self.assert_refused(["render", "ir=ten.wav", write_wav("mono.wav", noise(99, 1)), "o.flac"],
                            "o.flac: FLAC cannot hold 10 channels")

    def test_a_bad_filter_is_one_error(self):
        result = self.call("render", "ir=none.wav", "in.wav", "ir.wav", "wet", status=1)
        self.assertEqual(result.stderr.count("none.wav"), 1)
        self.assert_refused(["render", "ir=ir.wav", "method=overlap-add", "fft-size=2", "in.wav",
                             "kept.wav"], "fft-size")

    def test_never_overwrites_an_input(self):
        os.link("in.wav", "hard.wav")
        os.symlink("in.wav", "soft.wav")
        for out in "in.wav", "wet/../in.wav", "hard.wav", "soft.wav", "ir.wav", ".":
            self.assert_refused(["render", "ir=ir.wav", "in.wav", out], "one of the inputs")
        write_wav("wet/in.wav", noise(10))
        self.assert_refused(["render", "ir=ir.wav", "in.wav", "wet/in.wav", "wet"], "the inputs")

    def test_carries_on_past_bad_files_and_names_them(self):
        os.mkdir("other")
        write_wav("other/in.wav", noise(10))
        result = self.call("render", "-j1", "ir=ir.wav", "kept.wav", "in.wav", "other/in.wav",
                           "wet", status=1)
        for complaint in "kept.wav: ", "other/in.wav: is left out", "2 of 3":
            self.assertIn(complaint, result.stderr)
        self.assertEqual(os.listdir("wet"), ["in.wav"])
        self.assert_close(read_wav("wet/in.wav").samples, convolve(self.sound, self.taps))

    def test_a_full_disk(self):
        self.call("render", "ir=ir.wav", "in.wav", "whole.flac")
        for name, room_left in (("kept.wav", 100000), ("out.flac", 100000),
                                ("out.flac", os.path.getsize("whole.flac") - 10)):
            self.assert_refused(
                ["render", "ir=ir.wav", "in.wav", name], f"{name}: cannot be written",
                preexec_fn=lambda: resource.setrlimit(resource.RLIMIT_FSIZE, (room_left,) * 2))

    def test_a_signal_leaves_no_partial_file(self):
        start = Path(write_wav("long.wav", noise(400000))).read_bytes()[:-800]
        before = folder_contents()
        for number in signal.SIGINT, signal.SIGTERM, signal.SIGHUP:
            with self.subTest(number), subprocess.Popen(
                    [COMMAND, "render", "ir=ir.wav", "max-latency=0", "/dev/stdin", "kept.wav"],
                    stdin=subprocess.PIPE,
                    preexec_fn=lambda: signal.signal(number, signal.SIG_DFL)) as process:
                process.stdin.write(start)  # the rest never comes
                deadline = time.monotonic() + PATIENCE
                while not any(path.stat().st_size for path in Path().glob(".*")):
                    self.assertLess(time.monotonic(), deadline)
                    time.sleep(0.02)
                process.send_signal(number)
                self.assertEqual(process.wait(PATIENCE), -number)
                self.assertTrue(folder_contents() == before)


if __name__ == "__main__":
    unittest.main()
