# SPDX-License-Identifier: LGPL-2.1-or-later
"""Plays a file through a filter, and switches it off and on at each Enter: compare.py FILE IR"""
import select
import sys

import gi

gi.require_version("Gst", "1.0")
from gi.repository import Gst  # noqa: E402


def compare(path: str, ir: str, sink: str = "autoaudiosink") -> None:
    Gst.init([])
    # Inside the sink a change is heard at once. As audio-filter it would wait in playbin's queue.
    output = Gst.parse_bin_from_description(
        "audioconvert ! audio/x-raw,format=F32LE ! firconvolve name=filter normalize=peak ! "
        f"audioconvert ! {sink}", True)
    convolver = output.get_by_name("filter")
    convolver.props.ir = ir
    playbin = Gst.ElementFactory.make("playbin")
    playbin.props.uri = Gst.filename_to_uri(path)
    playbin.props.audio_sink = output
    playbin.set_state(Gst.State.PLAYING)

    ends = Gst.MessageType.EOS | Gst.MessageType.ERROR
    while not (message := playbin.get_bus().timed_pop_filtered(20 * Gst.MSECOND, ends)):
        if select.select([sys.stdin], [], [], 0)[0] and sys.stdin.readline():
            convolver.props.bypass = not convolver.props.bypass
            print("bypassed" if convolver.props.bypass else "filtered", flush=True)
    playbin.set_state(Gst.State.NULL)
    if message.type == Gst.MessageType.ERROR:
        sys.exit(message.parse_error()[0].message)


if __name__ == "__main__":
    if len(sys.argv) not in (3, 4):
        sys.exit(__doc__)
    compare(*sys.argv[1:])
