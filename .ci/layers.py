# SPDX-License-Identifier: LGPL-2.1-or-later
"""Checks that includes go one way between folders, and that no two types share a name."""
import re
import sys
from collections import defaultdict
from collections.abc import Iterator
from pathlib import Path

TOP = Path(__file__).resolve().parents[1]

# A folder includes only itself and those before it. One that is not listed is part of its parent.
LAYERS = [
    "dsp/core", "dsp/kernels", "dsp/fft", "dsp/design", "dsp/convolver", "dsp/bank",
    "gst/ir/model", "gst/ir/io", "gst/ir/formats", "gst/ir/config", "gst/ir/prepare", "gst/ir",
    "gst/common", "gst/convolve", "gst/bank", "gst/tool", "gst",
]
INCLUDE = re.compile(r'\s*#\s*include\s*([<"])(.*?)[>"]')
GLIB_HEADER = re.compile(r"glib|gio/|gst/")
# The forms that clang-format gives to a struct or enum, an alias and a function pointer.
TYPE_NAME = re.compile(r"^(?:\} |typedef [^(;\n]*[ *]|typedef [^(;\n]*\(\*)((?:Gst)?Fir\w+)[;)]",
                       re.M)


def layer_of(path: Path) -> int | None:
    listed = [folder.as_posix() for folder in path.parents if folder.as_posix() in LAYERS]
    return LAYERS.index(listed[0]) if listed else None


def include_faults(source: Path, text: str) -> Iterator[str]:
    own = layer_of(source)
    if own is None:
        yield f"{source}: its folder is not in the layers of .ci/layers.py"
        return
    for number, line in enumerate(text.splitlines(), 1):
        if not (match := INCLUDE.match(line)):
            continue
        bracket, header = match.groups()
        place = f"{source}:{number}"
        if bracket == "<":
            if source.parts[0] == "dsp" and GLIB_HEADER.match(header):
                yield f"{place}: dsp is plain C, and may not include {header}"
        elif (other := layer_of(Path(header))) is None or ".." in header:
            yield f"{place}: {header} is not named from the top of dsp or gst"
        elif other > own:
            yield f"{place}: {LAYERS[own]} may not include {header}, which is in a later layer"


def name_faults(texts: dict[Path, str]) -> Iterator[str]:
    places: dict[str, set[str]] = defaultdict(set)
    for source, text in texts.items():
        for name in TYPE_NAME.findall(text):
            places[name].add(str(source))
    for name, sources in places.items():
        if len(sources) > 1:
            yield f"{name} is defined in {' and '.join(sorted(sources))}"


def main() -> int:
    texts = {path.relative_to(TOP): path.read_text(encoding="utf-8")
             for folder in ("dsp", "gst") for path in sorted((TOP / folder).rglob("*.[ch]"))}
    faults = [fault for source, text in texts.items() for fault in include_faults(source, text)]
    faults += name_faults(texts)
    for fault in faults:
        print(fault)
    return 1 if faults else 0


if __name__ == "__main__":
    sys.exit(main())
