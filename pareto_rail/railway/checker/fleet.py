"""Rule 7, checked on clock times: each train has a unit that is there for it."""

from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence
from itertools import pairwise

from pareto_rail.railway.network import Railway
from pareto_rail.railway.timetable import Train
from pareto_rail.railway.violation import Violation

_RULE = "rule 7 (fleet)"


def circulations(trains: Sequence[Train]) -> dict[str, list[Train]]:
    """Each unit's trains, in order."""
    worked = defaultdict(list)
    for train in sorted(trains, key=lambda train: train.calls[0].departure or 0):
        if train.unit:
            worked[train.unit].append(train)
    return dict(worked)


def units_used(railway: Railway, trains: Sequence[Train]) -> Counter[str]:
    """By type."""
    return Counter(str(railway.services[own[0].service].unit) for own in circulations(trains).values())


def check_fleet(railway: Railway, trains: Sequence[Train]) -> Iterator[Violation]:
    for train in trains:
        if (railway.services[train.service].unit is None) != (not train.unit):
            detail = "the fleet does not work its service" if train.unit else "it names no unit"
            yield Violation(_RULE, detail, (train.id,), train.calls[0].station, train.calls[0].departure)

    starts: dict[str | None, Counter[str]] = defaultdict(Counter)
    ends: dict[str | None, Counter[str]] = defaultdict(Counter)
    for unit, own in circulations(trains).items():
        kind = railway.services[own[0].service].unit
        starts[kind][own[0].calls[0].station] += 1
        ends[kind][own[-1].calls[-1].station] += 1
        for before, after in pairwise(own):
            (station, arrival, _), (origin, _, departure) = before.calls[-1], after.calls[0]
            if kind is None or railway.services[after.service].unit != kind:
                detail = f"unit {unit} works services of different unit types"
            elif origin != station:
                detail = f"unit {unit} is at {station}"
            elif (turn := (departure or 0) - (arrival or 0)) < (needed := railway.turnaround(kind, station)):
                detail = f"unit {unit} has {turn / 60:g} min to turn, and needs {needed / 60:g}"
            else:
                continue
            yield Violation(_RULE, detail, (before.id, after.id), origin, departure)

    for name, fleet in railway.fleet.items():
        if starts[name].total() > fleet.size:
            yield Violation(_RULE, f"{starts[name].total()} units of '{name}' run, of at most {fleet.size}")
        for station in {**starts[name], **ends[name]}:
            began, ended = starts[name][station], ends[name][station]
            if fleet.depots and began > (stock := fleet.depots.get(station, 0)):
                yield Violation(
                    _RULE, f"{began} units of '{name}' start from a stock of {stock}", (), station
                )
            if fleet.returns and began != ended:
                yield Violation(_RULE, f"{began} units of '{name}' start and {ended} end", (), station)
