# SPDX-License-Identifier: LGPL-2.1-or-later
"""Runs the command that FIRCONVOLVE names, in a folder of its own, and makes and reads files."""
import json
import os
import struct
import subprocess
import tempfile
import unittest
from collections.abc import Iterator
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np
import numpy.typing as npt

Samples = npt.NDArray[np.float64]  # a row for each frame

COMMAND = os.environ["FIRCONVOLVE"]
PATIENCE = 120  # seconds
FLOAT_GUID = bytes.fromhex("0300000000001000800000aa00389b71")
random = np.random.default_rng(int(os.environ.get("SEED", 1)))


class Wav(NamedTuple):
    samples: Samples
    rate: int
    mask: int
    tags: dict[bytes, str]


def noise(frames: int, channels: int = 2, level: float = 0.25) -> Samples:
    """Exact in 16 bits."""
    steps = np.round(random.uniform(-level, level, (frames, channels)) * 2 ** 15)
    return np.asarray(steps / 2 ** 15)


def room(taps: int, channels: int = 2, fall_db: float = 60) -> Samples:
    """Noise that dies away, with about a quarter of unit energy."""
    response = random.standard_normal((taps, channels))
    response *= 10 ** (np.linspace(0, -fall_db / 20, taps)[:, None])
    response /= 2 * np.sqrt(np.sum(response ** 2) / channels)
    return response.astype(np.float32).astype(np.float64)


def spike(taps: int, at: int, height: float = 1) -> Samples:
    response = np.zeros((taps, 1))
    response[at] = height
    return response


def convolve(sound: Samples, response: Samples) -> Samples:
    frames = len(sound) + len(response) - 1
    size = 1 << frames.bit_length()
    spectrum = np.fft.rfft(sound, size, axis=0) * np.fft.rfft(response, size, axis=0)
    return np.fft.irfft(spectrum, size, axis=0)[:frames]


def chunk(name: bytes, body: bytes) -> bytes:
    return name + struct.pack("<I", len(body)) + body + b"\0" * (len(body) % 2)


def chunks(body: bytes) -> Iterator[tuple[bytes, bytes]]:
    while body:
        size = int.from_bytes(body[4:8], "little")
        yield body[:4], body[8:8 + size]
        body = body[8 + size + size % 2:]


def write_wav(name: str, samples: Samples, rate: int = 48000, mask: int = 0) -> str:
    channels = samples.shape[1]
    form = struct.pack("<HHIIHHHHI", 0xfffe, channels, rate, 4 * channels * rate, 4 * channels, 32,
                       22, 32, mask) + FLOAT_GUID
    data = samples.astype("<f4").tobytes()
    Path(name).write_bytes(chunk(b"RIFF", b"WAVE" + chunk(b"fmt ", form) + chunk(b"data", data)))
    return name


def read_wav(name: str) -> Wav:
    (kind, body), = chunks(Path(name).read_bytes())
    parts = dict(chunks(body[4:]))
    assert kind == b"RIFF" and parts[b"fmt "].endswith(FLOAT_GUID), "no float WAV file"
    channels, rate, mask = struct.unpack_from("<2xHI12xI", parts[b"fmt "])
    tags = {key: text.rstrip(b"\0").decode() for key, text in chunks(parts.get(b"LIST", b"")[4:])}
    samples = np.frombuffer(parts[b"data"], "<f4").reshape(-1, channels)
    return Wav(samples.astype(np.float64), rate, mask, tags)


def launch(pipeline: str) -> None:
    subprocess.run(["gst-launch-1.0", "-q", *pipeline.split()], check=True, timeout=PATIENCE)


def encode(name: str, samples: Samples, encoder: str, rate: int = 48000) -> str:
    """Through GStreamer, from 16 bits."""
    Path("raw").write_bytes((samples * 2 ** 15).astype("<i2").tobytes())
    launch(f"filesrc location=raw ! rawaudioparse pcm-format=s16le sample-rate={rate} "
           f"num-channels={samples.shape[1]} ! audioconvert ! {encoder} ! filesink location={name}")
    os.remove("raw")
    return name


def decode(name: str, channels: int = 2) -> Samples:
    launch(f"filesrc location={name} ! decodebin ! audioconvert ! audio/x-raw,format=F64LE ! "
           "filesink location=raw")
    samples = np.fromfile("raw", "<f8").reshape(-1, channels)
    os.remove("raw")
    return samples


def folder_contents() -> dict[Path, bytes]:
    return {path: path.read_bytes() for path in Path().rglob("*") if path.is_file()}


class CommandTest(unittest.TestCase):
    def setUp(self) -> None:
        folder = tempfile.TemporaryDirectory()
        self.addCleanup(folder.cleanup)
        self.addCleanup(os.chdir, os.getcwd())
        os.chdir(folder.name)

    def call(self, *words: object, status: int = 0,
             **options: Any) -> "subprocess.CompletedProcess[str]":
        result = subprocess.run([COMMAND, *map(str, words)], capture_output=True, text=True,
                                timeout=PATIENCE, **options)
        self.assertEqual(result.returncode, status, result.stderr)
        self.assertNotRegex(result.stderr, "CRITICAL|WARNING|Sanitizer")
        return result

    def info(self, *words: object) -> Any:
        return json.loads(self.call("info", "--json", *words).stdout)

    def assert_refused(self, words: list[str], complaint: str, status: int = 1,
                       **options: Any) -> None:
        """It must also leave every file as it was, and add none."""
        with self.subTest(words):
            before = folder_contents()
            self.assertIn(complaint, self.call(*words, status=status, **options).stderr)
            self.assertTrue(folder_contents() == before)

    def assert_close(self, actual: Samples, expected: Samples, limit_db: float = -115) -> None:
        self.assertEqual(actual.shape, expected.shape)
        self.assertLess(float(np.sum((actual - expected) ** 2)),
                        10 ** (limit_db / 10) * float(np.sum(expected ** 2)))
