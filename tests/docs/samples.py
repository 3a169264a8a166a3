# SPDX-License-Identifier: LGPL-2.1-or-later
"""Makes up the files that the manual's pipelines name. A file's name says what it is to hold."""
import re
from pathlib import Path

from binding import Gst

# The first that matches the name holds.
CHANNELS = {
    r"hesuvi": 14,
    r"5\.1": 6,
    r"true-?stereo": 4,
    r"left|right|mono|cabinet|low|high": 1,
    r"": 2,
}
RATES = {r"44[1k.]": 44100, r"96[0k]": 96000, r"192[0k]": 192000, r"": 48000}

ENCODERS = {
    ".wav": "wavenc",
    ".irs": "wavenc",
    ".flac": "flacenc",
    ".ogg": "vorbisenc ! oggmux",
    ".mkv": "flacenc ! queue ! matroskamux name=mux",
    ".pcm": "audio/x-raw,format=F32LE",
    ".bin": "audio/x-raw,format=F32LE",
    ".f32": "audio/x-raw,format=F32LE",
    ".dbl": "audio/x-raw,format=F64LE",
    ".raw": "audio/x-raw,format=S32LE",
    ".cu8": "audio/x-raw,format=U8",
}
# GStreamer 1.22's playbin3 may never end a film that fits into its queues, even with no filter.
FILM_SECONDS = 6
PICTURES = (f"videotestsrc num-buffers={25 * FILM_SECONDS} ! "
            "video/x-raw,width=64,height=48,framerate=25/1 ! jpegenc ! queue ! mux.")
TEXT_ENDINGS = (".txt", ".csv", ".h")
CONFIGURATION_ENDINGS = (".cfg", ".conf", ".yml", ".yaml")


def by_name(table: dict[str, int], path: Path) -> int:
    return next(value for pattern, value in table.items() if re.search(pattern, path.name, re.I))


def write_noise(path: Path, frames: int, channels: int) -> None:
    """Quiet enough that nothing clips."""
    if path.suffix not in ENCODERS:
        raise ValueError(f"{__file__} does not know how to make {path}")
    mask = f",channel-mask=(bitmask){0x3f if channels == 6 else 0:#x}" if channels > 2 else ""
    path.parent.mkdir(parents=True, exist_ok=True)
    pipeline = Gst.parse_launch(
        f"audiotestsrc wave=white-noise volume=0.05 num-buffers=1 samplesperbuffer={frames} ! "
        f"audio/x-raw,rate={by_name(RATES, path)},channels={channels}{mask} ! audioconvert ! "
        f"{ENCODERS[path.suffix]} ! filesink name=file {PICTURES if path.suffix == '.mkv' else ''}")
    pipeline.get_by_name("file").props.location = str(path)
    pipeline.set_state(Gst.State.PLAYING)
    message = pipeline.get_bus().timed_pop_filtered(
        Gst.CLOCK_TIME_NONE, Gst.MessageType.EOS | Gst.MessageType.ERROR)
    pipeline.set_state(Gst.State.NULL)
    if message.type == Gst.MessageType.ERROR:
        raise RuntimeError(f"cannot make {path}: {message.parse_error()}")


def provide_sound(path: Path) -> None:
    if not path.exists():
        write_noise(path, 48000 * FILM_SECONDS if path.suffix == ".mkv" else 24000,
                    by_name(CHANNELS, path))


def provide_ir(path: Path, mono: bool = False) -> None:
    """A configuration must be there already, from the page; the files that it names are made."""
    if path.suffix in CONFIGURATION_ENDINGS or (path.suffix in (".txt", "") and path.is_file()):
        for name in re.findall(r"[\w.-]+\.(?:wav|pcm|dbl|raw)\b", path.read_text()):
            provide_ir(path.parent / name)
    elif path.exists():
        return
    elif path.suffix in TEXT_ENDINGS:
        path.write_text("0.125\n0.25\n0.125\n")
    else:
        write_noise(path, 500, 1 if mono else by_name(CHANNELS, path))
