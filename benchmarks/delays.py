"""How long the delay simulation and the occupancy take on a day of an invented double-track line."""

import time
from collections.abc import Callable, Iterator
from itertools import pairwise
from statistics import median

from benchmarks.measuring import Row
from pareto_rail.railway.analysis.delays import Simulation
from pareto_rail.railway.analysis.occupancy import occupancies
from pareto_rail.railway.checker import check_timetable
from pareto_rail.railway.network import Delays, Dwell, Railway, Section, Service, Station, Timing
from pareto_rail.railway.timetable import Call, Link, Train

_STATIONS = 25
_RUN, _DWELL, _INTERVAL = 180, 60, 360


def simulation(seeds: int) -> Iterator[Row]:
    """Processor seconds. Each figure of the simulation includes building its network of events."""
    for trains, samples in ((300, 200), (300, 1000), (300, 10_000), (1000, 1000)):
        yield _measure(trains, samples, seeds)


def _measure(count: int, samples: int, repeats: int) -> Row:
    railway, trains = _day(count)
    assert not check_timetable(railway, trains)

    def seconds(work: Callable[[], object]) -> float:
        return round(median(_processor_seconds(work) for _ in range(repeats)), 2)

    return {
        "trains": count,
        "stations": _STATIONS,
        "samples": samples,
        "indicators (s)": seconds(lambda: Simulation(railway, trains).indicators(samples)),
        "knock-on delays (s)": seconds(lambda: Simulation(railway, trains).knock_ons(samples)),
        "occupancy (s)": seconds(lambda: occupancies(railway, trains)),
    }


def _processor_seconds(work: Callable[[], object]) -> float:
    began = time.process_time()
    work()
    return time.process_time() - began


def _day(count: int) -> tuple[Railway, list[Train]]:
    """Half of the trains run each way, and stop at every station. No station has a loop."""
    names = [f"S{number}" for number in range(_STATIONS)]
    timings, dwells = (Timing(_RUN),) * (_STATIONS - 1), dict.fromkeys(names[1:-1], Dwell(_DWELL, _DWELL))
    routes = {"down": tuple(names), "up": tuple(reversed(names))}
    trains = [
        Train(f"{way}-{number}", way, _calls(route, number * _INTERVAL))
        for way, route in routes.items()
        for number in range(count // 2)
    ]
    railway = Railway(
        "A day",
        {name: Station(name, name, loop=False, track_gap=60) for name in names},
        {Link(*ends): Section(*ends, headway=180) for route in routes.values() for ends in pairwise(route)},
        {way: Service(way, route, timings, dwells) for way, route in routes.items()},
        categories=(),
        end=trains[-1].arrival,
        delays=Delays(probability=0.5, mean=240, recovery=0.05),
    )
    return railway, trains


def _calls(route: tuple[str, ...], leaves: int) -> tuple[Call, ...]:
    departures = [leaves + place * (_RUN + _DWELL) for place in range(len(route) - 1)]
    arrivals = [departure + _RUN for departure in departures]
    return tuple(map(Call, route, [None, *arrivals], [*departures, None]))
