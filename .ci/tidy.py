# SPDX-License-Identifier: LGPL-2.1-or-later
"""Runs clang-tidy with the flags of the real build.

A kernel is compiled once for each instruction set and precision. To save minutes each file is
checked in one of its configurations, taking turns, and again only if one would else be left out.
"""
import argparse
import json
import os
import shlex
import subprocess
import sys
import tempfile
from collections import Counter
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path
from typing import NamedTuple


class Command(NamedTuple):
    source: Path
    folder: str
    arguments: tuple[str, ...]

    @property
    def configuration(self) -> tuple[str, ...]:
        return tuple(word for word in self.arguments if word.startswith(("-m", "-D")))


def read_commands(build: Path) -> list[Command]:
    """Brings the build folder's generated headers up to date, and lists how it compiles."""
    ninja = ["ninja", "-C", str(build)]
    subprocess.run([*ninja, "build.ninja"], check=True, stdout=subprocess.DEVNULL)
    targets = subprocess.check_output([*ninja, "-t", "targets", "all"], text=True).splitlines()
    headers = [line.split(":")[0] for line in targets if ".h: CUSTOM_COMMAND" in line]
    if headers:
        subprocess.run([*ninja, *headers], check=True, stdout=subprocess.DEVNULL)
    return [
        Command(Path(entry["directory"], entry["file"]).resolve(), entry["directory"],
                tuple(shlex.split(entry["command"])))
        for entry in json.loads((build / "compile_commands.json").read_text())
    ]


def for_windows(command: Command) -> Command:
    """Meson lists the system's calls for this system only; the other file takes the same flags."""
    arguments = [word.replace("posix.c", "windows.c") for word in command.arguments]
    return Command(command.source.with_name("windows.c"), command.folder,
                   (*arguments, "--target=x86_64-w64-mingw32"))


def choose(sources: list[Path], commands: list[Command]) -> list[Command]:
    chosen: list[Command] = []
    uses: Counter[tuple[str, ...]] = Counter()

    def take(command: Command) -> None:
        chosen.append(command)
        uses[command.configuration] += 1

    for source in sources:
        own = [command for command in commands if command.source == source]
        if not own:
            sys.exit(f"{source} is in no meson.build, so its flags are unknown")
        take(min(own, key=lambda command: uses[command.configuration]))
    for command in commands:
        if command.source in sources and not uses[command.configuration]:
            take(command)
    return chosen


def tidy(command: Command) -> bool:
    entry = {"directory": command.folder, "file": str(command.source),
             "arguments": command.arguments}
    with tempfile.TemporaryDirectory() as database:
        Path(database, "compile_commands.json").write_text(json.dumps([entry]))
        result = subprocess.run(
            ["clang-tidy", "--quiet", "-p", database, "--extra-arg=-Wno-unknown-warning-option",
             "--extra-arg=-Wno-ignored-optimization-argument", str(command.source)],
            stdout=subprocess.PIPE, stderr=subprocess.STDOUT, text=True)
    if result.returncode:
        print(command.source, *command.configuration, "\n" + result.stdout, flush=True)
    return result.returncode == 0


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--build", type=Path, action="append", required=True)
    parser.add_argument("files", type=Path, nargs="+")
    options = parser.parse_args()
    commands = [command for build in options.build for command in read_commands(build)]
    commands += [for_windows(command) for command in commands if command.source.name == "posix.c"]
    sources = [file.resolve() for file in options.files]
    with ThreadPoolExecutor(os.cpu_count()) as pool:
        results = list(pool.map(tidy, choose(sources, commands)))
    return 0 if all(results) else 1


if __name__ == "__main__":
    sys.exit(main())
