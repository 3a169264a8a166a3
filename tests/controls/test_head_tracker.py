# SPDX-License-Identifier: LGPL-2.1-or-later
"""head-yaw follows a tracker at 50 changes a second, from a SOFA file that is no longer there."""
import os
import sys
import tempfile
import time
import unittest
from importlib.util import find_spec
from pathlib import Path

import numpy as np

if not (find_spec("netCDF4") and find_spec("gi")):
    print("This needs Python's netCDF4 and PyGObject", file=sys.stderr)
    sys.exit(77)

sys.path += [str(Path(__file__).parent.parent / folder) for folder in ("docs", "ir")]
from binding import Gst  # noqa: E402
from write_sofa import RING, write_sofa  # noqa: E402

SEED = int(os.environ.get("SEED", 1))
FRAMES = 960
CAPS = "audio/x-raw,format=F32LE,layout=interleaved,rate=48000,channels=1"


class HeadTracker(unittest.TestCase):
    def setUp(self):
        with tempfile.TemporaryDirectory() as folder:
            self.taps = write_sofa(f"{folder}/h.sofa", seed=SEED)
            self.pipeline = Gst.parse_launch(
                f"appsrc name=in caps={CAPS} format=time ! firconvolve name=f ir={folder}/h.sofa "
                "crossfade=20000000 ! appsink name=out sync=false")
            self.addCleanup(self.pipeline.set_state, Gst.State.NULL)
            self.pipeline.set_state(Gst.State.PLAYING)
            # Every buffer is this one, so a steady output is its circular convolution.
            self.x = np.random.default_rng(SEED).uniform(-0.5, 0.5, FRAMES).astype("<f4")
            self.play()

    def play(self):
        buffer = Gst.Buffer.new_wrapped(self.x.tobytes())
        self.pipeline.get_by_name("in").emit("push-buffer", buffer)
        buffer = self.pipeline.get_by_name("out").emit("pull-sample").get_buffer()
        return np.frombuffer(buffer.extract_dup(0, buffer.get_size()), "<f4").reshape(-1, 2)

    def steady(self, yaw):
        """Mono is straight ahead, so to the right of a head that has turned left."""
        ears = np.fft.rfft(self.taps[-yaw // 5 % RING], FRAMES)
        return np.fft.irfft(ears * np.fft.rfft(self.x.astype("f8"))).T

    def test_it_is_heard_while_it_turns_and_ends_on_the_last_angle(self):
        element, bus = self.pipeline.get_by_name("f"), self.pipeline.get_bus()
        yaw, changes, end = 0, 0, time.monotonic() + 60
        while changes < 25:
            self.assertLess(time.monotonic(), end, "no change is heard while the head moves")
            yaw += 35
            element.set_property("head-yaw", yaw)
            time.sleep(0.02)
            self.play()
            while message := bus.pop_filtered(Gst.MessageType.ELEMENT | Gst.MessageType.WARNING):
                self.assertEqual(message.type, Gst.MessageType.ELEMENT)
                changes += 1
        while abs(self.play() - self.steady(yaw)).max() > 1e-5:
            self.assertLess(time.monotonic(), end, f"it never arrives at {yaw} degrees")
            time.sleep(0.02)


if __name__ == "__main__":
    unittest.main()
