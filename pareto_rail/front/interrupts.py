"""Ctrl-C as a request to stop, so that what has been found can be saved first."""

import signal
import threading
from collections.abc import Callable, Iterator
from contextlib import contextmanager

_requests: list[threading.Event] = []
"""Of the main thread's searches that are running."""
_cancellations: list[Callable[[], None]] = []


def signals_named(*names: str) -> list[signal.Signals]:
    """Those that this system has. SIGBREAK, which is Ctrl-Break, exists only on Windows."""
    return [getattr(signal, name) for name in names if hasattr(signal, name)]


@contextmanager
def interruption() -> Iterator[threading.Event]:
    """An event that SIGINT, SIGTERM and SIGBREAK set. Only the main thread gets signals."""
    event = threading.Event()
    is_main = threading.current_thread() is threading.main_thread()
    signals = signals_named("SIGINT", "SIGTERM", "SIGBREAK") if is_main else []

    def handle(*_: object) -> None:
        event.set()
        for cancel in list(_cancellations):
            cancel()

    previous = {number: signal.signal(number, handle) for number in signals}
    if is_main:
        _requests.append(event)
    try:
        yield event
    finally:
        if is_main:
            _requests.remove(event)
        for number, handler in previous.items():
            signal.signal(number, signal.SIG_DFL if handler is None else handler)


@contextmanager
def cancelling(cancel: Callable[[], None]) -> Iterator[bool]:
    """Have Ctrl-C cancel a solve in this process. It gives whether Ctrl-C has come already."""
    if threading.current_thread() is not threading.main_thread():
        yield False
        return
    _cancellations.append(cancel)
    try:
        yield any(request.is_set() for request in _requests)
    finally:
        _cancellations.remove(cancel)
