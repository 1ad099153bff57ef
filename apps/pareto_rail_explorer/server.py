"""Serving the explorer."""

import errno
import gc
import logging
import signal
import socket
import sys
import webbrowser
from collections.abc import Iterator, Sequence
from contextlib import contextmanager, suppress
from ipaddress import ip_address
from pathlib import Path
from threading import Thread
from typing import Protocol

from waitress import create_server

from pareto_rail.errors import InputError
from pareto_rail.front.interrupts import signals_named
from pareto_rail.scenario.files import temporary_folder
from pareto_rail_explorer.app import MAX_REQUEST, create_app
from pareto_rail_explorer.library import Library

DEFAULT_PORT = 8050
_WSAEACCES, _WSAEADDRINUSE = 10013, 10048


class Server(Protocol):
    """What is used of Waitress's server."""

    def run(self) -> None: ...


def listen(host: str, port: int | None) -> socket.socket:
    """A port that the user named must be free. The default one gives way to any that is."""
    family = socket.AF_INET6 if ":" in host else socket.AF_INET
    try:
        return socket.create_server((host, DEFAULT_PORT if port is None else port), family=family)
    except OSError as error:
        # Windows denies access to a port that Hyper-V has reserved, or that a program holds exclusively.
        denied = error.errno == _WSAEACCES or (error.errno == errno.EACCES and port is None)
        if port == 0 or not (denied or error.errno in (errno.EADDRINUSE, _WSAEADDRINUSE)):
            raise InputError(f"Cannot listen on {host}: {error.strerror}. Check --host and --port.") from None
        if port is not None:
            raise InputError(
                f"Port {port} is busy. Stop what uses it, or name another with --port."
            ) from None
    print(f"Port {DEFAULT_PORT} is busy, so another is used.", file=sys.stderr)
    return listen(host, 0)


def url_of(listener: socket.socket) -> str:
    host, port = listener.getsockname()[:2]
    host = "localhost" if ip_address(host).is_unspecified else f"[{host}]" if ":" in host else host
    return f"http://{host}:{port}/"


@contextmanager
def explorer(folders: Sequence[Path], listener: socket.socket) -> Iterator[Server]:
    """A server ready to run. The sweeps that it starts, and their files, end with it."""
    host = listener.getsockname()[0]
    # A page asks for many files at once; that they queue is no news.
    logging.getLogger("waitress.queue").setLevel(logging.ERROR)
    with temporary_folder() as scratch:
        library = Library(folders, scratch)
        app = create_app(library, host if ip_address(host).is_loopback else None)
        try:
            yield create_server(app.server, sockets=[listener], threads=6, max_request_body_size=MAX_REQUEST)
        finally:
            library.sweeps.close()


def serve(folders: Sequence[Path], listener: socket.socket, browser: bool) -> None:
    """Until Ctrl-C."""
    for number in signals_named("SIGTERM", "SIGHUP", "SIGBREAK"):
        if signal.getsignal(number) != signal.SIG_IGN:
            signal.signal(number, signal.default_int_handler)
    with suppress(KeyboardInterrupt), explorer(folders, listener) as server:
        print(url_of(listener), flush=True)
        print("The explorer is at that address. Ctrl-C stops it.", file=sys.stderr)
        if browser:
            # In a thread, since a text browser keeps the caller waiting.
            Thread(target=webbrowser.open, args=[url_of(listener)], daemon=True).start()
        # A diagram makes so many small objects that collecting garbage would take a quarter of its time.
        gc.freeze()
        gc.set_threshold(50_000)
        server.run()
