# SPDX-License-Identifier: LGPL-2.1-or-later
"""Convolves a NumPy array through firconvolve. Needs PyGObject (python3-gi) and NumPy."""
import gi
import numpy as np
import numpy.typing as npt

gi.require_version("Gst", "1.0")
from gi.repository import Gst  # noqa: E402

Samples = npt.NDArray[np.float64]


def convolve(signal: Samples, taps: Samples, rate: int = 48000) -> Samples:
    """The full convolution of each column of `signal`, or of a plain vector, with `taps`."""
    channels = signal.shape[1] if signal.ndim > 1 else 1
    Gst.init([])
    pipeline = Gst.parse_launch(
        "appsrc name=source format=time ! firconvolve name=filter ! appsink name=sink sync=false")
    source, convolver, sink = map(pipeline.get_by_name, ("source", "filter", "sink"))
    source.props.caps = Gst.Caps.from_string(
        f"audio/x-raw, format=F64LE, layout=interleaved, rate={rate}, channels={channels},"
        " channel-mask=(bitmask)0")
    # For a file instead: convolver.props.ir = "room.wav"
    Gst.util_set_object_arg(convolver, "kernel", f"<{','.join(f'{tap:.17e}' for tap in taps)}>")

    output = bytearray()
    try:
        pipeline.set_state(Gst.State.PLAYING)
        source.emit("push-buffer", Gst.Buffer.new_wrapped(signal.astype("<f8").tobytes()))
        source.emit("end-of-stream")
        ended = False
        while not ended:
            if sample := sink.emit("try-pull-sample", Gst.SECOND // 10):
                buffer = sample.get_buffer()
                output += buffer.extract_dup(0, buffer.get_size())
            ended = sink.props.eos
            if message := pipeline.get_bus().pop_filtered(Gst.MessageType.ERROR):
                raise RuntimeError(message.parse_error()[0].message)
        return np.frombuffer(output, "<f8").reshape(-1, *signal.shape[1:])
    finally:
        pipeline.set_state(Gst.State.NULL)


if __name__ == "__main__":
    noise = np.random.default_rng(1)
    sound, room = noise.standard_normal(48000), noise.standard_normal(2000) / 100
    result = convolve(sound, room)
    difference = np.abs(result - np.convolve(sound, room)).max()
    print(f"{len(result)} samples, within {difference:.1e} of numpy.convolve")
