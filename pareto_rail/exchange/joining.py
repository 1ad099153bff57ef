"""Each real train once: a file may list one train many times, as coupled portions, or in pieces."""

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import replace
from itertools import groupby, pairwise

from pareto_rail.exchange import tuning
from pareto_rail.exchange.source import Source, Trip
from pareto_rail.railway.timetable import Call

_Hop = tuple[str, int | None, str, int | None]
"""A departure from one station, and the arrival at the next."""


def merge_copies(source: Source) -> None:
    """Where trips call at the same stations at the same times, only the longest keeps that part."""
    trips, today = [*source.trips, *source.neighbours], len(source.trips)
    owners: dict[_Hop, int] = {}
    parts = {}
    for n in sorted(range(len(trips)), key=lambda n: (not trips[n].asked, -len(trips[n].calls))):
        trip = trips[n]
        if not trip.exact:
            continue
        hops = [(a.station, a.departure, b.station, b.arrival) for a, b in pairwise(trip.calls)]
        partners = [None if owners.setdefault(hop, n) == n else trips[owners[hop]] for hop in hops]
        # An exported plan has been checked, so its only copies are those of a daily train on another day.
        if any(partners) and not (source.complete and n < today):
            parts[n] = list(_alone(trip, partners))
    changed = {n: own for n, own in sorted(parts.items()) if n < today and own != [trips[n]]}
    source.tally("Copies of another train, merged", (trips[n].id for n, own in changed.items() if not own))
    source.tally(
        "Portions that run coupled to another train, merged over that part",
        (trips[n].id for n, own in changed.items() if own),
    )
    source.trips, source.neighbours = (
        [part for n in numbers for part in parts.get(n, [trips[n]])]
        for numbers in (range(today), range(today, len(trips)))
    )


def _alone(trip: Trip, partners: list[Trip | None]) -> Iterator[Trip]:
    """The parts of a trip on which it is not coupled to another. `partners` has an entry for each section."""
    first = last = 0
    for tied, run in groupby(partners, lambda partner: partner is not None):
        start, last = last, last + len(list(run))
        if tied and _is_coupled(trip, start, last, partners):
            if start > first:
                yield trip.part(first, start)
            first = last
    if first < len(partners):
        yield trip.part(first, len(partners))


def _is_coupled(trip: Trip, first: int, last: int, partners: list[Trip | None]) -> bool:
    """Portions start or end together. Elsewhere, trains on parallel tracks may tie for a while by chance."""
    part, leader, follower = trip.part(first, last), partners[first] or trip, partners[last - 1] or trip
    together = (first == 0 and leader.start == trip.start) or (
        last == len(partners) and follower.end == trip.end
    )
    times = 3 if not together else 1 if leader.service == trip.service else 2
    long = (
        sum(part.halts[1:]) >= times * tuning.COUPLED_HOPS
        or part.end - part.start >= times * tuning.COUPLED_TIME
    )
    return long or last - first == len(partners)


def join_blocks(source: Source) -> None:
    """Join trips of one block that meet end to start, unless the train turns back or comes full circle."""
    source.trips, joined = _joined(source.trips)
    source.neighbours, _ = _joined(source.neighbours)
    source.tally("Trips that continue another as one train, joined", joined)


def _joined(trips: list[Trip]) -> tuple[list[Trip], list[str]]:
    trains: list[Trip] = []
    latest: dict[str, list[int]] = defaultdict(list)
    joined = []
    for trip in sorted(trips, key=lambda trip: trip.start) if any(t.block for t in trips) else trips:
        # A block's trains that ended too long ago for this trip are of no use to later ones either.
        places = latest[trip.block] = [
            n for n in latest[trip.block] if trip.block and trains[n].end + tuning.THROUGH_WAIT >= trip.start
        ]
        for n in reversed(places):
            if rest := _continuation(trains[n], trip):
                trains[n] = _through(trains[n], rest)
                joined.append(trip.id)
                break
        else:
            places.append(len(trains))
            trains.append(trip)
    return trains, joined


def _continuation(first: Trip, second: Trip) -> Trip | None:
    """What the second trip adds to the first. Both may list the last stops of the first."""
    junction = first.calls[-1].station
    if junction not in second.route[:-1]:
        return None
    place = second.route.index(junction)
    rest = second.part(place, len(second.calls) - 1)
    overlaps = second.route[: place + 1] == first.route[-place - 1 :] and rest.calls[0].arrival == first.end
    meets = (overlaps or place == 0) and rest.calls[0].departure is not None and rest.start >= first.end
    return rest if meets and set(first.route).isdisjoint(rest.route[1:]) else None


def _through(first: Trip, second: Trip) -> Trip:
    """Its service names both routes, in an order that is the same for the train back."""
    junction = Call(second.calls[0].station, first.end, second.start)
    return replace(
        first,
        service=" / ".join(sorted({*first.service.split(" / "), *second.service.split(" / ")}))[:150]
        if first.service != second.service
        else first.service,
        calls=(*first.calls[:-1], junction, *second.calls[1:]),
        halts=(*first.halts, *second.halts[1:]),
        asked=first.asked or second.asked,
    )
