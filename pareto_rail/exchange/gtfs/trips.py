"""A feed's routes and trips: which of them are trains, and what people call them."""

import re
from collections import defaultdict
from collections.abc import Collection, Mapping
from contextlib import suppress
from typing import NamedTuple

from pareto_rail.errors import InputError, Mistake, did_you_mean
from pareto_rail.exchange.gtfs.feed import Feed
from pareto_rail.exchange.source import clean

_MODES = {0: "tram", 1: "metro", 2: "rail", 3: "bus", 5: "tram", 11: "bus", 12: "metro"}
_EXTENDED_MODES = {
    1: "rail",
    2: "bus",
    3: "rail",
    4: "metro",
    5: "metro",
    6: "metro",
    7: "bus",
    8: "bus",
    9: "tram",
}
"""By the hundreds of an extended route type."""
ON_RAILS = ("tram", "metro", "rail")
"""From the lightest to the heaviest."""
_BUS_NAME = re.compile(
    r"(replacement|shuttle) bus|(bus|rail) replacement|bus shuttle|ersatzverkehr|^(bus|sev)( ?\w?\d+)?$", re.I
)
_IN_SEAT = "4"


class GtfsRoute(NamedTuple):
    """A row of routes.txt."""

    name: str
    mode: str
    aliases: tuple[str, ...]
    """Its id, its short name and its long name."""
    agency: str

    @property
    def label(self) -> str:
        """A short name like AGL is a code that needs the long one. One like S1 or Express stands alone."""
        _, short, long = self.aliases
        return clean(f"{long} ({short})") if long and re.fullmatch("[A-Z]{3,}", short) else self.name


class GtfsTrip(NamedTuple):
    """A row of trips.txt."""

    route: GtfsRoute
    calendar: str
    shape: str
    block: str
    number: str


def read_trips(feed: Feed) -> dict[str, GtfsTrip]:
    routes = {}
    optional = ["route_short_name", "route_long_name", "agency_id"]
    for line, (id, kind, short, long, agency) in feed.rows(
        "routes.txt", ["route_id", "route_type"], optional
    ):
        mode = _mode(kind, feed, "routes.txt", line)
        if _BUS_NAME.search(short) or _BUS_NAME.search(long):
            mode = "bus"
        routes[id] = GtfsRoute(clean(short or long or id, "train"), mode, (id, short, long), agency)
    trips: dict[str, GtfsTrip] = {}
    optional = ["shape_id", "block_id", "trip_short_name", "trip_route_type"]
    for line, cells in feed.rows("trips.txt", ["trip_id", "route_id", "service_id"], optional):
        id, route, calendar, shape, block, number, kind = cells
        if route not in routes:
            raise feed.error(
                "trips.txt", line, f"The route '{route}' is not in routes.txt.", did_you_mean(route, routes)
            )
        own = routes[route]._replace(mode=_mode(kind, feed, "trips.txt", line)) if kind else routes[route]
        trip = GtfsTrip(own, calendar, shape, block or (number and f"train {number}"), number)
        if trips.setdefault(id, trip) != trip:
            raise feed.error("trips.txt", line, f"The trip '{id}' is listed twice.", "Give each its own id.")
    _link_blocks(feed, trips)
    return trips


def _mode(kind: str, feed: Feed, name: str, line: int) -> str:
    if not (kind := kind.removesuffix(".0")).isdecimal():
        raise feed.error(name, line, f"'{kind}' is not a route_type.", "Write 2 for a railway.")
    return _MODES.get(int(kind)) or _EXTENDED_MODES.get(int(kind) // 100, "")


def _link_blocks(feed: Feed, trips: dict[str, GtfsTrip]) -> None:
    """Trips between which passengers stay seated are one block."""
    groups: dict[str, list[str]] = {}
    with suppress(InputError):  # transfers are only a hint, so faulty ones are done without
        for _, (kind, *ends) in feed.rows_if_any(
            "transfers.txt", ["transfer_type", "from_trip_id", "to_trip_id"]
        ):
            if kind == _IN_SEAT and all(end in trips for end in ends):
                joined = sorted({id for end in ends for id in groups.get(end, [end])})
                groups |= dict.fromkeys(joined, joined)
    for id, group in groups.items():
        trips[id] = trips[id]._replace(block=f"trip {group[0]}")


def routes_named(trips: Collection[GtfsTrip], names: Collection[str]) -> set[GtfsRoute]:
    """All routes, if none is named."""
    routes = {trip.route for trip in trips}
    chosen = set() if names else routes
    for name in names:
        wanted = name.casefold()
        if not (named := {route for route in routes if wanted in map(str.casefold, route.aliases)}):
            hint = did_you_mean(name, sorted({route.name for route in routes}))
            raise InputError(Mistake(f"The feed has no rail route '{name}'.", hint, "--route"))
        chosen |= named
    return chosen


def train_names(trips: Mapping[str, GtfsTrip], starts: Mapping[str, int]) -> dict[str, str]:
    """Train numbers, except where many trains of a route bear one: that is the name of a line."""
    departures = defaultdict(set)
    for id, start in starts.items():
        departures[trips[id].route, trips[id].calendar, trips[id].number].add(start)
    numbered = (
        id for id in starts if len(departures[trips[id].route, trips[id].calendar, trips[id].number]) < 4
    )
    return {id: clean(id, "trip") for id in starts} | {
        id: clean(trips[id].number or id, "trip") for id in numbered
    }
