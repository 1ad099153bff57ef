"""How heavily a plan uses its platform tracks, track circuits and trainsets."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from typing import Literal, NamedTuple

from pareto_rail.railway import cycles
from pareto_rail.railway.checker.fleet import units_used
from pareto_rail.railway.checker.stations import circuit_holds, existing_holds, track_holds
from pareto_rail.railway.network import Railway
from pareto_rail.railway.timetable import Train


class Use(NamedTuple):
    """How busy one resource is."""

    kind: Literal["tracks", "circuit", "fleet"]
    name: str
    """A station; a station and its busiest circuit; or a unit type."""
    number: int
    utilisation: float
    """The share of the horizon or cycle for which they are held. A unit is held while it runs and turns."""


def resource_use(railway: Railway, added: Sequence[Train]) -> list[Use]:
    """The busiest first."""
    period, units = (railway.start, railway.end), units_used(railway, added)
    if railway.cycle:
        # A unit that turns holds its track from an arrival before the cycle, or until a departure after it.
        turnarounds = (railway.turnaround(kind, name) for kind in railway.fleet for name in railway.stations)
        margin = 2 * railway.cycle + max(turnarounds, default=0)
        span = cycles.cycles_reaching(railway, [*railway.base, *added], -margin, railway.cycle + margin)
        railway, added = cycles.unroll_railway(railway, span), cycles.unroll(railway, added, span)
    uses = list(_stations(railway, added, period))
    for name, kind in railway.fleet.items():
        worked = sum(
            _share(train.departure, train.arrival + railway.turnaround(name, train.calls[-1].station), period)
            for train in added
            if railway.services[train.service].unit == name
        )
        # A point of a minimised fleet has just the units that it uses.
        size = units[name] if kind.minimise else kind.size
        uses.append(Use("fleet", name, size, worked / max(size, 1)))
    return sorted(uses, key=lambda use: -use.utilisation)


def _stations(railway: Railway, added: Sequence[Train], period: tuple[int, int]) -> Iterator[Use]:
    held: dict[str, float] = defaultdict(float)
    for hold in (*existing_holds(railway), *track_holds(railway, added)):
        held[hold.station] += _share(hold.start, hold.end, period)
    locked: dict[str, dict[str, float]] = defaultdict(lambda: defaultdict(float))
    for hold in circuit_holds(railway, added):
        locked[hold.station][hold.name] += _share(hold.start, hold.end, period)
    for name, station in railway.stations.items():
        if station.platforms:
            tracks = sum(len(group.tracks) for group in station.platforms.groups)
            yield Use("tracks", name, tracks, held[name] / max(tracks, 1))
        if circuits := locked.get(name):
            busiest = max(circuits, key=circuits.__getitem__)
            yield Use("circuit", f"{name} {busiest}", 1, circuits[busiest])


def _share(start: float, end: float, period: tuple[int, int]) -> float:
    return max(0, min(end, period[1]) - max(start, period[0])) / (period[1] - period[0])
