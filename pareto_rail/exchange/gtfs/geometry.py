"""What a feed's distances and shapes say about the track."""

import math
from collections import defaultdict
from collections.abc import Container, Mapping
from contextlib import suppress
from functools import cache, cached_property
from statistics import median

import numpy as np

from pareto_rail.errors import InputError
from pareto_rail.exchange import tuning
from pareto_rail.exchange.gtfs.feed import Feed
from pareto_rail.exchange.layout import crow_km
from pareto_rail.exchange.source import Route
from pareto_rail.railway.network import Station
from pareto_rail.railway.timetable import StationPair
from pareto_rail.scenario.files import MEGABYTE

_KM_IN = {"kilometres": 1, "metres": 0.001, "miles": 1.609344, "feet": 0.0003048}
_MAX_SHAPES = 100 * MEGABYTE
_KM_A_DEGREE = 111.2
_AT_STOP_KM = 0.25


def kilometres(
    travelled: Mapping[StationPair, float], stations: Mapping[str, Station]
) -> tuple[dict[StationPair, float], str]:
    """Distances in km, and the unit that they were in. GTFS names none, so the map has to tell."""
    crow = {hop: km for hop in travelled if (km := crow_km(stations[hop[0]], stations[hop[1]]))}
    if not crow:
        return {}, ""
    typical = median(1.05 * km / travelled[hop] for hop, km in crow.items())
    unit = min(_KM_IN, key=lambda unit: abs(math.log(_KM_IN[unit] / typical)))
    distances = {hop: travelled[hop] * _KM_IN[unit] for hop in crow}
    return {hop: km for hop, km in distances.items() if 0.8 * crow[hop] < km < 4 * crow[hop]}, unit


class Shapes:
    """Tells a chord that avoids a station from an express that passes through it."""

    def __init__(self, feed: Feed, wanted: Container[str], stations: Mapping[str, Station]) -> None:
        self._feed, self._wanted, self._stations = feed, wanted, stations
        self._nearest = cache(self._find_nearest)

    def bypassed(self, shape: str, hop: StationPair, stations: Route) -> list[str]:
        if not self._traced(shape, hop, stations):
            return []
        return [station for station in stations if self._nearest(shape, station)[1] > tuning.OFF_SHAPE_KM]

    def passed(self, shape: str, hop: StationPair, stations: Route) -> list[str]:
        segments = self._traced(shape, hop, stations)
        places = ((station, *self._nearest(shape, station)) for station in (stations if segments else ()))
        return [station for station, segment, km in places if segment in segments and km < tuning.ON_SHAPE_KM]

    def _traced(self, shape: str, hop: StationPair, between: Route) -> range:
        """The segments of a shape from one end of the hop to the other, if they follow the track closely."""
        if shape and between and shape in self._shapes:
            (first, near), (last, far) = sorted(self._nearest(shape, station) for station in hop)
            # A shape of a few straight lines cuts corners, and proves nothing.
            if max(near, far) < _AT_STOP_KM and last - first > 3 * (len(between) + 1):
                return range(first, last + 1)
        return range(0)

    @cached_property
    def _shapes(self) -> dict[str, np.ndarray]:
        points = defaultdict(list)
        columns = ["shape_id", "shape_pt_sequence", "shape_pt_lat", "shape_pt_lon"]
        with suppress(InputError, ValueError):  # shapes are only a hint, so faulty ones are done without
            if self._feed.size("shapes.txt") <= _MAX_SHAPES:
                for _, (shape, *numbers) in self._feed.rows_if_any("shapes.txt", columns):
                    if shape in self._wanted:
                        points[shape].append(tuple(map(float, numbers)))
                return {name: np.array(sorted(found))[:, 1:] for name, found in points.items() if found[1:]}
        return {}

    def _find_nearest(self, name: str, id: str) -> tuple[int, float]:
        """The segment of a shape nearest a station, and its distance in km."""
        shape, station = self._shapes[name], self._stations[id]
        if station.lat is None or station.lon is None:
            return 0, 0
        points = (
            (shape - (station.lat, station.lon)) * (1, math.cos(math.radians(station.lat))) * _KM_A_DEGREE
        )
        starts, steps = points[:-1], np.diff(points, axis=0)
        along = np.clip(-(starts * steps).sum(axis=1) / ((steps**2).sum(axis=1) + 1e-12), 0, 1)
        distances = np.hypot(*(starts + along[:, None] * steps).T)
        return int(distances.argmin()), float(distances.min())
