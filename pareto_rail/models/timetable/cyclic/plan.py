"""The plan of a repeating timetable: the trains of one cycle. Times are steps."""

from collections.abc import Iterable, Sequence
from typing import Any, NamedTuple


class TrackChoice(NamedTuple):
    """The tracks and routes that a train takes at one place of its route."""

    place: int
    group: int
    """Among the station's groups of tracks."""
    route_in: str = ""
    route_out: str = ""


class TrainKey(NamedTuple):
    """Names a train of a plan, as no two trains of a service leave together."""

    service: str
    departure: int


class CyclicPath(NamedTuple):
    """One train of the cycle."""

    service: str
    departure: int
    """From 0 until just before the cycle's end."""
    dwells: tuple[int, ...]
    """At each station between origin and terminus. It is 0 where the train passes."""
    tracks: tuple[TrackChoice, ...] = ()
    next_train: TrainKey | None = None
    """The train that its unit works next, if the fleet works it."""

    @property
    def key(self) -> TrainKey:
        return TrainKey(self.service, self.departure)


CyclicPlan = tuple[CyclicPath, ...]


def read_plan(paths: Iterable[Sequence[Any]]) -> CyclicPlan:
    """A plan, from itself or from the lists that JSON has made of it."""
    return tuple(path if isinstance(path, CyclicPath) else _read_path(*path) for path in paths)


def _read_path(
    service: str,
    departure: int,
    dwells: Sequence[int],
    tracks: Sequence[tuple[int, int, str, str]],
    next_train: tuple[str, int] | None,
) -> CyclicPath:
    choices = tuple(TrackChoice(*choice) for choice in tracks)
    return CyclicPath(
        service, departure, tuple(dwells), choices, TrainKey(*next_train) if next_train else None
    )
