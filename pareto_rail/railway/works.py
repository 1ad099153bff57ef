"""Where a railway differs from the one on which nothing is built."""

from dataclasses import dataclass, replace

from pareto_rail.railway.network import Railway
from pareto_rail.railway.timetable import Link


@dataclass(frozen=True)
class Works:
    """The places that some options change."""

    stations: frozenset[str] = frozenset()
    sections: frozenset[Link] = frozenset()
    """With another track, running time, capacity or closure."""
    resignalled: frozenset[Link] = frozenset()
    """With other headways."""


def works(before: Railway, after: Railway) -> Works:
    """The two have the same buffer."""
    stations = {name for name, station in after.stations.items() if station != before.stations.get(name)}
    sections, resignalled = set(after.sections.keys() - before.sections.keys()), set()
    for link in after.sections.keys() & before.sections.keys():
        old, new = before.sections[link], after.sections[link]
        if (old.headway, old.headway_rules) != (new.headway, new.headway_rules):
            resignalled.add(link)
        if replace(old, headway=new.headway, headway_rules=new.headway_rules) != new:
            sections.add(link)
    for name in after.services.keys() & before.services.keys():
        was, now = before.services[name], after.services[name]
        stations |= {station for station, dwell in now.dwells.items() if dwell != was.dwells.get(station)}
        if (was.links, was.train_class) == (now.links, now.train_class):
            timings = zip(now.links, was.timings, now.timings, strict=False)
            sections |= {link for link, one, other in timings if one != other}
    return Works(frozenset(stations), frozenset(sections), frozenset(resignalled))
