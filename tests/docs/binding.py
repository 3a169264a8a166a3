# SPDX-License-Identifier: LGPL-2.1-or-later
"""GStreamer, ready for use."""
import gi

gi.require_version("Gst", "1.0")
from gi.repository import GObject, Gst  # noqa: E402

__all__ = ["GObject", "Gst"]
Gst.init([])
