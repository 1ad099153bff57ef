"""Ctrl-C as a request to stop, so that what has been found can be saved first."""

import signal
import threading
from collections.abc import Iterator
from contextlib import contextmanager


def signals_named(*names: str) -> list[signal.Signals]:
    """Those that this system has. SIGBREAK, which is Ctrl-Break, exists only on Windows."""
    return [getattr(signal, name) for name in names if hasattr(signal, name)]


@contextmanager
def interruption() -> Iterator[threading.Event]:
    """An event that SIGINT, SIGTERM and SIGBREAK set. Only the main thread gets signals."""
    event = threading.Event()
    is_main = threading.current_thread() is threading.main_thread()
    signals = signals_named("SIGINT", "SIGTERM", "SIGBREAK") if is_main else []
    previous = {number: signal.signal(number, lambda *_: event.set()) for number in signals}
    try:
        yield event
    finally:
        for number, handler in previous.items():
            signal.signal(number, signal.SIG_DFL if handler is None else handler)
