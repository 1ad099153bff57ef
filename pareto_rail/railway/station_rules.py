"""Rule 6 and the throat's interlocking, checked on clock times."""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from itertools import pairwise
from typing import NamedTuple

from pareto_rail.railway.fleet_rules import circulations
from pareto_rail.railway.network import Railway
from pareto_rail.railway.resources import Platforms, Route, Spans, TrackGroup
from pareto_rail.railway.timetable import Train, clock
from pareto_rail.railway.violation import Violation

_TRACKS, _THROAT = "rule 6 (tracks)", "throat"


class Hold(NamedTuple):
    """A track or a circuit taken from `start` until just before `end`."""

    start: float
    end: float
    station: str
    name: str
    trains: tuple[str, ...]
    """Two for a unit that turns."""


def check_stations(railway: Railway, trains: Sequence[Train]) -> Iterator[Violation]:
    if not any(station.platforms for station in railway.stations.values()):
        return
    turns = _turns(trains)
    for train in trains:
        for place, call in enumerate(train.calls):
            if platforms := railway.stations[call.station].platforms:
                came = turns.get(train.id) if place == 0 else None
                for rule, detail in _berth_faults(railway, platforms, train, place, came):
                    who = (came.id, train.id) if came else (train.id,)
                    yield Violation(rule, detail, who, call.station, call.departure or call.arrival)

    tracks = track_holds(railway, trains)
    yield from _overlaps(_TRACKS, "track", tracks)
    yield from _beside_existing_trains(railway, tracks)
    circuits = circuit_holds(railway, trains)
    yield from _overlaps(_THROAT, "circuit", circuits)
    for hold in tracks:
        if group := _group(railway.stations[hold.station].platforms, hold.name):
            yield from _while_closed(_TRACKS, "track", hold, group.closed)
    for hold in circuits:
        if platforms := railway.stations[hold.station].platforms:
            yield from _while_closed(_THROAT, "circuit", hold, platforms.closed.get(hold.name, ()))


def track_holds(railway: Railway, trains: Sequence[Train]) -> list[Hold]:
    """A unit that turns holds its track from the one train's arrival until the next has left."""
    turns, holds = _turns(trains), []
    turning = {train.id for train in turns.values()}
    for train in trains:
        for place, (station, arrival, departure) in enumerate(train.calls):
            platforms, track = railway.stations[station].platforms, train.berth(place).track
            if not (platforms and track) or (departure is None and train.id in turning):
                continue
            who: tuple[str, ...] = (train.id,)
            if arrival is None and (came := turns.get(train.id)):
                arrival, who = came.calls[-1].arrival, (came.id, train.id)
            times = [time for time in (arrival, departure) if time is not None]
            holds.append(Hold(times[0], times[-1] + platforms.gap, station, track, who))
    return [hold for hold in holds if hold.start < hold.end]


def existing_holds(railway: Railway) -> list[Hold]:
    """Existing trains name no track. Each is taken to stand on the first of the tracks for its direction."""
    holds = []
    for train in railway.base:
        for place, (station, arrival, departure) in enumerate(train.calls):
            platforms, times = railway.stations[station].platforms, {arrival, departure} - {None}
            if platforms and (arrival != departure) and len(train.calls) > 1:
                way = _direction(railway, train, place)
                groups = [group for own in (way, "") for group in platforms.groups if group.direction == own]
                first, last = min(t or 0 for t in times), max(t or 0 for t in times)
                if groups and groups[0].tracks and first < last + platforms.gap:
                    holds.append(Hold(first, last + platforms.gap, station, groups[0].tracks[0], (train.id,)))
    return holds


def circuit_holds(railway: Railway, trains: Sequence[Train]) -> list[Hold]:
    holds = []
    for train in trains:
        for (station, arrival, departure), berth in zip(train.calls, train.berths, strict=False):
            platforms = railway.stations[station].platforms
            for name, time in ((berth.route_in, arrival), (berth.route_out, departure)):
                if platforms and time is not None and (route := _route(platforms, name)):
                    enters = time - route.run if route.inward else time
                    for passed, circuit in enumerate(route.circuits, 1):
                        cleared = (
                            route.run * passed / len(route.circuits) if platforms.sectional else route.run
                        )
                        holds.append(
                            Hold(
                                enters - route.setup,
                                enters + cleared + route.release,
                                station,
                                circuit,
                                (train.id,),
                            )
                        )
    return holds


def _turns(trains: Sequence[Train]) -> dict[str, Train]:
    """For each train, the one from which its unit came."""
    pairs = (pair for own in circulations(trains).values() for pair in pairwise(own))
    return {after.id: before for before, after in pairs if before.calls[-1].station == after.calls[0].station}


def _group(platforms: Platforms | None, track: str) -> TrackGroup | None:
    return next((group for group in platforms.groups if track in group.tracks), None) if platforms else None


def _route(platforms: Platforms, name: str) -> Route | None:
    return next((route for route in platforms.routes if route.id == name), None)


def _direction(railway: Railway, train: Train, place: int) -> str:
    here = max(place, 1)
    return railway.direction((train.calls[here - 1].station, train.calls[here].station))


def _berth_faults(
    railway: Railway, platforms: Platforms, train: Train, place: int, came: Train | None
) -> Iterator[tuple[str, str]]:
    (station, arrival, departure), berth = train.calls[place], train.berth(place)
    dwell = railway.services[train.service].dwells.get(station)
    passes = arrival == departure and not (dwell and not dwell.optional)
    if passes and not platforms.routes:
        return
    if not (group := _group(platforms, berth.track)):
        yield _TRACKS, f"there is no track '{berth.track}'" if berth.track else "it names no track"
    elif came and came.berth(-1).track != berth.track:
        yield _TRACKS, f"its unit stands on track {came.berth(-1).track}"
    elif not came and group.direction not in ("", _direction(railway, train, place)):
        yield _TRACKS, f"track {berth.track} is for {group.direction} trains"
    for name, inward, other in ((berth.route_in, True, place - 1), (berth.route_out, False, place + 1)):
        if platforms.routes and 0 <= other < len(train.calls):
            route, neighbour = _route(platforms, name), train.calls[other].station
            if not route or (route.inward, route.neighbour, route.track) != (inward, neighbour, berth.track):
                yield (
                    _THROAT,
                    f"'{name}' is no route {'from' if inward else 'to'} {neighbour} for track {berth.track}",
                )


def _overlaps(rule: str, kind: str, holds: Iterable[Hold]) -> Iterator[Violation]:
    last: dict[tuple[str, str], Hold] = {}
    for hold in sorted(holds):
        other = last.setdefault((hold.station, hold.name), hold)
        if other is not hold and hold.start < other.end:
            detail = f"{kind} {hold.name} is held until {clock(round(other.end))}"
            yield Violation(rule, detail, (other.trains[-1], hold.trains[0]), hold.station, round(hold.start))
        last[hold.station, hold.name] = max(other, hold, key=lambda each: each.end)


def _beside_existing_trains(railway: Railway, holds: Sequence[Hold]) -> Iterator[Violation]:
    """Existing trains may overfill a station by themselves, but not while an added train is there."""
    if not (existing := existing_holds(railway)):
        return
    by_group: dict[tuple[str, TrackGroup | None], list[tuple[Hold, bool]]] = defaultdict(list)
    for hold, added in [(hold, False) for hold in existing] + [(hold, True) for hold in holds]:
        by_group[hold.station, _group(railway.stations[hold.station].platforms, hold.name)].append(
            (hold, added)
        )
    for (station, group), own in by_group.items():
        present: list[tuple[Hold, bool]] = []
        for hold, added in sorted(own) if group else ():
            present = [*(each for each in present if each[0].end > hold.start), (hold, added)]
            if group and len(present) > len(group.tracks) and any(new for _, new in present):
                who = tuple(each.trains[0] for each, _ in present)
                yield Violation(
                    _TRACKS,
                    f"{len(present)} trains need {len(group.tracks)} tracks",
                    who,
                    station,
                    round(hold.start),
                )


def _while_closed(rule: str, kind: str, hold: Hold, closed: Spans) -> Iterator[Violation]:
    for closes, opens in closed:
        if hold.start < opens and hold.end > closes:
            detail = f"{kind} {hold.name} is closed from {clock(closes)} to {clock(opens)}"
            yield Violation(rule, detail, hold.trains, hold.station, round(hold.start))
