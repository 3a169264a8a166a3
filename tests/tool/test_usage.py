# SPDX-License-Identifier: LGPL-2.1-or-later
"""The command line, the help and the manual page."""
import re
import shutil
import subprocess
import unittest
from pathlib import Path

from command import COMMAND, CommandTest, noise, read_wav, spike, write_wav

TOP = Path(__file__).resolve().parents[2]


def options_in(text):
    return set(re.findall(r"(?<![\w-])--[a-z]+", text)) - {"--help", "--version"}


class Usage(CommandTest):
    def test_help_and_both_manuals_list_the_options_that_there_are(self):
        listed = options_in(self.call("--help").stdout)
        source = (TOP / "gst/tool/main.c").read_text()
        parsed = {f"--{name}" for name in re.findall(r'\{"(\w+)", .*G_OPTION_ARG', source)}
        self.assertEqual(listed, parsed)
        page = (TOP / "gst/tool/firconvolve.1").read_text().replace("\\-", "-")
        self.assertEqual(options_in(page), parsed)
        self.assertEqual(options_in((TOP / "docs/command.md").read_text()), parsed)

    def test_each_command_has_help_and_a_version(self):
        self.assertIn("Usage:", self.call("render", "ir=none.wav", "-h").stdout)
        self.assertRegex(self.call("--version").stdout, r"^firconvolve \d+\.\d+")

    def test_wrong_usage_is_status_2(self):
        write_wav("in.wav", noise(10))
        for line, complaint in (
                ("", "name a command"),
                ("draw", "'draw'"),
                ("info", "name a filter"),
                ("info ir=", "name a filter"),
                ("info in.wav", "ir=FILE"),
                ("info --jobs 2 ir=in.wav", "--jobs"),
                ("info --rate 44.1 ir=in.wav", "44.1"),
                ("info --rate 0 ir=in.wav", "--rate"),
                ("info --channels 65 ir=in.wav", "1 to 64"),
                ("info ir=in.wav volume=2", "'volume'"),
                ("info ir=in.wav stats=x", "'stats'"),
                ("info ir=in.wav name=x", "'name'"),
                ("info ir=in.wav normalize=loud", "energy, peak"),
                ("info ir=in.wav wet=11", "0 to 10"),
                ("info ir=in.wav wet=0,5", "0 to 10"),
                ("info ir=in.wav wet=nan", "0 to 10"),
                ("info ir=in.wav wet=", "0 to 10"),
                ("info ir=in.wav tail=perhaps", "true or false"),
                ("info ir=in.wav pre-delay=-1", "whole number"),
                ("info ir=in.wav pre-delay=20ms", "whole number"),
                ("info ir-files=<in.wav", "list"),
                ("info ir=in.wav bypass=true", "bypass"),
                ("export ir=in.wav", "one file"),
                ("export ir=in.wav out.flac", ".wav"),
                ("render ir=in.wav in.wav", "files to read"),
                ("render in.wav out.wav", "name a filter"),
                ("render --rate 44100 ir=in.wav in.wav out.wav", "--rate"),
                ("render --format mp3 ir=in.wav in.wav out.wav", "mp3"),
                ("render ir=in.wav in.wav out.mp3", ".wav or .flac"),
                ("render ir=in.wav in.wav wet/", "folder"),
                ("render ir=in.wav in.wav in.wav out.wav", "folder")):
            self.assert_refused(line.split(), complaint, status=2)

    def test_a_filter_that_does_not_load_or_fit_is_status_1(self):
        write_wav("ir.wav", noise(10, 3))
        self.assert_refused(["info", "ir=none.wav"], "none.wav")
        self.assert_refused(["export", "--channels=2", "ir=ir.wav", "out.wav"], "2 channels")

    def test_files_that_look_like_options_or_properties(self):
        sound = noise(100)
        for name, guard in (("--help", ["--"]), ("wet=1", ["--"]), ("take=2.wav", [])):
            with self.subTest(name):
                self.call("render", "kernel=<2>", *guard, write_wav(name, sound), "out.wav")
                self.assert_close(read_wav("out.wav").samples, 2 * sound)

    def test_a_name_cannot_steer_the_terminal(self):
        name = write_wav("\x1b[2J\n.wav", spike(4, 0))
        self.assertTrue(self.call("info", f"ir={name}").stdout.startswith(r"\x1b[2J\x0a.wav"))
        self.assertNotIn("\x1b", self.call("info", f"ir=no{name}", status=1).stderr)

    def test_a_copy_runs_with_no_environment(self):
        copy = shutil.copy(COMMAND, "./copy")
        self.assertIn(b"2 taps", subprocess.check_output([copy, "info", "kernel=<1,1>"], env={}))


if __name__ == "__main__":
    unittest.main()
