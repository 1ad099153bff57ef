"""How heavily a plan uses its platform tracks, track circuits and units."""

from collections import defaultdict
from collections.abc import Sequence
from typing import Literal, NamedTuple

from pareto_rail.railway.checker.fleet import units_used
from pareto_rail.railway.checker.stations import Hold, circuit_holds, existing_holds, track_holds
from pareto_rail.railway.network import Railway
from pareto_rail.railway.timetable import Train


class Use(NamedTuple):
    kind: Literal["tracks", "circuit", "fleet"]
    name: str
    """A station; a station and its busiest circuit; or a unit type."""
    number: int
    utilisation: float
    """The share of the horizon for which they are held. A unit is held while it runs and turns."""


def resource_use(railway: Railway, added: Sequence[Train]) -> list[Use]:
    """The busiest first."""
    duration = railway.end - railway.start

    def share(hold: Hold) -> float:
        return max(0, min(hold.end, railway.end) - max(hold.start, railway.start)) / duration

    uses, stays = [], [*existing_holds(railway), *track_holds(railway, added)]
    locks: dict[str, dict[str, float]] = defaultdict(lambda: defaultdict(float))
    for hold in circuit_holds(railway, added):
        locks[hold.station][hold.name] += share(hold)
    for name, station in railway.stations.items():
        if station.platforms:
            tracks = sum(len(group.tracks) for group in station.platforms.groups)
            uses.append(
                Use(
                    "tracks", name, tracks, sum(share(h) for h in stays if h.station == name) / max(tracks, 1)
                )
            )
        if circuits := locks.get(name):
            busiest = max(circuits, key=circuits.__getitem__)
            uses.append(Use("circuit", f"{name} {busiest}", 1, circuits[busiest]))
    for name, kind in railway.fleet.items():
        worked = 0.0
        for train in added:
            if railway.services[train.service].unit == name:
                station_id, arrival, _ = train.calls[-1]
                ready = (arrival or 0) + railway.turnaround(name, station_id)
                worked += share(Hold(train.calls[0].departure or 0, ready, station_id, name, ()))
        # A point of a minimised fleet has just the units that it uses.
        size = units_used(railway, added)[name] if kind.minimise else kind.size
        uses.append(Use("fleet", name, size, worked / max(size, 1)))
    return sorted(uses, key=lambda use: -use.utilisation)
