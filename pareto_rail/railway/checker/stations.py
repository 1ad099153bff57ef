"""Rules 6 and 9 and the throat's interlocking, checked on clock times."""

from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator, Sequence
from itertools import pairwise
from typing import NamedTuple

from pareto_rail.railway.checker.fleet import circulations
from pareto_rail.railway.network import Railway
from pareto_rail.railway.resources import Platforms, Route, Spans, TrackGroup
from pareto_rail.railway.timetable import Call, Train, clock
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
                for rule, detail in _track_use_faults(railway, platforms, train, place, came):
                    who = (came.id, train.id) if came else (train.id,)
                    yield Violation(
                        rule,
                        detail,
                        who,
                        call.station,
                        call.arrival if call.departure is None else call.departure,
                    )

    tracks = track_holds(railway, trains)
    yield from _overlaps(_TRACKS, "track", [hold for hold in tracks if not _names_a_group(railway, hold)])
    if any(_names_a_group(railway, hold) for hold in tracks):
        yield from _overfull_groups(railway, tracks)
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
            platforms, track = railway.stations[station].platforms, train.track_use(place).track
            if not (platforms and track) or (departure is None and train.id in turning):
                continue
            who: tuple[str, ...] = (train.id,)
            if arrival is None and (came := turns.get(train.id)):
                arrival, who = came.calls[-1].arrival, (came.id, train.id)
            times = [time for time in (arrival, departure) if time is not None]
            holds.append(Hold(times[0], _freed(railway, platforms, train.calls[place]), station, track, who))
    return [hold for hold in holds if hold.start < hold.end]


def existing_holds(railway: Railway) -> list[Hold]:
    """Existing trains name no track, so each hold bears its train's direction as its name."""
    holds = []
    for train in railway.base:
        for place, (station, arrival, departure) in enumerate(train.calls):
            platforms = railway.stations[station].platforms
            if platforms and (arrival != departure or not platforms.through_track) and len(train.calls) > 1:
                times = [time for time in (arrival, departure) if time is not None]
                way = _direction(railway, train, place)
                holds.append(
                    Hold(
                        min(times), _freed(railway, platforms, train.calls[place]), station, way, (train.id,)
                    )
                )
    return [hold for hold in holds if hold.start < hold.end]


def circuit_holds(railway: Railway, trains: Sequence[Train]) -> list[Hold]:
    holds = []
    for train in trains:
        for (station, arrival, departure), track_use in zip(train.calls, train.track_uses, strict=False):
            platforms = railway.stations[station].platforms
            for name, time in ((track_use.route_in, arrival), (track_use.route_out, departure)):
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
    return [hold for hold in holds if hold.start < hold.end]


def _freed(railway: Railway, platforms: Platforms, call: Call) -> int:
    """When the track that a train holds at this call is free again."""
    left = max(time for time in (call.arrival, call.departure) if time is not None)
    if call.arrival == call.departure and not platforms.through_track:
        return left + max(platforms.gap, railway.step)
    return left + platforms.gap


def _turns(trains: Sequence[Train]) -> dict[str, Train]:
    """For each train, the one from which its unit came."""
    pairs = (pair for own in circulations(trains).values() for pair in pairwise(own))
    return {after.id: before for before, after in pairs if before.calls[-1].station == after.calls[0].station}


def _group(platforms: Platforms | None, track: str) -> TrackGroup | None:
    groups = platforms.groups if platforms else ()
    return next((group for group in groups if track and track in (*group.tracks, group.any_track)), None)


def _names_a_group(railway: Railway, hold: Hold) -> bool:
    """In a cycle, a train may take now one track and now another, and then names them all."""
    group = _group(railway.stations[hold.station].platforms, hold.name)
    return group is not None and hold.name not in group.tracks


def _overfull_groups(railway: Railway, holds: Sequence[Hold]) -> Iterator[Violation]:
    by_group = defaultdict(list)
    for hold in holds:
        if group := _group(railway.stations[hold.station].platforms, hold.name):
            by_group[hold.station, group].append(hold)
    for (station, group), own in by_group.items():
        times = sorted({hold.start for hold in own})
        for time, present in zip(times, _present(own, times), strict=True):
            if len(present) > len(group.tracks):
                detail = f"{len(present)} trains hold the tracks {group.any_track}"
                yield Violation(
                    _TRACKS, detail, tuple(hold.trains[0] for hold in present), station, round(time)
                )


def _route(platforms: Platforms, name: str) -> Route | None:
    return next((route for route in platforms.routes if route.id == name), None)


def _direction(railway: Railway, train: Train, place: int) -> str:
    here = max(place, 1)
    return railway.direction((train.calls[here - 1].station, train.calls[here].station))


def _track_use_faults(
    railway: Railway, platforms: Platforms, train: Train, place: int, came: Train | None
) -> Iterator[tuple[str, str]]:
    (station, arrival, departure), track_use = train.calls[place], train.track_use(place)
    dwell = railway.services[train.service].dwells.get(station)
    passes = arrival == departure and not (dwell and not dwell.optional)
    if passes and not platforms.routes and platforms.through_track:
        return
    stops = dwell is not None and not dwell.optional and arrival is not None and departure is not None
    if not (group := _group(platforms, track_use.track)):
        yield _TRACKS, f"there is no track '{track_use.track}'" if track_use.track else "it names no track"
    elif came and came.track_use(-1).track != track_use.track:
        yield _TRACKS, f"its unit stands on track {came.track_use(-1).track}"
    elif not came and group.direction not in ("", _direction(railway, train, place)):
        yield _TRACKS, f"track {track_use.track} is for {group.direction} trains"
    elif stops and not group.platform:
        yield "rule 9 (platforms)", f"track {track_use.track} has no platform"
    for name, inward, other in (
        (track_use.route_in, True, place - 1),
        (track_use.route_out, False, place + 1),
    ):
        if platforms.routes and 0 <= other < len(train.calls):
            route, neighbour = _route(platforms, name), train.calls[other].station
            if not route or (route.inward, route.neighbour, route.track) != (
                inward,
                neighbour,
                track_use.track,
            ):
                way = f"from {neighbour}" if inward else f"to {neighbour}"
                yield _THROAT, f"'{name}' is no route {way} for track {track_use.track}"


def _overlaps(rule: str, kind: str, holds: Iterable[Hold]) -> Iterator[Violation]:
    last: dict[tuple[str, str], Hold] = {}
    for hold in sorted(holds):
        other = last.setdefault((hold.station, hold.name), hold)
        if other is not hold and hold.start < other.end:
            detail = f"{kind} {hold.name} is held until {clock(round(other.end))}"
            yield Violation(rule, detail, (other.trains[-1], hold.trains[0]), hold.station, round(hold.start))
        last[hold.station, hold.name] = max(other, hold, key=lambda each: each.end)


def _beside_existing_trains(railway: Railway, holds: Sequence[Hold]) -> Iterator[Violation]:
    """Existing trains may overfill a station by themselves, but no added train may cost one its track."""
    by_station = defaultdict(list)
    for hold in existing_holds(railway):
        by_station[hold.station].append(hold)
    for station, existing in by_station.items():
        platforms = railway.stations[station].platforms
        groups = platforms.groups if platforms else ()
        added = [hold for hold in holds if hold.station == station]
        # Only an arrival, or a track that closes or opens, can begin a fault.
        edges = {time for group in groups for span in group.closed for time in span}
        times = sorted({hold.start for hold in (*existing, *added)} | edges)
        told = set()
        for time, old, new in zip(times, _present(existing, times), _present(added, times), strict=True):
            if not (old and new):
                continue
            usable = _open_groups(groups, time)
            taken = Counter(_group(platforms, hold.name) for hold in new)
            tracks = [group.direction for group in usable for _ in group.tracks]
            left = [group.direction for group in usable for _ in group.tracks[taken[group] :]]
            who = tuple(hold.trains[0] for hold in (*old, *new))
            if _placed(old, left) < _placed(old, tracks) and who not in told:
                told.add(who)
                yield Violation(
                    _TRACKS, "an existing train is left without a track", who, station, round(time)
                )


def at_crowded_stations(railway: Railway) -> Iterator[Hold]:
    """The holds of existing trains at moments when those at the station cannot all find a track."""
    holds = existing_holds(railway)
    for name, station in railway.stations.items():
        groups = station.platforms.groups if station.platforms else ()
        own = [hold for hold in holds if hold.station == name]
        times = sorted({hold.start for hold in own} | {span[0] for group in groups for span in group.closed})
        for time, present in zip(times, _present(own, times), strict=True):
            tracks = [group.direction for group in _open_groups(groups, time) for _ in group.tracks]
            if _placed(present, tracks) < len(present):
                yield from present


def _open_groups(groups: Iterable[TrackGroup], time: float) -> list[TrackGroup]:
    return [group for group in groups if not any(closes <= time < opens for closes, opens in group.closed)]


def _present(holds: Iterable[Hold], times: Iterable[float]) -> Iterator[list[Hold]]:
    """The holds in force at each of these rising times."""
    coming, present = sorted(holds, reverse=True), []
    for time in times:
        while coming and coming[-1].start <= time:
            present.append(coming.pop())
        present = [hold for hold in present if hold.end > time]
        yield present.copy()


def _placed(existing: Iterable[Hold], directions: Iterable[str]) -> int:
    """How many find one of the tracks with these directions: their own first, and then the shared ones."""
    trains, tracks = Counter(hold.name for hold in existing), Counter(directions)
    return (trains & tracks).total() + min((trains - tracks).total(), tracks[""])


def _while_closed(rule: str, kind: str, hold: Hold, closed: Spans) -> Iterator[Violation]:
    for closes, opens in closed:
        if hold.start < opens and hold.end > closes:
            detail = f"{kind} {hold.name} is closed from {clock(closes)} to {clock(opens)}"
            yield Violation(rule, detail, hold.trains, hold.station, round(hold.start))
