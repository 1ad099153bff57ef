"""Loaded trains as rows of `timetables.csv`. `loaded` lists what goes on board there: `order=amount; ...`."""

import math
from collections import defaultdict
from collections.abc import Callable, Iterable, Mapping, Sequence

from pareto_rail.models.line.model import BrokenPlan, read_trains
from pareto_rail.models.line.types import Demand, Working
from pareto_rail.models.protocol import Rows
from pareto_rail.railway import timetable
from pareto_rail.railway.network import Station

COLUMNS = (*timetable.COLUMNS, "cars", "loaded")


def to_rows(workings: Iterable[Working]) -> Rows:
    rows = []
    for working in workings:
        loaded = defaultdict(list)
        for demand, amount in working.loaded.items():
            loaded[demand.origin].append(f"{demand.id}={amount:.15g}")
        for station, row in enumerate(timetable.to_rows([working.train]), working.first):
            rows.append(row | {"cars": str(working.cars), "loaded": "; ".join(loaded[station])})
    return rows


def from_rows(
    rows: Rows, stations: Sequence[Station], demand_of: Callable[[str], Mapping[str, Demand]]
) -> list[Working]:
    """In order of departure. `demand_of` gives, by id, what the trains of a service may carry."""
    ids = [station.id for station in stations]
    by_train = defaultdict(list)
    for row in rows:
        by_train[row["train"]].append(row)
    workings = []
    for train in read_trains(rows):
        route, own = [call.station for call in train.calls], by_train[train.id]
        first = ids.index(route[0]) if route[0] in ids else 0
        if route != ids[first : first + len(route)]:
            raise BrokenPlan("route", "it must pass the line's stations in their order", train.id)
        cars = own[0]["cars"]
        if not cars.isdecimal() or len(cars) > 9 or any(row["cars"] != cars for row in own):
            raise BrokenPlan("formation", "`cars` must be one whole number all the way", train.id)
        loaded: dict[Demand, float] = {}
        for station, row in enumerate(own, first):
            for item in filter(str.strip, row["loaded"].split(";")):
                demand, amount = _load(item, demand_of(train.service), train.id)
                if demand.origin != station or demand.destination >= first + len(route):
                    detail = f"'{demand.id}' goes from {ids[demand.origin]} to {ids[demand.destination]}"
                    raise BrokenPlan("journey", detail, train.id)
                loaded[demand] = loaded.get(demand, 0) + amount
        workings.append(Working(train, int(cars), loaded, first))
    return sorted(workings, key=lambda working: working.leaves(working.first))


def _load(item: str, known: Mapping[str, Demand], train: str) -> tuple[Demand, float]:
    name, _, text = item.strip().rpartition("=")
    try:
        amount = float(text)
    except ValueError:
        amount = math.nan
    if not 0 <= amount < math.inf:
        raise BrokenPlan("load", f"'{item.strip()}' is not like order=amount, with 0 or more", train)
    if name not in known:
        raise BrokenPlan("load", f"'{name}' is nothing that this train may carry", train)
    return known[name], amount


def carried(workings: Iterable[Working]) -> dict[Demand, float]:
    """How much of each order or group the trains carry together."""
    totals: dict[Demand, float] = defaultdict(float)
    for working in workings:
        for demand, amount in working.loaded.items():
            totals[demand] += amount
    return totals
