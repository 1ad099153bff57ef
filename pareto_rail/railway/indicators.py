"""What a plan is like for its passengers (after Liao 2021, section 5.3)."""

from collections import Counter, defaultdict
from collections.abc import Collection, Mapping, Sequence
from functools import lru_cache
from itertools import combinations, pairwise

from pareto_rail.railway.network import Railway, Service
from pareto_rail.railway.timetable import Train

Pair = tuple[str, str]
"""The origin and the destination of a passenger."""
Departures = dict[Pair, tuple[int, ...]]
Pattern = tuple[tuple[int, str], ...]
"""Where a train stops for passengers: each place on its route, with the station."""


def stops(service: Service) -> list[int]:
    """Where on its route a service stops for traffic. A wait in a loop serves nobody."""
    return [
        place
        for place, station in enumerate(service.route)
        if place in (0, len(service.route) - 1)
        or (station in service.dwells and not service.dwells[station].optional)
    ]


def pairs_served(service: Service) -> Mapping[Pair, int]:
    """Each origin and destination that it joins for passengers, with the origin's place on the route."""
    places = stops(service) if service.passengers else []
    return _pairs(tuple((place, service.route[place]) for place in places))


@lru_cache(maxsize=1024)
def _pairs(pattern: Pattern) -> Mapping[Pair, int]:
    journeys = combinations(pattern, 2)
    return {(origin, destination): on for (on, origin), (_, destination) in journeys if origin != destination}


def coverage(railway: Railway, trains: Mapping[str, int]) -> dict[str, float | None]:
    """The indicators that need only each service's number of trains."""
    running = {name: count for name, count in trains.items() if count}
    served = {name: pairs_served(railway.services[name]) for name in running}
    pairs = len(set().union(*served.values()))
    halts = sum(count * (len(stops(railway.services[name])) - 2) for name, count in running.items())
    return {
        "od_pairs": pairs,
        "od_frequency": sum(running[name] * len(served[name]) for name in running) / pairs if pairs else None,
        "mean_stops": halts / sum(running.values()) if running else None,
    }


def travel_speed(railway: Railway, trains: Sequence[Train]) -> float | None:
    """Train-kilometres over train-hours, dwells included."""
    distance = hours = 0.0
    for train in trains:
        passages = list(train.passages())
        lengths = [railway.sections[passage.link].km for passage in passages]
        if None not in lengths:
            distance += sum(filter(None, lengths))
            hours += (passages[-1].exit - passages[0].entry) / 3600
    return distance / hours if hours else None


def mean_wait(railway: Railway, trains: Sequence[Train]) -> float | None:
    """Minutes until the next direct train for someone who comes at random, averaged over the pairs served."""
    return _mean_wait(railway, direct_departures(railway, trains).values())


def whole_timetable(
    railway: Railway, base: Sequence[Train], added: Sequence[Train], today: Departures | None = None
) -> dict[str, float | None]:
    """Waiting and frequency with existing and added trains together. Without added trains they are today's.

    Both are means over the pairs that existing trains serve. So an added train never makes them worse, as it
    would by serving a new pair once a day. `today` is the existing trains' `direct_departures`.
    """
    today, new = today or direct_departures(railway, base), direct_departures(railway, added)
    departures = [times + new.get(pair, ()) for pair, times in today.items()]
    return {
        "overall_wait": _mean_wait(railway, departures),
        "overall_frequency": sum(map(len, departures)) / len(departures) if departures else None,
    }


def _existing_stops(railway: Railway, train: Train) -> list[int]:
    """The calls at which an existing train serves passengers, if it carries any."""
    marked = railway.base_stops.get(train.id, ())
    return [at for at, call in enumerate(train.calls) if call.arrival != call.departure or at in marked]


def _freight_classes(railway: Railway) -> set[str]:
    """Case-folded. An existing train of such a class carries no passengers."""
    services = railway.services.values()
    without = {service.train_class.casefold() for service in services if not service.passengers}
    with_passengers = {service.train_class.casefold() for service in services if service.passengers}
    return ({"freight", "goods"} | without) - with_passengers


def direct_departures(railway: Railway, trains: Sequence[Train]) -> Departures:
    """For each pair, when a direct train leaves its first station within the horizon or the cycle."""
    of_services = {name: tuple(stops(each)) for name, each in railway.services.items() if each.passengers}
    freight = _freight_classes(railway)
    patterns: dict[Pattern, list[Train]] = defaultdict(list)
    for train in trains:
        if train.departure >= railway.end or train.arrival <= railway.start:
            continue
        if railway.service_of(train):
            patterns[_pattern(train, of_services.get(train.service, ()))].append(train)
        elif railway.class_of(train).casefold() not in freight:
            patterns[_pattern(train, _existing_stops(railway, train))].append(train)

    departures: dict[Pair, tuple[int, ...]] = defaultdict(tuple)
    for pattern, alike in patterns.items():
        leaving = {}
        for place, _ in pattern[:-1]:
            times = (train.calls[place].departure or 0 for train in alike)
            times = (time % railway.cycle for time in times) if railway.cycle else times
            leaving[place] = tuple(time for time in times if railway.start <= time < railway.end)
        for pair, place in _pairs(pattern).items():
            if leaving[place]:
                departures[pair] += leaving[place]
    return departures


def _pattern(train: Train, places: Sequence[int]) -> Pattern:
    return tuple((place, train.calls[place].station) for place in places)


def _mean_wait(railway: Railway, departures: Collection[tuple[int, ...]]) -> float | None:
    """A horizon too is taken to repeat, so that whoever misses the last train waits for the first."""
    period, seconds = railway.end - railway.start, 0.0
    for times, pairs in Counter(departures).items():
        intervals = pairwise([*sorted(times), min(times) + period])
        seconds += pairs * sum((later - earlier) ** 2 for earlier, later in intervals) / (2 * period)
    return seconds / len(departures) / 60 if departures else None


def lateness(railway: Railway, trains: Sequence[Train]) -> float:
    """Minutes by which the trains leave after their windows open, and take longer than they must."""
    seconds = 0
    for train in trains:
        service = railway.services[train.service]
        stops = {station: dwell.shortest for station, dwell in service.dwells.items() if not dwell.optional}
        halts = [True, *(station in stops for station in service.route[1:-1]), True]
        least = sum(stops.get(station, 0) for station in service.route[1:-1]) + sum(
            timing.run + timing.start * halts[place] + timing.stop * halts[place + 1]
            for place, timing in enumerate(service.timings)
        )
        wanted = max(service.window[0], railway.start) if service.window else train.departure
        seconds += train.arrival - wanted - least
    return seconds / 60


def extra_dwell(railway: Railway, trains: Sequence[Train]) -> float:
    """Minutes that all trains together stand beyond the least that their stops require."""
    seconds = 0
    for train in trains:
        dwells = railway.services[train.service].dwells
        for station, arrival, departure in train.calls:
            if (dwell := dwells.get(station)) and arrival is not None and departure is not None:
                seconds += departure - arrival - (0 if dwell.optional else dwell.shortest)
    return seconds / 60
