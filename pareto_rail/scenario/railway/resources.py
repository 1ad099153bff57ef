"""A scenario's platform tracks, throats and fleet."""

from dataclasses import replace

from pareto_rail.errors import did_you_mean
from pareto_rail.railway.network import Railway, Service
from pareto_rail.railway.resources import Platforms, Route, TrackGroup, UnitType
from pareto_rail.scenario.railway.horizon import read_closures
from pareto_rail.scenario.railway.resource_schema import FleetEntry, RouteEntry
from pareto_rail.scenario.railway.schema import RailwayScenario, StationEntry
from pareto_rail.scenario.rounding import Rounding
from pareto_rail.scenario.validator import Validator
from pareto_rail.scenario.yaml_text import Key

NO_UNIT = "none"
MAX_UNITS = 2_000


def with_resources(
    given: RailwayScenario, railway: Railway, rounding: Rounding, validator: Validator
) -> Railway:
    stations = dict(railway.stations)
    for i, entry in enumerate(given.stations or ()):
        if entry.id in stations:
            key = ("stations", i)
            turnaround = (
                None if entry.turnaround is None else rounding.up(entry.turnaround, (*key, "turnaround"))
            )
            is_used = entry.tracks is not None or not entry.loop
            track_gap = rounding.up(entry.track_gap, (*key, "track_gap")) if is_used else 0
            stations[entry.id] = replace(
                stations[entry.id],
                platforms=_platforms(entry, key, railway, rounding, validator),
                turnaround=turnaround,
                loop=entry.loop,
                track_gap=track_gap,
            )
    railway = replace(railway, stations=stations, fleet=_fleet(given, railway, rounding, validator))

    services = dict(railway.services)
    for i, service in enumerate(given.services or ()):
        if service.id in services:
            services[service.id] = replace(
                services[service.id], unit=_unit(service.unit, ("services", i), railway, validator)
            )
    railway = replace(railway, services=services)
    for i, service in enumerate(given.services or ()):
        if (own := services.get(service.id)) and own.timings:
            _check_track_uses(own, ("services", i), railway, validator)
            _check_reachable(own, ("services", i), railway, validator)
    if railway.shift and railway.minimises_fleet:
        validator.add(
            ("base_shift",),
            "Existing trains cannot shift in a scenario whose fleet is minimised.",
            "Remove one.",
        )
    if len(railway.categories) == 6 and railway.minimises_fleet:
        validator.add(
            ("fleet",), "A minimised fleet would be a seventh objective.", "Merge two of the others."
        )
    return railway


def _platforms(
    entry: StationEntry, key: Key, railway: Railway, rounding: Rounding, validator: Validator
) -> Platforms | None:
    named = entry.tracks if isinstance(entry.tracks, list) else []
    for needs_names in ("routes", "closed", "platforms"):
        if getattr(entry, needs_names) and not named:
            problem = f"`{needs_names}` needs tracks with names."
            validator.add((*key, "tracks"), problem, "List them, like `tracks: [1, 2, 3]`.")
    if entry.tracks is None:
        if not entry.through_track and validator.sound((*key, "tracks")):
            hint = "Add `tracks`. If trains stand on the running line, write `loop: false` instead."
            validator.add((*key, "through_track"), "`through_track: false` needs `tracks`.", hint)
        return None
    for name in entry.platforms or ():
        if named and name not in named:
            validator.unknown((*key, "platforms"), "track", name, named)
    closures = {
        name: read_closures(spans, (*key, "closed", name), rounding, validator)
        for name, spans in entry.closed.items()
    }
    circuits = {circuit for route in entry.routes for circuit in route.circuits or ()}
    for name in entry.closed.keys() - circuits - set(named) if named else ():
        validator.unknown((*key, "closed", name), "track or circuit", name, [*named, *sorted(circuits)])
    if both := sorted(circuits & set(named)):
        validator.add((*key, "tracks"), f"'{both[0]}' names both a track and a circuit.", "Rename one.")

    if isinstance(entry.tracks, list):
        platforms = named if entry.platforms is None else entry.platforms
        groups = [TrackGroup((name,), "", closures.get(name, ()), name in platforms) for name in named]
    else:
        counts = entry.tracks if isinstance(entry.tracks, dict) else {"": entry.tracks}
        groups = [
            TrackGroup(tuple(f"{way} {n + 1}".strip() for n in range(count)), way if way != "shared" else "")
            for way, count in counts.items()
        ]
    routes: dict[str, Route] = {}
    for number, route in enumerate(entry.routes if named else ()):
        if found := _route(route, (*key, "routes", number), entry, railway, rounding, validator):
            name = found.id if found.id not in routes else f"{found.id} ({number + 1})"
            routes[name] = replace(found, id=name)
    for track in named if routes and validator.sound((*key, "routes")) else ():
        if all(route.track != track for route in routes.values()):
            validator.add(
                (*key, "tracks"), f"No route reaches the track '{track}'.", "Add its routes, or remove it."
            )
    # A train that passes holds its track too, which it can only do for some time.
    gap = max(
        rounding.up(entry.track_gap, (*key, "track_gap")) + railway.buffer, rounding.step if routes else 0
    )
    closed = {name: spans for name, spans in closures.items() if name in circuits}
    return Platforms(
        tuple(groups), gap, tuple(routes.values()), entry.sectional_release, closed, entry.through_track
    )


def _route(
    entry: RouteEntry,
    key: Key,
    station: StationEntry,
    railway: Railway,
    rounding: Rounding,
    validator: Validator,
) -> Route | None:
    neighbour, inward = entry.origin or entry.destination, bool(entry.origin)
    tracks = station.tracks if isinstance(station.tracks, list) else []
    links = [link.ends if inward else link.reverse.ends for link in railway.sections]
    neighbours = [there for there, here in links if here == station.id]
    if not neighbour or (entry.origin and entry.destination):
        validator.add(
            key, "A route leads either `from` a neighbour or `to` one.", "Give just one of the two."
        )
    elif neighbour not in neighbours:
        side = "from" if inward else "to"
        validator.add(
            (*key, side), f"No section leads {side} '{neighbour}' here.", did_you_mean(neighbour, neighbours)
        )
    elif entry.track not in tracks:
        validator.unknown((*key, "track"), "track", entry.track, tracks)
    elif len(set(entry.circuits or ())) < len(entry.circuits or ()):
        validator.add((*key, "circuits"), "A circuit is listed twice.", "Keep one.")
    else:
        run, setup, release = (
            rounding.up(getattr(entry, part), (*key, part)) for part in ("run", "setup", "release")
        )
        name = entry.id or (f"{neighbour} > {entry.track}" if inward else f"{entry.track} > {neighbour}")
        return Route(name, entry.track, neighbour, inward, tuple(entry.circuits or ()), run, setup, release)
    return None


def _fleet(
    given: RailwayScenario, railway: Railway, rounding: Rounding, validator: Validator
) -> dict[str, UnitType]:
    entries: list[tuple[Key, FleetEntry]] = []
    if isinstance(given.fleet, list):
        entries = [(("fleet", i), entry) for i, entry in enumerate(given.fleet)]
    elif given.fleet:
        entries = [(("fleet",), given.fleet)]
    fleet: dict[str, UnitType] = {}
    for key, entry in entries:
        for depot in entry.depots.keys() - railway.stations.keys():
            validator.unknown((*key, "depots", depot), "station", depot, railway.stations)
        size = sum(entry.depots.values()) if entry.size is None else entry.size
        if entry.size is None and not entry.depots and validator.sound((*key, "depots")):
            validator.add(
                (*key, "size"),
                "'size' is missing.",
                "Give the number of units, or `depots` with their stock.",
            )
        if size > MAX_UNITS:
            validator.add(
                (*key, "size"), f"{size:,} units are more than the limit of {MAX_UNITS:,}.", "Give fewer."
            )
        if entry.returns and not entry.depots and validator.sound((*key, "depots")):
            validator.add(
                (*key, "return"), "The units have no depot to return to.", "Add `depots: {STATION: stock}`."
            )
        if entry.id in fleet or entry.id == NO_UNIT:
            validator.add(
                (*key, "id"), f"The name '{entry.id}' is taken.", "Give each unit type an `id` of its own."
            )
        turnaround = rounding.up(entry.turnaround, (*key, "turnaround"))
        fleet[entry.id] = UnitType(entry.id, size, turnaround, entry.depots, entry.returns, entry.minimise)
    return fleet


def _unit(name: str | None, key: Key, railway: Railway, validator: Validator) -> str | None:
    if name is None and len(railway.fleet) > 1:
        hint = (
            f"Write `unit:` with one of {', '.join(railway.fleet)}; or `unit: {NO_UNIT}` if others work it."
        )
        validator.add((*key, "unit"), "No unit type is named to work this service.", hint)
    elif name not in (None, NO_UNIT, *railway.fleet) and validator.sound(("fleet",)):
        validator.unknown((*key, "unit"), "unit type", str(name), [*railway.fleet, NO_UNIT])
    return next(iter(railway.fleet), None) if name is None else name if name in railway.fleet else None


def _check_reachable(service: Service, key: Key, railway: Railway, validator: Validator) -> None:
    if (
        service.unit is None
        or not (depots := railway.fleet[service.unit].depots)
        or not validator.sound(("fleet",))
    ):
        return
    trips = {
        (s.route[0], s.route[-1]) for s in railway.services.values() if s.unit == service.unit and s.route
    }
    reached = set(depots)
    while further := {end for start, end in trips if start in reached} - reached:
        reached |= further
    if service.route[0] not in reached:
        problem = f"No unit of '{service.unit}' can get from a depot to {service.route[0]}."
        validator.add((*key, "route"), problem, "Add a depot there, or a service that ends there.")


def _check_track_uses(service: Service, key: Key, railway: Railway, validator: Validator) -> None:
    route = service.route
    for place, station in enumerate(route):
        platforms, dwell = railway.stations[station].platforms, service.dwells.get(station)
        halts = place in (0, len(route) - 1) or (dwell and not dwell.optional)
        if not platforms or not validator.sound(("stations",)):
            continue
        if not (halts or platforms.routes or not platforms.through_track):
            continue
        stops = halts and 0 < place < len(route) - 1
        direction = railway.direction(service.links[max(place - 1, 0)])
        tracks = {
            track
            for group in platforms.groups
            if group.direction in ("", direction) and (group.platform or not stops)
            for track in group.tracks
        }
        if not tracks and not (place == 0 and service.unit and any(g.tracks for g in platforms.groups)):
            which = f" for {direction} trains" if any(group.direction for group in platforms.groups) else ""
            if stops and not all(group.platform for group in platforms.groups):
                which = " with a platform"
            validator.add(
                (*key, "route", place),
                f"It {'halts at' if halts else 'passes'} {station}, which has no track{which}.",
                "Add a track there.",
            )
        for other in (place - 1, place + 1):
            if platforms.routes and 0 <= other < len(route):
                tracks &= {
                    r.track
                    for r in platforms.routes
                    if (r.neighbour, r.inward) == (route[other], other < place)
                }
        if platforms.routes and not tracks:
            problem = f"No track at {station} has the routes that it needs."
            validator.add((*key, "route", place), problem, f"Add them to the `routes` of {station}.")
