"""The shell and the standard streams, which differ between Windows and other systems."""

import io
import os
import re
import shlex
import signal
import sys
import threading
from contextlib import suppress
from pathlib import Path

from pareto_rail.front.parallel.processes import STOP_AT_EOF, take_stdin


def quoted(path: Path) -> str:
    """As the user must type it. Double quotes serve both PowerShell and cmd."""
    text = str(path)
    if sys.platform != "win32":
        return shlex.quote(text)
    if re.search("[$`“”„]", text):  # PowerShell acts on these even within double quotes
        return "'" + re.sub("['‘’‚‛]", r"\g<0>\g<0>", text) + "'"
    return text if re.fullmatch(r"[\w.:/\\-]+", text) else f'"{text}"'


def write_any_text() -> None:
    """Files and pipes get UTF-8, where Windows would use a code page that lacks most of the world's names."""
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(encoding=None if stream.isatty() else "utf-8", errors="backslashreplace")


def stop_with_parent() -> None:
    """Windows has no signal that asks one process to save and stop, so a parent closes a pipe instead."""
    if not os.environ.pop(STOP_AT_EOF, None):
        return
    pipe = take_stdin()

    def wait() -> None:
        with suppress(OSError):
            os.read(pipe.fileno(), 1)
        signal.raise_signal(signal.SIGTERM)

    threading.Thread(target=wait, daemon=True).start()
