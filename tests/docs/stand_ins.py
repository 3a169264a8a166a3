# SPDX-License-Identifier: LGPL-2.1-or-later
"""Stands in for a program that the manual runs: stand_ins.py PROGRAM ARGUMENT...

If all goes well, it adds a line to the file that LAUNCH_LOG names.
"""
import os
import subprocess
import sys
from pathlib import Path

import launch
import samples


def firconvolve(words: list[str]) -> None:
    """The real command, once the files that it reads have been made up."""
    for word in words:
        if word.startswith(("ir=", "ir-files=")):
            for name in word.partition("=")[2].strip("<>").split(","):
                samples.provide_ir(Path(name.strip('"').replace("\\ ", " ")))
    if words[0] == "render":
        for word in words[1:-1]:
            if "=" not in word and Path(word).suffix in samples.ENCODERS:
                samples.provide_sound(Path(word))
    command = Path(os.environ["GST_PLUGIN_PATH_1_0"], "tool/firconvolve")
    result = subprocess.run([command, *words], stderr=subprocess.PIPE, text=True)
    if result.returncode != 0 and "needs Cairo" not in result.stderr:
        sys.exit(result.stderr)


def ges_launch(words: list[str]) -> None:
    """Plays the first clip through the effect."""
    clip, effect = (words[words.index(option) + 1] for option in ("+clip", "+effect"))
    launch.play(f"filesrc location={clip} ! decodebin ! {effect} ! fakesink".split())


PROGRAMS = {"gst-launch-1.0": launch.play, "ges-launch-1.0": ges_launch, "firconvolve": firconvolve}

if __name__ == "__main__":
    PROGRAMS[sys.argv[1]](sys.argv[2:])
    with open(os.environ["LAUNCH_LOG"], "a") as log:
        print("passed", file=log)
