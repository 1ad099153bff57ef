"""A whole timetable against all the rules."""

from collections import Counter
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import replace

from pareto_rail.railway import cycles
from pareto_rail.railway.checker.counts import check_frequencies, check_numbers
from pareto_rail.railway.checker.fleet import check_fleet
from pareto_rail.railway.checker.journeys import check_departure, check_journey, closure_violations, malformed
from pareto_rail.railway.checker.sections import check_sections
from pareto_rail.railway.checker.shifts import check_shifts
from pareto_rail.railway.checker.stations import check_stations
from pareto_rail.railway.network import Railway
from pareto_rail.railway.timetable import Train
from pareto_rail.railway.violation import Violation

_Check = Callable[[Railway, Sequence[Train]], Iterable[Violation]]


def check_timetable(
    railway: Railway, added: Sequence[Train], base: Sequence[Train] | None = None
) -> list[Violation]:
    """Every rule that the added trains break. `base` is the existing trains, if any have moved."""
    base = railway.base if base is None else base
    violations, sound = [], []
    for train in added:
        if fault := malformed(railway, train):
            violations.append(fault)
        else:
            violations += check_journey(railway, railway.services[train.service], train)
            violations += check_departure(railway, railway.services[train.service], train)
            sound.append(train)
    for name, times in Counter(train.id for train in (*base, *added)).items():
        if times > 1:
            violations.append(Violation("identity", "two trains have this id", (name,)))
    violations += check_numbers(railway, [(train.service, train.departure, 1) for train in sound])
    violations += check_frequencies(railway, sound)
    violations += check_shifts(railway, base)
    violations += check_fleet(railway, sound)
    if not railway.cycle:
        violations += _between_trains(railway, sound, base)
    elif not any(violation.rule in ("cycle", "identity") for violation in violations):
        violations += _in_every_cycle(
            railway, sound, lambda own, trains: _between_trains(own, trains, own.base)
        )
    return violations


def base_conflicts(railway: Railway) -> list[Violation]:
    """Where the existing timetable itself breaks the scenario's headways, single track, loops or closures."""

    def check(own: Railway, _: Sequence[Train]) -> Iterator[Violation]:
        yield from check_sections(own, own.base, lambda first, second: 0)
        for train in own.base:
            yield from closure_violations(own, train)

    return list(_in_every_cycle(railway, (), check) if railway.cycle else check(railway, ()))


def _between_trains(railway: Railway, added: Sequence[Train], base: Sequence[Train]) -> Iterator[Violation]:
    """The rules that tie a train to other trains, or to the clock."""
    moves = [now.departure - was.departure for now, was in zip(base, railway.base, strict=True)]
    used = None
    if not any(moves):
        # Only pairs with an added train are checked, and an imported network has many other trains.
        base = _running_near(railway, base, added)
        links = {passage.link for train in added for passage in train.passages()}
        used = links | {link.reverse for link in links}

    def buffer(first: int, second: int) -> int | None:
        if max(first, second) >= len(base):
            return railway.buffer
        # Existing trains may conflict as they always did, but a move may not make a new conflict.
        return None if moves[first] == moves[second] else 0

    for train in added:
        yield from closure_violations(railway, train)
    yield from check_stations(replace(railway, base=tuple(base)) if any(moves) else railway, added)
    yield from check_sections(railway, [*base, *added], buffer, used)


def _running_near(railway: Railway, base: Sequence[Train], added: Sequence[Train]) -> list[Train]:
    """The existing trains that any rule could tie to an added one."""
    times = [time for train in added for call in train.calls for time in call[1:] if time is not None]
    margin = _longest_rule(railway)
    first, last = min(times, default=0) - margin, max(times, default=0) + margin
    return [train for train in base if train.arrival >= first and train.departure <= last]


def _in_every_cycle(railway: Railway, added: Sequence[Train], check: _Check) -> Iterator[Violation]:
    """Write out enough cycles around one, and report what is wrong within that one.

    Every fault of the endless timetable comes once in each cycle. Those at the ends of what is written out
    are left aside, as their trains lack the trains before or after them.
    """
    margin = 2 * railway.cycle + _longest_rule(railway)
    span = cycles.cycles_reaching(railway, [*railway.base, *added], -margin, railway.cycle + margin)
    for violation in check(cycles.unroll_railway(railway, span), cycles.unroll(railway, added, span)):
        if violation.time is not None and 0 <= violation.time < railway.cycle:
            yield replace(violation, trains=tuple(map(cycles.listed_id, violation.trains)))


def _longest_rule(railway: Railway) -> int:
    """No rule reaches further in time than this."""
    stations = railway.stations.values()
    routes = [route for station in stations if station.platforms for route in station.platforms.routes]
    headways = [max(section.all_headways) for section in railway.sections.values()]
    turnarounds = [railway.turnaround(kind, name) for kind in railway.fleet for name in railway.stations]
    locks = [2 * route.run + route.setup + route.release for route in routes]
    gaps = [station.track_gap for station in stations]
    return (
        railway.buffer
        + railway.clearance
        + sum(max(own, default=0) for own in (headways, turnarounds, locks, gaps))
    )
