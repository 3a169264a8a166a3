# SPDX-License-Identifier: LGPL-2.1-or-later
"""Runs a line for gst-launch-1.0 without devices, on files that it makes up.

It fails unless the pipeline ends with no error or warning, and with sound at every sink. Behind a
decoder, the element must get floats.
"""
import re
import sys
from pathlib import Path
from typing import Any

import samples
from binding import Gst

SOURCE = ["audiotestsrc", "wave=white-noise", "volume=0.05", "num-buffers=20"]
DEVICE = re.compile(r"(autoaudio|autovideo|alsa|pulse|pipewire|jackaudio)(src|sink)")
HARMLESS = re.compile(r"(file|fd|fake)(src|sink)|audiotestsrc")
PLAYERS = ("playbin", "playbin3")
PATIENCE = 60 * Gst.SECOND


def without_devices(words: list[str]) -> list[str]:
    result = []
    device = None
    for word in words:
        setting = re.match(r"([a-z-]+)=", word)
        if device and setting and setting[1] != "name":
            real = Gst.ElementFactory.make(device)
            if real and not real.find_property(setting[1]):
                sys.exit(f"{device} has no property {setting[1]}")
        elif word.startswith(("audio-sink=", "video-sink=")):
            result.append(DEVICE.sub("fakesink", word))
        elif DEVICE.fullmatch(word):
            device = word
            result += SOURCE if word.endswith("src") else ["fakesink"]
        elif re.fullmatch(r"\w+(src|sink)", word) and not HARMLESS.fullmatch(word):
            sys.exit(f"{__file__} has no stand-in for {word}")
        else:
            device = device if setting else None
            result.append(word)
    return result


def kind(element: Any) -> str:
    return str(element.get_factory().get_name())


def elements_of(element: Any) -> list[Any]:
    if kind(element) in PLAYERS:
        parts = [element.props.audio_filter, element.props.audio_sink]
    elif isinstance(element, Gst.Bin):
        parts = [element.get_child_by_index(i) for i in range(element.get_children_count())]
    else:
        parts = []
    return [element] + [inner for part in parts if part for inner in elements_of(part)]


def prepare(element: Any) -> None:
    if kind(element) in PLAYERS:
        for sink in "audio-sink", "video-sink":
            if not element.get_property(sink):
                element.set_property(sink, Gst.ElementFactory.make("fakesink"))
        if not Gst.Uri.has_protocol(element.props.uri, "file"):
            sys.exit(f"{element.props.uri} is not a file")
        name = Path(Gst.Uri.get_location(element.props.uri)).name
        samples.provide_sound(Path(name))
        element.props.uri = Gst.filename_to_uri(name)
    elif kind(element) == "filesrc":
        samples.provide_sound(Path(element.props.location))
    elif kind(element) == "audiotestsrc" and element.props.num_buffers < 0:
        element.props.num_buffers = 20
    elif kind(element) == "firconvolve":
        _, files = Gst.util_get_object_array(element, "ir-files")
        for name in [element.props.ir, *map(files.get_nth, range(files.n_values))]:
            if name:
                samples.provide_ir(Path(name))
    elif kind(element) == "firbank":
        for pad in element.srcpads:
            if pad.props.ir:
                samples.provide_ir(Path(pad.props.ir), mono=True)


def run(pipeline: Any) -> None:
    silent = {element.name for element in elements_of(pipeline) if kind(element).endswith("sink")}

    def listen(_pad: Any, info: Any, name: str) -> Any:
        buffer = info.get_buffer()
        # Anything shorter may be a file's header.
        if sum(map(bool, buffer.extract_dup(0, buffer.get_size()))) > 128:
            silent.discard(name)
        return Gst.PadProbeReturn.OK

    for element in elements_of(pipeline):
        if element.name in silent:
            element.sinkpads[0].add_probe(Gst.PadProbeType.BUFFER, listen, element.name)
    pipeline.set_state(Gst.State.PLAYING)
    message = pipeline.get_bus().timed_pop_filtered(
        PATIENCE, Gst.MessageType.EOS | Gst.MessageType.ERROR | Gst.MessageType.WARNING)
    if not message:
        sys.exit("the pipeline does not end")
    formats = [element.sinkpads[0].get_current_caps() for element in elements_of(pipeline)
               if kind(element) == "firconvolve"]
    pipeline.set_state(Gst.State.NULL)
    if message.type != Gst.MessageType.EOS:
        is_error = message.type == Gst.MessageType.ERROR
        sys.exit(str(message.parse_error() if is_error else message.parse_warning()))
    if silent:
        sys.exit(f"no sound reached {', '.join(silent)}")
    decodes = any(kind(element) in (*PLAYERS, "decodebin") for element in elements_of(pipeline))
    if decodes and not all(re.search("F32|F64", caps.to_string()) for caps in formats):
        sys.exit("the element would round to integers without dither")


def play(arguments: list[str]) -> None:
    words = without_devices([word for word in arguments if not word.startswith("-")])
    pipeline = Gst.parse_launchv_full(words, None, Gst.ParseFlags.FATAL_ERRORS)
    for element in elements_of(pipeline):
        prepare(element)
    run(pipeline)
