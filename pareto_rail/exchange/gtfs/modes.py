"""Which routes share a railway. A feed's route types are not enough: some call their trains trams."""

from collections import Counter, defaultdict
from collections.abc import Mapping
from itertools import combinations, pairwise
from statistics import median

from pareto_rail.exchange import tuning
from pareto_rail.exchange.gtfs.stops import Stops
from pareto_rail.exchange.gtfs.trips import ON_RAILS, GtfsRoute
from pareto_rail.exchange.layout import crow_km
from pareto_rail.exchange.source import Route, Source
from pareto_rail.exchange.stretches import listed

_Pair = tuple[GtfsRoute, GtfsRoute]


def shared_modes(runs: Mapping[GtfsRoute, set[Route]], stops: Stops, source: Source) -> dict[GtfsRoute, str]:
    """The heaviest mode among the routes with which each shares track. `runs` are their lists of stops.

    Routes of different types share track if they call at two of the same stops. If they only have stations
    in common, they do so unless one stops as often as a tram or a metro.
    """
    modes = {route: route.mode for route in runs}
    if len(set(modes.values())) < 2:
        return modes
    served = {route: {stop for run in own for stop in run} for route, own in runs.items()}
    every = sorted(set().union(*served.values()))
    places = {stop: station for (stop, _), station in stops.stations([(s, "") for s in every], True).items()}

    def is_railway(route: GtfsRoute) -> bool:
        hops = [crow_km(places[a], places[b]) or 0 for run in runs[route] for a, b in pairwise(run)]
        return route.mode == "rail" or median(hops or [0]) >= tuning.RAILWAY_SPACING_KM

    same_stops = _sharing_two(served)
    same_stations = _sharing_two({route: {places[stop].id for stop in own} for route, own in served.items()})
    sharing = same_stops | {p for p in same_stations if p[0].mode == p[1].mode or all(map(is_railway, p))}
    while mixed := [pair for pair in sharing if modes[pair[0]] != modes[pair[1]]]:
        for pair in mixed:
            modes |= dict.fromkeys(pair, max((modes[route] for route in pair), key=ON_RAILS.index))
    if raised := sorted({f"{route.name} ({route.mode})" for route in runs if modes[route] != route.mode}):
        source.assumptions.append(
            f"These routes share track with trains of another type, as they run between the same stops:"
            f" {listed(raised)}."
        )
    if apart := sorted({f"{a.name} and {b.name}" for a, b in same_stations if modes[a] != modes[b]}):
        source.assumptions.append(
            "These routes of different types meet at stations, but use other platforms, and are taken to"
            f" share no track: {listed(apart)}."
        )
    return modes


def _sharing_two(places: Mapping[GtfsRoute, set[str]]) -> set[_Pair]:
    calling = defaultdict(list)
    for route, own in sorted(places.items()):
        for place in own:
            calling[place].append(route)
    shared = Counter(pair for routes in calling.values() for pair in combinations(routes, 2))
    return {pair for pair, count in shared.items() if count > 1}
