"""Whether one railway is provably no looser than another: each of its plans is a plan of the other too.

A bound that is proved on the looser railway then holds on the tighter one. Railways are compared one aspect
at a time. Each comparison names the fields that may differ and in which direction. All other fields must be
equal, so a field that is added later can never be overlooked.
"""

from collections.abc import Callable, Iterator
from dataclasses import replace
from math import inf
from typing import Any, NamedTuple

from pareto_rail.railway.network import Dwell, Railway, Section, Service, Station
from pareto_rail.railway.resources import Platforms


class Aspect(NamedTuple):
    """A part of a railway that can be compared by itself."""

    kind: str
    names: frozenset[str] = frozenset()
    """The id of a station or a service, or the two ends of some sections."""

    @classmethod
    def of(cls, kind: str, *names: str) -> "Aspect":
        return cls(kind, frozenset(names))


def aspects(railway: Railway) -> Iterator[Aspect]:
    """Together they are the whole railway."""
    yield from map(Aspect, ("rest", "clearance", "fleet"))
    yield from (Aspect.of("station", name) for name in railway.stations)
    yield from {Aspect.of("section", *link.ends) for link in railway.sections}
    yield from (Aspect.of("service", name) for name in railway.services)


def no_looser(tight: Railway, loose: Railway, wanted: Callable[[Aspect], bool] = lambda _: True) -> bool:
    """Whether that is proved in all the wanted aspects. False says nothing."""
    if _outline(tight) != _outline(loose):
        return False
    return all(_TESTS[each.kind](tight, loose, each.names) for each in aspects(tight) if wanted(each))


def _outline(railway: Railway) -> object:
    """The order of the stations gives the directions."""
    routes = {name: service.links for name, service in railway.services.items()}
    return list(railway.stations), set(railway.sections), routes, list(railway.fleet)


def _equal_but_for(tight: Any, loose: Any, *fields: str) -> bool:
    return bool(replace(tight, **{name: getattr(loose, name) for name in fields}) == loose)


def _limit(most: int | None) -> float:
    return inf if most is None else most


def _rest(tight: Railway, loose: Railway, _: frozenset[str]) -> bool:
    compared = ("stations", "sections", "services", "clearance", "fleet", "buffer")
    own = ("timings", "dwells", "minimum", "maximum", "window", "frequencies")
    return (
        _equal_but_for(tight, loose, *compared, "delays", "line_type")
        and tight.buffer >= loose.buffer
        and all(_equal_but_for(one, other, *own) for one, other in _services(tight, loose))
    )


def _clearance(tight: Railway, loose: Railway, _: frozenset[str]) -> bool:
    return tight.clearance >= loose.clearance


def _fleet(tight: Railway, loose: Railway, _: frozenset[str]) -> bool:
    return all(
        _equal_but_for(one, other, "size", "turnaround", "depots")
        and one.size <= other.size
        and one.turnaround >= other.turnaround
        and one.depots.keys() == other.depots.keys()
        and all(stock <= other.depots[name] for name, stock in one.depots.items())
        for one, other in zip(tight.fleet.values(), loose.fleet.values(), strict=True)
    )


def _services(tight: Railway, loose: Railway) -> Iterator[tuple[Service, Service]]:
    return ((service, loose.services[name]) for name, service in tight.services.items())


def _service(tight: Railway, loose: Railway, names: frozenset[str]) -> bool:
    [name] = names
    one, other = tight.services[name], loose.services[name]
    first, last = one.window or (-inf, inf)
    # Lateness is counted from the opening of the window.
    if tight.lateness_charge and first != (other.window or (-inf, inf))[0]:
        return False
    return (
        one.minimum >= other.minimum
        and _limit(one.maximum) <= _limit(other.maximum)
        and (other.window is None or (other.window[0] <= first and last <= other.window[1]))
        and (not other.frequencies or set() < set(one.frequencies) <= set(other.frequencies))
    )


def _station(tight: Railway, loose: Railway, names: frozenset[str]) -> bool:
    """With the dwells of all services there."""
    [name] = names
    dwells = [(one.dwells.get(name), other.dwells.get(name)) for one, other in _services(tight, loose)]
    # Waiting is counted from the shortest stop.
    if tight.lateness_charge and any(
        one and other and one.shortest != other.shortest for one, other in dwells
    ):
        return False
    return _layout(tight.stations[name], loose.stations[name]) and all(_dwell(*pair) for pair in dwells)


def _layout(tight: Station, loose: Station) -> bool:
    turnarounds = tight.turnaround, loose.turnaround
    return (
        _equal_but_for(tight, loose, "capacity", "platforms", "turnaround", "loop", "track_gap")
        and _limit(tight.capacity) <= _limit(loose.capacity)
        and turnarounds.count(None) != 1
        and _limit(tight.turnaround) >= _limit(loose.turnaround)
        and (loose.loop or not tight.loop)
        and tight.track_gap >= loose.track_gap
        and _platforms(tight.platforms, loose.platforms)
    )


def _platforms(tight: Platforms | None, loose: Platforms | None) -> bool:
    """Their `gap` follows from the station's `track_gap` and the buffer."""
    if tight is None or loose is None:
        return loose is None
    if tight.routes and tight.groups != loose.groups:
        return False
    return (
        _equal_but_for(tight, loose, "groups", "gap", "through_track")
        and (loose.through_track or not tight.through_track)
        and len(tight.groups) <= len(loose.groups)
        and all(
            _equal_but_for(one, other, "tracks", "platform")
            and len(one.tracks) <= len(other.tracks)
            and (other.platform or not one.platform)
            for one, other in zip(tight.groups, loose.groups, strict=False)
        )
    )


def _dwell(tight: Dwell | None, loose: Dwell | None) -> bool:
    if tight is None:
        return loose is None or loose.optional
    return (
        loose is not None
        and _equal_but_for(tight, loose, "shortest", "longest")
        and loose.shortest <= tight.shortest
        and tight.longest <= loose.longest
    )


def _sections(tight: Railway, loose: Railway, ends: frozenset[str]) -> bool:
    """Running times are exact, so a quicker section is not a looser one."""
    links = [link for link in tight.sections if set(link.ends) == ends]
    return all(_track(tight.sections[link], loose.sections[link]) for link in links) and all(
        timing == other_timing
        for one, other in _services(tight, loose)
        for link, timing, other_timing in zip(one.links, one.timings, other.timings, strict=False)
        if link in links
    )


def _track(tight: Section, loose: Section) -> bool:
    return (
        _equal_but_for(tight, loose, "headway", "headway_rules", "single_track", "closed", "capacity", "km")
        and (tight.single_track or not loose.single_track)
        and _limit(tight.capacity) <= _limit(loose.capacity)
        and all(any(a <= start and end <= b for a, b in tight.closed) for start, end in loose.closed)
        and _headways(tight, loose)
    )


def _headways(tight: Section, loose: Section) -> bool:
    if min(tight.all_headways) >= max(loose.all_headways):
        return True
    conditions = [[replace(rule, headway=0) for rule in each.headway_rules] for each in (tight, loose)]
    pairs = zip(tight.all_headways, loose.all_headways, strict=False)
    return conditions[0] == conditions[1] and all(one >= other for one, other in pairs)


_TESTS = {
    "rest": _rest,
    "clearance": _clearance,
    "fleet": _fleet,
    "station": _station,
    "section": _sections,
    "service": _service,
}
