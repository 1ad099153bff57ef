"""What visitors leave on the server, within a limit."""

import secrets
from collections.abc import Callable, Iterator
from threading import Lock
from typing import Generic, TypeVar

from pareto_rail.errors import InputError
from pareto_rail_explorer.sweeps import MAX_KEPT

T = TypeVar("T")


class Recent(Generic[T]):
    """The things that were last used, each under a key that cannot be guessed."""

    def __init__(self, gone: str, discard: Callable[[T], None] = lambda _: None) -> None:
        """`gone` is the message for an unknown key. `discard` clears up after a thing that is dropped."""
        self._gone, self._discard = gone, discard
        self._kept: dict[str, T] = {}
        self._lock = Lock()

    def add(self, thing: T) -> str:
        with self._lock:
            if len(self._kept) >= MAX_KEPT:
                self._discard(self._kept.pop(next(iter(self._kept))))
            self._kept[key := secrets.token_hex(8)] = thing
        return key

    def __getitem__(self, key: str) -> T:
        with self._lock:
            if key not in self._kept:
                raise InputError(self._gone)
            self._kept[key] = thing = self._kept.pop(key)
        return thing

    def __contains__(self, key: str) -> bool:
        return key in self._kept

    def items(self) -> Iterator[tuple[str, T]]:
        return iter(self._kept.copy().items())
