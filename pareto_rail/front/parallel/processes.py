"""What a child process and its parent need in order to work alike on Windows and elsewhere."""

import os
import subprocess
from typing import BinaryIO

NO_WINDOW: int = getattr(subprocess, "CREATE_NO_WINDOW", 0)
"""On Windows, gives a child a hidden console of its own: no window opens, and Ctrl-C does not reach it."""
STOP_AT_EOF = "PARETO_RAIL_STOP_AT_EOF"
"""With this variable set, a command stops when its standard input closes."""


def take_stdin() -> BinaryIO:
    """Standard input on a descriptor of its own, for a thread to wait on.

    On Windows, a library that looks at descriptor 0 as it loads (SciPy's Fortran runtime does) would hang
    until that thread's read returned.
    """
    return os.fdopen(_detach(0), "rb")


def take_stdout() -> BinaryIO:
    """Standard output on a descriptor of its own, so that what solvers print cannot get into it."""
    return os.fdopen(_detach(1), "wb")


def _detach(descriptor: int) -> int:
    private, null = os.dup(descriptor), os.open(os.devnull, os.O_RDWR)
    os.dup2(null, descriptor)
    os.close(null)
    return private
