"""When a train holds a station track (rules 6 and 9), and when its routes lock the track circuits."""

from typing import NamedTuple

from pareto_rail.railway.network import Railway
from pareto_rail.railway.resources import Platforms, Route
from pareto_rail.railway.timetable import Train


class LockTimes(NamedTuple):
    """A circuit is locked from `lead` before the arrival or departure until `trail` after it."""

    lead: float
    trail: float


def locks(platforms: Platforms, route: Route) -> dict[str, LockTimes]:
    """By circuit."""
    early, found = route.run if route.inward else 0, {}
    for passed, circuit in enumerate(route.circuits, 1):
        cleared = route.run * passed / len(route.circuits) if platforms.sectional else route.run
        found[circuit] = LockTimes(early + route.setup, cleared + route.release - early)
    return found


def held_after(railway: Railway, train: Train, place: int, buffer: int = 0) -> int | None:
    """For how long the train's track at this call stays held once it has left. None if it holds none."""
    name, arrival, departure = train.calls[place]
    station, service = railway.stations[name], railway.service_of(train)
    if not (platforms := station.platforms):
        return None
    gap = station.track_gap + buffer
    if platforms.routes or (arrival == departure and not platforms.through_track):
        gap = max(gap, railway.step)
    passes = arrival == departure and not _stops(railway, train, name)
    if passes and platforms.through_track and not (service and platforms.routes):
        return None
    return gap


def open_tracks(railway: Railway, train: Train, place: int) -> list[str]:
    """The tracks that the train may take at a call on its way. Those that fewer trains may take are first."""
    name = train.calls[place].station
    platforms, stops = railway.stations[name].platforms, _stops(railway, train, name)
    way = railway.direction((train.calls[place - 1].station, name))
    groups = sorted(platforms.groups if platforms else (), key=lambda g: (not g.direction, g.platform))
    return [
        track
        for group in groups
        if group.direction in ("", way) and (group.platform or not stops)
        for track in group.tracks
    ]


def _stops(railway: Railway, train: Train, station: str) -> bool:
    """Whether it is an added train, and the station is one of its `stops`."""
    service = railway.service_of(train)
    dwell = service.dwells.get(station) if service else None
    return dwell is not None and not dwell.optional
