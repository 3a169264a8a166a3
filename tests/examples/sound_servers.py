# SPDX-License-Identifier: LGPL-2.1-or-later
"""Real sound servers that own no device, and listen only in a temporary folder."""
import contextlib
import os
import signal
import subprocess
import tempfile
import time
from collections.abc import Callable
from pathlib import Path
from typing import Any

PATIENCE = 60  # seconds
PROGRAMS = {
    "pulseaudio": ["pulseaudio"],
    "pipewire": ["pipewire", "wireplumber", "pipewire-pulse"],
}
PULSEAUDIO_OPTIONS = [
    "-n", "--daemonize=no", "--exit-idle-time=-1", "--use-pid-file=no", "--realtime=no",
    "--disable-shm=yes",  # PulseAudio 16 can abort when a client that shares memory leaves
    "--high-priority=no", "--load=module-native-protocol-unix auth-anonymous=1"]
# WirePlumber 0.4 reads the first two, and 0.5 the last.
NO_DEVICES = {
    "main.lua.d/89-no-devices.lua":
        "for _, monitor in ipairs{alsa_monitor, v4l2_monitor, libcamera_monitor} do\n"
        "  monitor.enable = function() end\nend\ndefault_access.enable = function() end\n",
    "bluetooth.lua.d/90-enable-all.lua": "",
    "wireplumber.conf.d/no-devices.conf":
        "wireplumber.profiles = { main = { hardware.audio = disabled\n"
        "hardware.bluetooth = disabled\nhardware.video-capture = disabled } }\n",
}


def wait_until(condition: Callable[[], object], what: str) -> None:
    deadline = time.monotonic() + PATIENCE
    while not condition():
        if time.monotonic() > deadline:
            raise TimeoutError(what)
        time.sleep(0.1)


def stop(process: "subprocess.Popen[bytes]") -> None:
    """Ends a process that start() made, and its children."""
    with contextlib.suppress(ProcessLookupError):
        os.killpg(process.pid, signal.SIGKILL)
    process.wait()
    for pipe in filter(None, (process.stdout, process.stderr)):
        pipe.close()


class Server(contextlib.ExitStack):
    """Everything that start() and pactl() run sees this server alone."""

    def __init__(self, kind: str) -> None:
        super().__init__()
        self.folder = Path(self.enter_context(tempfile.TemporaryDirectory()))
        self.environment = {name: value for name, value in os.environ.items()
                            if name == "PATH" or name.startswith("GST_")}
        self.environment.update(
            HOME=str(self.folder), XDG_RUNTIME_DIR=str(self.folder),
            PULSE_SERVER=f"unix:{self.folder}/pulse/native",
            DBUS_SESSION_BUS_ADDRESS="disabled:", DBUS_SYSTEM_BUS_ADDRESS="disabled:")
        try:
            self.launch(kind)
        except BaseException:
            self.close()
            raise

    def launch(self, kind: str) -> None:
        for name, text in NO_DEVICES.items():
            path = self.folder / ".config/wireplumber" / name
            path.parent.mkdir(parents=True, exist_ok=True)
            path.write_text(text)
        for program in PROGRAMS[kind]:
            self.start(program, *(PULSEAUDIO_OPTIONS if program == "pulseaudio" else []))
            if program == "pipewire":
                wait_until((self.folder / "pipewire-0").exists, "PipeWire does not start")
        wait_until(lambda: self.pactl("info"), f"{kind} does not answer")

    def start(self, *command: str | Path, **options: Any) -> "subprocess.Popen[bytes]":
        process = subprocess.Popen(command, env=self.environment, cwd=self.folder,
                                   start_new_session=True, stdin=subprocess.DEVNULL, **options)
        self.callback(stop, process)
        return process

    def pactl(self, *arguments: str) -> str:
        return subprocess.run(["pactl", *arguments], env=self.environment, capture_output=True,
                              text=True, timeout=PATIENCE).stdout.strip()

    def add_sink(self, name: str) -> str:
        """Gives the number of its module."""
        return self.pactl("load-module", "module-null-sink", f"sink_name={name}",
                          "format=float32le", "rate=48000", "channels=2")
