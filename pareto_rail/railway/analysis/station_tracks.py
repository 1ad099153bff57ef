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
    if arrival == departure and platforms.through_track:
        dwell = service.dwells.get(name) if service else None
        stops = dwell is not None and not dwell.optional
        if not (stops or (service and platforms.routes)):
            return None
    return gap
