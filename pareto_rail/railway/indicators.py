"""What a plan is like for its passengers (after Liao 2021, section 5.3)."""

from collections import defaultdict
from collections.abc import Mapping, Sequence
from itertools import combinations, pairwise

from pareto_rail.railway.network import Railway, Service
from pareto_rail.railway.timetable import Train

Pair = tuple[str, str]


def stops(service: Service) -> list[int]:
    """Where on its route a service stops for traffic. A wait in a loop serves nobody."""
    return [
        place
        for place, station in enumerate(service.route)
        if place in (0, len(service.route) - 1)
        or (station in service.dwells and not service.dwells[station].optional)
    ]


def pairs_served(service: Service) -> dict[Pair, int]:
    """Each origin and destination that it joins for passengers, with the origin's place on the route."""
    route = service.route
    journeys = combinations(stops(service), 2) if service.passengers else ()
    return {(route[on], route[off]): on for on, off in journeys if route[on] != route[off]}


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
    """Minutes until the next direct train for someone who comes at random, averaged over the pairs served.

    The timetable is taken to repeat, so that who misses the last train waits for the first.
    """
    by_service = defaultdict(list)
    for train in trains:
        by_service[train.service].append(train)
    boardings: dict[Pair, list[tuple[str, int]]] = defaultdict(list)
    for name in by_service:
        for pair, place in pairs_served(railway.services[name]).items():
            boardings[pair].append((name, place))

    cycle, waits = railway.end - railway.start, {}
    for ways in set(map(tuple, boardings.values())):
        times = sorted(
            train.calls[place].departure or 0 for name, place in ways for train in by_service[name]
        )
        waits[ways] = sum((b - a) ** 2 for a, b in pairwise([*times, times[0] + cycle])) / (2 * cycle)
    return sum(waits[tuple(ways)] for ways in boardings.values()) / len(boardings) / 60 if boardings else None


def extra_dwell(railway: Railway, trains: Sequence[Train]) -> float:
    """Minutes that all trains together stand beyond the least that their stops require."""
    seconds = 0
    for train in trains:
        dwells = railway.services[train.service].dwells
        for station, arrival, departure in train.calls:
            if (dwell := dwells.get(station)) and arrival is not None and departure is not None:
                seconds += departure - arrival - (0 if dwell.optional else dwell.shortest)
    return seconds / 60
