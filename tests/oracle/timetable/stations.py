"""Rules 6 and 9: platform tracks and station throats."""

from collections import Counter, defaultdict
from fractions import Fraction
from itertools import product
from typing import Any, NamedTuple

from tests.oracle.timetable.railway import Call


class Hold(NamedTuple):
    """A group of tracks or a circuit is held from `start` until just before `end`, if `chosen` is 1."""

    name: str
    start: Any
    end: Any
    chosen: Any


class Visit(NamedTuple):
    """One way for a train to use a station. `group` is None where it needs no track."""

    service: str
    place: int
    call: Call
    group: str | None
    own_direction: bool
    chosen: Any

    @property
    def key(self):
        return self.service, self.place, self.call, self.group


class RouteChoice(NamedTuple):
    """One way into a station or out of it, on the side `from` or `to`."""

    visit: Visit
    side: str
    route: dict
    chosen: Any


def choose_tracks(plan):
    railway, alike = plan.railway, defaultdict(list)
    for train, runs in plan.runs.items():
        for place, call in enumerate(train.calls):
            alike[train.service, place, call, railway.direction(train, place)].append(runs)
    for (service, place, call, direction), runs in alike.items():
        station, visits = railway.stations[call.station], []
        may_run_through = station.get("through_track", True) and not station.get("routes")
        if "tracks" not in station or (may_run_through and not call.halts):
            plan.visits.append(Visit(service, place, call, None, True, sum(runs)))
            continue
        for group, (number, way) in railway.track_groups(call.station).items():
            # A unit that has turned leaves from the track on which it arrived.
            own = way in ("shared", direction)
            if _lacks_a_platform(railway, service, call, group):
                continue
            if number and (own or _takes_a_unit(railway, service, place)):
                visits.append(Visit(service, place, call, group, own, plan.model.new_bool_var("")))
        plan.model.add(sum(visit.chosen for visit in visits) == sum(runs))
        plan.visits += visits


def hold_tracks(plan):
    """What a unit holds before it leaves is stated with the fleet."""
    for service, place, call, group, _, chosen in plan.visits:
        if group is not None and not _takes_a_unit(plan.railway, service, place):
            plan.tracks[call.station].append(Hold(group, call.first, frees_track(plan.railway, call), chosen))


def frees_track(railway, call):
    """When the next train may take the track that is held for this call."""
    gap = railway.track_gap(call.station)
    if call.arrival == call.departure and not railway.stations[call.station].get("through_track", True):
        gap = max(gap, railway.step)
    return call.last + gap


def choose_routes(plan):
    for visit in plan.visits:
        service, place, call, track, _, chosen = visit
        station, stops = plan.railway.stations[call.station], plan.railway.services[service]["route"]
        for side, neighbour, time in (("from", place - 1, call.arrival), ("to", place + 1, call.departure)):
            if station.get("routes") and time is not None:
                routes = [
                    r for r in station["routes"] if (r.get(side), r["track"]) == (stops[neighbour], track)
                ]
                flags = [plan.model.new_bool_var("") for _ in routes]
                plan.model.add(sum(flags) == chosen)
                for route, flag in zip(routes, flags, strict=True):
                    plan.routes.append(RouteChoice(visit, side, route, flag))
                    plan.circuits[call.station] += _locks(plan.railway, station, route, time, flag)


def lock_circuits_once(plan):
    for name, holds in plan.circuits.items():
        for instant, held in _held(plan.railway, name, holds):
            for circuit, users in held.items():
                plan.model.add(sum(users) <= int(not _closed(plan.railway, name, circuit, instant)))


def keep_to_tracks(plan):
    """For each set of existing trains that the moves may bring to a station at once."""
    railway, model = plan.railway, plan.model
    for name in (name for name, station in railway.stations.items() if "tracks" in station):
        groups, stays = railway.track_groups(name), _existing_stays(plan, name)
        for instant, held in _held(railway, name, plan.tracks[name] + stays):
            free = {g: 0 if _closed(railway, name, g, instant) else n for g, (n, _) in groups.items()}
            for group, most in free.items():
                model.add(sum(held[group]) <= most)
            here = [key for key, standing in _holders(railway, stays, instant).items() for _ in standing]
            today = [key for key in here if not key.move]
            if _is_crowded(today, groups, free):
                model.add_bool_and(plan.moves[key.train, 0] for key in today)
            for present, when in _possible(plan, here):
                if _is_crowded(present, groups, free):
                    moved = sum(plan.moves[key.train, key.move] for key in present if key.move)
                    model.add(moved == 0).only_enforce_if(when)
                for some, most in _left_by(Counter(key.way for key in present), groups, free):
                    if users := [user for group in some for user in held[group]]:
                        model.add(sum(users) <= most).only_enforce_if(when)


class Existing(NamedTuple):
    """An existing train after one of its moves, and the direction in which it comes to a station."""

    train: str
    move: int
    way: str


def _possible(plan, here):
    """Each choice among the moves that are here, with the conditions under which it is made."""
    if len(plan.moves) == len(plan.railway.existing):
        yield here, []
        return
    moves = defaultdict(set)
    for key in here:
        moves[key.train].add(key.move)
    for chosen in product(*([None, *sorted(own)] for own in moves.values())):
        taken = dict(zip(moves, chosen, strict=True))
        when = [
            plan.moves[train, move] if move == taken[train] else ~plan.moves[train, move]
            for train, own in moves.items()
            for move in own
        ]
        yield [key for key in here if key.move == taken[key.train]], when


def _is_crowded(present, groups, free):
    return any(
        sum(key.way in directions for key in present)
        > sum(free[group] for group, (_, way) in groups.items() if way in ("shared", *directions))
        for directions in (["down"], ["up"], ["down", "up"])
    )


def _left_by(present, groups, free):
    """Sets of groups, and how many of their tracks added trains may hold beside the existing trains present.

    As many of those must find a track as would by themselves. By König's theorem that number is the least,
    over all sets of directions, of the tracks open to the set plus the trains of the other directions.
    """
    covers = []
    for directions in (["down"], ["up"], ["down", "up"]) if present else ():
        usable = [group for group, (_, way) in groups.items() if way in ("shared", *directions)]
        others = sum(number for direction, number in present.items() if direction not in directions)
        covers.append((usable, sum(map(free.get, usable)) + others))
    placed = min([present.total(), *(size for _, size in covers)])
    return [(usable, size - placed) for usable, size in covers]


def _existing_stays(plan, name):
    railway = plan.railway
    has_through_track = railway.stations[name].get("through_track", True)
    moved = {key: railway.existing[key[0]].moved(key[1]) for key in plan.moves}
    return [
        Hold(Existing(*key, railway.direction(train, place)), call.first, frees_track(railway, call), 1)
        for key, train in moved.items()
        for place, call in enumerate(train.calls)
        if call.station == name and (call.halts or not has_through_track)
    ]


def _held(railway, station, holds):
    """Who holds what, at each instant at which a hold or a closure begins."""
    closures = railway.stations[station].get("closed", {}).values()
    instants = {hold.start for hold in holds} | {
        railway.span(span)[0] for spans in closures for span in spans
    }
    if railway.cycle:
        instants = {instant % railway.cycle for instant in instants}
    for instant in sorted(instants):
        yield instant, _holders(railway, holds, instant)


def _holders(railway, holds, instant):
    """By what is held. A hold that is longer than the cycle may count several times."""
    held = defaultdict(list)
    for hold in holds:
        for _ in range(railway.times_within(instant, hold.start, hold.end)):
            held[hold.name].append(hold.chosen)
    return held


def _closed(railway, station, name, instant):
    spans = railway.stations[station].get("closed", {}).get(name, ())
    return any(railway.times_within(instant, *railway.span(span)) for span in spans)


def _locks(railway, station, route, time, chosen):
    run = railway.up(route.get("run", 1))
    setup, release = (railway.up(route.get(key, 0)) for key in ("setup", "release"))
    enters = time - run if "from" in route else time
    for number, circuit in enumerate(route["circuits"], 1):
        share = Fraction(number, len(route["circuits"])) if station.get("sectional_release") else 1
        yield Hold(circuit, enters - setup, enters + run * share + release, chosen)


def _lacks_a_platform(railway, service, call, track):
    """Whether the call is one of the service's `stops`, and cannot be made on this track."""
    between_ends = None not in (call.arrival, call.departure)
    is_stop = between_ends and call.station in railway.services[service].get("stops", {})
    return is_stop and track not in railway.stations[call.station].get("platforms", [track])


def _takes_a_unit(railway, service, place):
    return place == 0 and railway.services[service].get("unit") in railway.fleet
