"""Rule 7, checked on clock times: each train has a unit that is there for it."""

from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence
from itertools import pairwise

from pareto_rail.railway import cycles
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
    if railway.cycle:
        return Counter(cycles.units_needed(railway, trains))
    return Counter(str(railway.services[own[0].service].unit) for own in circulations(trains).values())


def check_fleet(railway: Railway, trains: Sequence[Train]) -> Iterator[Violation]:
    for train in trains:
        if (railway.services[train.service].unit is None) != (not train.unit):
            detail = "the fleet does not work its service" if train.unit else "it names no unit"
            yield Violation(_RULE, detail, (train.id,), train.calls[0].station, train.calls[0].departure)
    yield from _in_a_cycle(railway, trains) if railway.cycle else _in_a_horizon(railway, trains)


def _in_a_cycle(railway: Railway, trains: Sequence[Train]) -> Iterator[Violation]:
    """Each train names the next of its unit. The time that units spend, over the cycle, counts them."""
    worked = {train.id: train for train in trains if railway.services[train.service].unit is not None}
    busy, taken = Counter[str](), Counter(train.next_train for train in worked.values())
    for train in worked.values():
        kind, station = str(railway.services[train.service].unit), train.calls[-1].station
        if (after := worked.get(train.next_train)) is None:
            detail = "`next_train` must name the train that its unit works next"
        elif taken[after.id] > 1:
            detail = f"two units go on to work {after.id}"
        elif railway.services[after.service].unit != kind or after.unit != train.unit:
            detail = f"{after.id} is worked by other units"
        elif after.calls[0].station != station:
            detail = f"{after.id} does not start where this train ends"
        else:
            turnaround = railway.turnaround(kind, station)
            wait = (after.departure - train.arrival - turnaround) % railway.cycle
            busy[kind] += train.arrival - train.departure + turnaround + wait
            continue
        yield Violation(_RULE, detail, (train.id,), station, train.arrival)
    for name, rounds in Counter(
        rotation[0][0].unit for rotation in cycles.rotations(railway, trains)
    ).items():
        if rounds > 1:
            yield Violation(_RULE, f"{name} names {rounds} separate rounds of trains")
    for name, fleet in railway.fleet.items():
        if (needed := busy[name] // railway.cycle) > fleet.size:
            yield Violation(_RULE, f"{needed} units of '{name}' run, of at most {fleet.size}")


def _in_a_horizon(railway: Railway, trains: Sequence[Train]) -> Iterator[Violation]:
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
