# SPDX-License-Identifier: LGPL-2.1-or-later
"""`firconvolve render` on good files."""
import os
import pty
import stat
import subprocess
import sys
import unittest
from pathlib import Path

import numpy as np

from command import (COMMAND, CommandTest, chunks, convolve, decode, encode, launch, noise,
                     random, read_wav, room, write_wav)

COMMENT, PICTURE = 4, 6  # FLAC's types of metadata block
PNG = bytes.fromhex("89504e470d0a1a0a0000000d49484452000000010000000108000000003a7e9b55"
                    "0000000a49444154789c636000000002000148afa4710000000049454e44ae426082")
# A child's peak memory starts from its parent's, so a small process stands in between.
PRINT_PEAK = ("import resource, subprocess, sys; subprocess.run(sys.argv[1:], check=True); "
              "print(resource.getrusage(resource.RUSAGE_CHILDREN).ru_maxrss)")


def pcm(data, form):
    if form == "F64LE":
        return np.frombuffer(data, "<f8")
    if form == "U8":
        return np.frombuffer(data, "u1") / 128 - 1
    narrow = np.frombuffer(data, "u1").reshape(-1, int(form[1:3]) // 8)
    return np.pad(narrow, ((0, 0), (4 - narrow.shape[1], 0))).view("<i4").ravel() / 2 ** 31


def flac_blocks(name):
    """Gives the metadata by type, and the frames."""
    rest, blocks, last = Path(name).read_bytes()[4:], {}, False
    while not last:
        last, end = rest[0] >= 128, 4 + int.from_bytes(rest[1:4], "big")
        blocks[rest[0] % 128], rest = rest[4:end], rest[end:]
    return blocks, rest


def flac_comments(name):
    rest, texts = flac_blocks(name)[0][COMMENT], []
    while rest:
        end = 4 + int.from_bytes(rest[:4], "little")
        texts.append(rest[4:end].decode())
        rest = rest[end + (4 if len(texts) == 1 else 0):]  # the count follows the vendor
    return texts[1:]


def tag_flac(name, comments):
    """Also gives it a front cover."""
    def counted(data, order):
        return len(data).to_bytes(4, order) + data

    blocks, frames = flac_blocks(name)
    blocks[COMMENT] = bytes(4) + len(comments).to_bytes(4, "little") + b"".join(
        counted(comment.encode(), "little") for comment in comments)
    blocks[PICTURE] = b"\0\0\0\3" + counted(b"image/png", "big") + bytes(20) + counted(PNG, "big")
    Path(name).write_bytes(b"fLaC" + b"".join(
        bytes([kind + 128 * (kind == PICTURE)]) + len(blocks[kind]).to_bytes(3, "big")
        + blocks[kind] for kind in (0, COMMENT, PICTURE)) + frames)


class Render(CommandTest):
    def setUp(self):
        super().setUp()
        self.taps = room(3000)
        write_wav("ir.wav", self.taps)
        os.mkdir("wet")

    def test_is_exact_at_any_length_with_the_tail(self):
        for frames in 1, 65536, 200001:
            with self.subTest(frames):
                sound = noise(frames)
                encode("in.wav", sound, "wavenc")
                result = self.call("render", "ir=ir.wav", "in.wav", "o.wav")
                self.assertEqual(result.stdout + result.stderr, "")
                self.assert_close(read_wav("o.wav").samples, convolve(sound, self.taps))

    def test_every_sample_format_keeps_its_precision(self):
        sound = random.uniform(-1, 1, (70001, 3))
        sound[0] = -1
        write_wav("float.wav", sound, mask=0x7)
        for form in "U8", "S16LE", "S24LE", "S32LE", "F64LE":
            with self.subTest(form):
                launch("filesrc location=float.wav ! wavparse ! audioconvert ! "
                       f"audio/x-raw,format={form} ! wavenc ! filesink location=in.wav")
                data = dict(chunks(Path("in.wav").read_bytes()[12:]))[b"data"]
                self.call("render", "kernel=<1>", "in.wav", "out.wav")
                self.assert_close(read_wav("out.wav").samples.ravel(), pcm(data, form), -140)

    def test_properties_reach_the_element(self):
        sound = noise(9000)
        result = self.call("render", "-v", "ir=ir.wav", "ir-delay=100", "tail=false", "dry=0.5",
                           "method=direct", write_wav("in.wav", sound), "out.wav")
        self.assert_close(read_wav("out.wav").samples,
                          convolve(sound, self.taps)[100:9100] + sound / 2)
        self.assertRegex(result.stdout, r"^out.wav: .*method=direct .*taps=3000 ")

    def test_a_folder_of_all_kinds(self):
        sounds = [noise(20000 + 1000 * i) for i in range(5)]
        names = [encode("a.WAV", sounds[0], "wavenc"), encode("b.flac", sounds[1], "flacenc"),
                 encode("c.1.ogg", sounds[2], "vorbisenc ! oggmux"),
                 encode("d.mka", sounds[3], "flacenc ! matroskamux"),
                 encode("e", sounds[4], "wavenc")]
        sounds[2] = decode("c.1.ogg")
        self.call("render", "-j3", "ir=ir.wav", *names, "wet")
        outputs = ["a.WAV", "b.flac", "c.1.flac", "d.flac", "e.flac"]
        self.assertEqual(sorted(os.listdir("wet")), outputs)
        for name, sound in zip(outputs, sounds):
            self.assert_close(decode(f"wet/{name}"), convolve(sound, self.taps), -110)
        self.call("render", "--format=wav", "ir=ir.wav", "b.flac", "wet")
        self.assert_close(read_wav("wet/b.wav").samples, convolve(sounds[1], self.taps))

    def test_takes_the_sound_of_a_film(self):
        sound = noise(20000)
        encode("in.mkv", sound, "flacenc ! mux. videotestsrc num-buffers=9 ! jpegenc ! "
                                "matroskamux name=mux")
        self.call("render", "ir=ir.wav", "in.mkv", "out.wav")
        self.assert_close(read_wav("out.wav").samples, convolve(sound, self.taps))

    def test_a_chained_file_is_rendered_whole(self):
        parts = [encode(name, noise(9000), "vorbisenc ! oggmux") for name in ("a.ogg", "b.ogg")]
        Path("in.ogg").write_bytes(b"".join(Path(part).read_bytes() for part in parts))
        self.call("render", "ir=ir.wav", "in.ogg", "out.wav")
        self.assert_close(read_wav("out.wav").samples,
                          convolve(np.vstack([decode(part) for part in parts]), self.taps))

    def test_the_sample_format_may_change_midway(self):
        sounds = noise(9000), noise(9000)
        parts = [encode(form, sound, f"audio/x-raw,format={form} ! flacenc ! oggmux")
                 for form, sound in zip(("S16LE", "S24_32LE"), sounds)]
        Path("in.oga").write_bytes(b"".join(Path(part).read_bytes() for part in parts))
        self.call("render", "ir=ir.wav", "in.oga", "out.wav")
        self.assert_close(read_wav("out.wav").samples, convolve(np.vstack(sounds), self.taps))

    def test_reads_a_pipe(self):
        sound = noise(9000)
        data = Path(write_wav("in.wav", sound)).read_bytes()
        subprocess.run([COMMAND, "render", "ir=ir.wav", "/dev/stdin", "o.wav"], input=data,
                       check=True)
        self.assert_close(read_wav("o.wav").samples, convolve(sound, self.taps))

    def test_channels_keep_their_order_and_positions(self):
        for channels, mask in (1, 0x4), (3, 0xb), (4, 0x33), (6, 0x60f), (7, 0x70f), (8, 0x63f):
            with self.subTest(channels):
                sound = noise(2000, channels)
                write_wav("in.wav", sound, 44100, mask)
                self.call("render", "kernel=<1>", "in.wav", "out.wav")
                self.call("render", "kernel=<1>", "in.wav", "out.flac")
                self.assert_close(read_wav("out.wav").samples, sound)
                self.assertEqual(read_wav("out.wav")[1:3], (44100, mask))
                self.assert_close(decode("out.flac", channels), sound)

    def test_says_when_it_mixes_channels_down(self):
        write_wav("in.wav", noise(2000, 6), mask=0x3f)
        self.assertIn("6 channels", self.call("render", "ir=ir.wav", "in.wav", "out.wav").stderr)

    def test_keeps_tags_but_not_replaygain(self):
        kept = ["TITLE=Aïr", "ARTIST=One", "ARTIST=Two", "ALBUM=Suites", "ALBUMARTIST=Both",
                "TRACKNUMBER=3", "DATE=1999", "MOOD=calm"]
        tag_flac(encode("in.flac", noise(9000), "flacenc"), kept + [
            "REPLAYGAIN_TRACK_GAIN=-3.00 dB", "replaygain_album_peak=0.5", "R128_TRACK_GAIN=-99",
            "REPLAYGAIN_TRACK_RANGE=4 dB", "encoder=other"])
        self.call("render", "ir=ir.wav", "in.flac", "out.flac")
        self.assertCountEqual(flac_comments("out.flac"), kept)
        blocks = flac_blocks("out.flac")[0]
        self.assertTrue(blocks[PICTURE].endswith(PNG))
        form = int.from_bytes(blocks[0][10:18], "big")
        self.assertEqual(((form >> 36) % 32 + 1, form % 2 ** 36), (24, 9000 + 2999))
        self.call("render", "ir=ir.wav", "in.flac", "out.wav")
        self.assertEqual(read_wav("out.wav").tags, {
            b"INAM": "Aïr", b"IART": "One, Two", b"IPRD": "Suites", b"ITRK": "3", b"ICRD": "1999"})
        self.call("render", "ir=ir.wav", "out.wav", "again.wav")
        self.assertEqual(read_wav("again.wav").tags[b"INAM"], "Aïr")

    def test_reports_clipping_and_the_gain_that_ends_it(self):
        sound = noise(70003)
        sound[[5, 40000, -1], [0, 1, 1]] = 0.6, -0.75, 0.7
        write_wav("in.wav", sound)
        for name, expected in ("out.wav", 2 * sound), ("out.flac", np.clip(2 * sound, -1, 1)):
            said = self.call("render", "kernel=<2>", "in.wav", name).stderr
            self.assertRegex(said, rf"{name}: 3 samples .* 3\.6 dB")
            self.assert_close(decode(name), expected)
            quieter = self.call("render", "kernel=<2>", "output-gain=-3.6", "in.wav", name)
            self.assertEqual(quieter.stderr, "")

    def test_shows_progress_on_a_terminal_and_then_removes_it(self):
        write_wav("in.wav", noise(9000))
        ours, theirs = pty.openpty()
        subprocess.run([COMMAND, "render", "ir=ir.wav", "in.wav", "o.wav"], stderr=theirs,
                       check=True)
        os.close(theirs)
        with open(ours, "rb", buffering=0) as terminal:
            self.assertRegex(terminal.read(65536), rb"100%, 1 of 1 done\r +\r$")

    def test_replaces_a_file_through_a_link_and_keeps_its_mode(self):
        Path("wet/old.wav").touch(0o600)
        os.symlink("old.wav", "wet/link.wav")
        self.call("render", "ir=ir.wav", write_wav("in.wav", noise(10)), "wet/link.wav")
        self.assertEqual(len(read_wav("wet/old.wav").samples), 3009)
        self.assertEqual(stat.S_IMODE(os.stat("wet/old.wav").st_mode), 0o600)

    def test_memory_does_not_grow_with_the_file(self):
        def peak_kib(frames):
            write_wav("in.wav", np.zeros((frames, 2), np.float32))
            return int(subprocess.check_output(
                [sys.executable, "-c", PRINT_PEAK, COMMAND, "render", "ir=ir.wav", "in.wav",
                 "out.wav"], env=dict(os.environ, ASAN_OPTIONS="quarantine_size_mb=0")))

        self.assertLess(peak_kib(16_000_000), peak_kib(2_000_000) + 40_000)  # 112 MB more sound


if __name__ == "__main__":
    unittest.main()
