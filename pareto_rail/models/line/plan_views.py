"""Exhibits and tables of loaded trains."""

from collections.abc import Callable, Iterable, Mapping, Sequence
from itertools import pairwise

from pareto_rail.models.line.rules import SLACK
from pareto_rail.models.line.types import Demand, Working
from pareto_rail.models.line.workings import carried
from pareto_rail.models.plan_views import Heatmap, Listing, PlanView, Plot, Series
from pareto_rail.railway.network import Station
from pareto_rail.railway.timetable import clock

NO_STOPS = "No train stops at both stations"
NO_TRAIN = "No train leaves in its window"
FULL = "The freight cars are full"
SLOW = "The dwell is too short to handle it"
FULL_OR_SLOW = "Some trains are full, and the others stop too briefly"
UNCHOSEN = "There is room, but this plan leaves it"


def load_grid(
    title: str,
    workings: Sequence[Working],
    stations: Sequence[Station],
    load: Callable[[Working], Sequence[float]],
) -> Heatmap:
    values = []
    for working in workings:
        own = load(working)
        values.append([round(own[s], 1) if s in working.sections else None for s in range(len(stations) - 1)])
    trains = [f"{w.train.id}  {clock(w.leaves(w.first))[:-3]}" for w in workings]
    return Heatmap(title, "On board", trains, [station.name for station in stations[:-1]], values)


def loads(*grids: Heatmap) -> PlanView:
    return PlanView("Each row is a train, and each cell its load on leaving that station.", grids)


def headways(departures: Mapping[str, Sequence[int]]) -> PlanView:
    series = [
        Series(name, times[1:], [round((later - earlier) / 60, 3) for earlier, later in pairwise(times)])
        for name, times in departures.items()
    ]
    plot = Plot("Headways along the day", "lines", "Time of day", "Headway (min)", series)
    return PlanView("Each mark is a departure, at the time since the one before it.", [plot])


def consignments(workings: Iterable[Working], stations: Sequence[Station]) -> Listing:
    rows: list[list[str | float]] = [
        [order.id, w.train.id, *_ends(order, stations), clock(w.leaves(order.origin)), round(amount, 6)]
        for w in workings
        for order, amount in w.loaded.items()
    ]
    return Listing("Consignments", ("order", "train", "from", "to", "departure", "volume"), rows)


def left_behind(
    orders: Iterable[Demand],
    workings: Sequence[Working],
    stations: Sequence[Station],
    obstacle: Callable[[Working, Demand], str | None],
) -> Listing:
    """`obstacle` tells why a train that stops at both ends takes no more of an order, if anything does."""
    shipped = carried(workings)
    rows: list[list[str | float]] = []
    for order in orders:
        if (left := order.volume - shipped[order]) > SLACK:
            calling = [w for w in workings if w.halts(order.origin) and w.halts(order.destination)]
            found = {obstacle(working, order) or UNCHOSEN for working in calling} - {NO_TRAIN}
            if not found:
                reason = NO_TRAIN if calling else NO_STOPS
            else:
                reason = UNCHOSEN if UNCHOSEN in found else FULL_OR_SLOW if len(found) > 1 else found.pop()
            rows.append([order.id, *_ends(order, stations), order.volume, round(left, 6), reason])
    return Listing(
        "Orders left behind", ("order", "from", "to", "volume", "left", "reason"), rows, ["reason"]
    )


def leftovers(orders: Iterable[Demand], left: Listing, stations: Sequence[Station]) -> PlanView:
    places = {station.id: i for i, station in enumerate(stations)}
    bars = {"Carried": [0.0] * len(stations)}
    for order in orders:
        bars["Carried"][order.origin] += order.volume
    for _, origin, _, _, amount, reason in left.rows:
        bars["Carried"][places[str(origin)]] -= float(amount)
        bars.setdefault(str(reason), [0.0] * len(stations))[places[str(origin)]] += float(amount)
    names = [station.name for station in stations]
    series = [Series(name, names[:-1], [round(a, 2) for a in amounts[:-1]]) for name, amounts in bars.items()]
    plot = Plot("Freight by the station it starts from", "bars", "", "Volume", series)
    return PlanView("What this plan does not carry, and what stands in the way.", [plot, left])


def _ends(order: Demand, stations: Sequence[Station]) -> tuple[str, str]:
    return stations[order.origin].id, stations[order.destination].id
