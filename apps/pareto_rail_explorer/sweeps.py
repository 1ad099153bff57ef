"""Sweeps started from the browser, each in a process of its own."""

import os
import signal
import subprocess
import sys
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path
from threading import Lock
from typing import IO, cast

from pareto_rail.errors import InputError
from pareto_rail.front.parallel.processes import NO_WINDOW, STOP_AT_EOF
from pareto_rail.scenario.files import remove_folder

MAX_RUNNING = 2
MAX_KEPT = 40
MAX_SECONDS = 3600
USUAL_SECONDS = 120
_GRACE = 15
"""Seconds for a sweep to save what it has."""


@dataclass
class Sweep:
    """One sweep's process, and the folder that holds its run and its messages."""

    home: Path
    process: subprocess.Popen[bytes]
    cancelled: bool = False

    @property
    def folder(self) -> Path:
        return self.home / "run"

    @property
    def running(self) -> bool:
        return self.process.poll() is None

    @property
    def failure(self) -> str:
        """What the command said, if it ended in an error."""
        status = self.process.poll()
        if status in (None, 0, 130, -signal.SIGTERM, -signal.SIGINT):
            return ""
        # A sweep that is cancelled before its search begins ends with a status that depends on the system.
        if self.cancelled and status != InputError.exit_status:
            return ""
        said = (self.home / "messages.txt").read_text("utf-8", "replace").strip()
        return said[-2000:].replace(f"{self.home}{os.sep}", "") or "The sweep ended without a message."

    def cancel(self) -> None:
        """Ask it to save and stop. `terminate` would kill it outright on Windows."""
        self.cancelled = True
        cast(IO[bytes], self.process.stdin).close()


class Sweeps:
    """The sweeps that one explorer has started, by key."""

    def __init__(self) -> None:
        self._started: dict[str, Sweep] = {}
        self._lock = Lock()

    def get(self, key: str) -> Sweep | None:
        return self._started.get(key)

    def start(
        self, home: Path, source: Path, seconds: float, flags: Sequence[str] = (), verb: str = "sweep"
    ) -> str:
        """Sweep into `run` in the home folder, whose name becomes the run's key."""
        with self._lock:
            if sum(sweep.running for sweep in self._started.values()) >= MAX_RUNNING:
                remove_folder(home)
                raise InputError(f"{MAX_RUNNING} sweeps are running already. Wait for one, or cancel it.")
            if len(self._started) >= MAX_KEPT:
                oldest = next(key for key, sweep in self._started.items() if not sweep.running)
                remove_folder(self._started.pop(oldest).home)
            # -P keeps whatever lies in the working folder off the import path.
            command = [
                sys.executable,
                "-P",
                "-m",
                "pareto_rail",
                verb,
                str(source),
                "--out",
                str(home / "run"),
            ]
            command += ["--time-limit", str(seconds), "--workers", "1", *flags]
            with (home / "messages.txt").open("wb") as messages:
                process = subprocess.Popen(
                    command,
                    stdin=subprocess.PIPE,
                    stdout=subprocess.DEVNULL,
                    stderr=messages,
                    env=os.environ | {STOP_AT_EOF: "1"},
                    creationflags=NO_WINDOW,
                )
            self._started[home.name] = Sweep(home, process)
        return home.name

    def close(self) -> None:
        """Stop all sweeps, and give each time to save."""
        for sweep in self._started.values():
            sweep.cancel()
        for sweep in self._started.values():
            try:
                sweep.process.wait(_GRACE)
            except subprocess.TimeoutExpired:
                sweep.process.kill()
                sweep.process.wait()
