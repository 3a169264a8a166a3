# SPDX-License-Identifier: LGPL-2.1-or-later
"""Compiles dsp/ and gst/ for 64-bit Windows with mingw-w64. Nothing is linked or run.

Debian has no Windows builds of the libraries, so their Linux headers stand in, with GLib's
configuration turned into that of Windows.
"""
import os
import re
import subprocess
import sys
import tempfile
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

from tidy import Command, read_commands

TOP = Path(__file__).resolve().parents[1]
COMPILER = "x86_64-w64-mingw32-gcc"

# These lie beside the C library's headers, which must stay out of the search path.
LOOSE_HEADERS = ["fftw3.h", "mysofa.h", "sndfile.h", "yaml.h", "zip.h", "zipconf.h"]

# On Windows a long has 32 bits.
GLIB_CONFIGURATION = [
    (r"(signed long) (gu?int64|gs?size|gu?intptr|gssize);", r"\1 long \2;"),
    (r'(G_GU?(?:INT64|S?SIZE|INTPTR)_(?:FORMAT|MODIFIER)\s+)"l', r'\1"ll'),
    (r"(val##U?)L\b", r"\1LL"),
    (r"(G_M(?:AX|IN)S?SIZE\s+G_M(?:AX|IN)U?)LONG", r"\1INT64"),
    (r"\(g(u?)long\) \(([piu])\)", r"(g\1int64) (\2)"),
    (r"GLIB_SIZEOF_LONG\s+8", "GLIB_SIZEOF_LONG 4"),
    (r"#define G_OS_UNIX", "#define G_OS_WIN32\n#define G_PLATFORM_WIN32"),
    (r"G_THREADS_IMPL_POSIX", "G_THREADS_IMPL_WIN32"),
    (r"typedef int GPid", "typedef void *GPid"),
]


def write_headers(folder: Path) -> None:
    for name in LOOSE_HEADERS:
        (folder / name).symlink_to(Path("/usr/include", name))
    libdir = subprocess.check_output(["pkg-config", "--variable=libdir", "glib-2.0"], text=True)
    text = Path(libdir.strip(), "glib-2.0/include/glibconfig.h").read_text()
    for pattern, replacement in GLIB_CONFIGURATION:
        text = re.sub(pattern, replacement, text)
    (folder / "glibconfig.h").write_text(text)


def compile_for_windows(command: Command, headers: str) -> bool:
    flags = [re.sub(r"^-I/usr/", "-isystem/usr/", word) for word in command.arguments
             if re.match(r"-(I|isystem|D|W|m|std=)", word) and not word.endswith("-linux-gnu")]
    source = str(command.source).replace("system/posix.c", "system/windows.c")
    result = subprocess.run(
        [COMPILER, "-isystem", headers, *flags, "-Werror", "-fsyntax-only", source],
        cwd=command.folder, stdout=subprocess.PIPE, stderr=subprocess.STDOUT, text=True)
    if result.returncode:
        print(result.stdout, flush=True)
    return result.returncode == 0


def main(build: str) -> int:
    commands = {command.source: command for command in reversed(read_commands(Path(build)))
                if command.source.is_relative_to(TOP / "dsp")
                or command.source.is_relative_to(TOP / "gst")}
    with tempfile.TemporaryDirectory() as headers, ThreadPoolExecutor(os.cpu_count()) as pool:
        write_headers(Path(headers))
        results = list(pool.map(lambda one: compile_for_windows(one, headers), commands.values()))
    print(f"{sum(results)} of {len(results)} files compile for Windows")
    return 0 if results and all(results) else 1


if __name__ == "__main__":
    sys.exit(main(*sys.argv[1:]))
