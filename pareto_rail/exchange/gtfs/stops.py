"""A feed's stops gathered into stations."""

import re
from collections import Counter, defaultdict
from collections.abc import Iterable
from dataclasses import replace

from pareto_rail.errors import InputError, did_you_mean
from pareto_rail.exchange.gtfs.feed import NO_POSITION, Feed
from pareto_rail.exchange.layout import crow_km
from pareto_rail.exchange.source import clean, unused
from pareto_rail.railway.network import Station
from pareto_rail.scenario import values

SAME_PLACE_KM = 0.4
_PLATFORM = re.compile(
    r"[\s,\-(]+((platform|track|gleis|voie|quai|spoor|binario|v[ií]a|and[eé]n|plat\.?|pl\.)\s*\w{1,3}"
    r"|(north|south|east|west|in|out)bound( platform)?|[NSEW]B)\)?$",
    re.IGNORECASE,
)

Platform = tuple[str, str]
"""A stop's id, and the mode of the trains that call there: a metro and a railway share no track."""


class Stops:
    """A feed's stops, with the platforms of one station joined."""

    def __init__(self, feed: Feed) -> None:
        self._feed = feed
        optional = ["stop_name", "stop_lat", "stop_lon", "parent_station", "stop_desc", "stop_timezone"]
        self._rows = {
            cells[0]: (line, cells) for line, cells in feed.rows("stops.txt", ["stop_id"], optional)
        }

    def __contains__(self, stop: str) -> bool:
        return stop in self._rows

    def unknown(self, stop: str, line: int) -> InputError:
        near = did_you_mean(stop, self._rows)
        hint = near if near.startswith("Did") else "Add it there, or correct the id."
        return self._feed.error("stop_times.txt", line, f"The stop '{stop}' is not in stops.txt.", hint)

    def stations(self, platforms: Iterable[Platform], by_name: bool) -> dict[Platform, Station]:
        """A stop belongs to its parent. Without one, it joins the stops of its name close by."""
        places: dict[tuple[str, str], list[dict[Platform, Station]]] = defaultdict(list)
        for stop, mode in platforms:
            top = self._top(stop)
            station = self._station(top, stop)
            alone = top == stop and by_name
            name = _PLATFORM.sub("", station.name) or station.name
            groups = places[f"name {name.casefold()}" if alone else f"id {top}", mode]
            near = (
                g
                for g in groups
                if (crow_km(next(iter(g.values())), station) or 0) <= SAME_PLACE_KM or not alone
            )
            if (group := next(near, None)) is None:
                groups.append(group := {})
            group[stop, mode] = station
        merged = [
            (group, mode, _merged(list(group.values()))) for (_, mode), gs in places.items() for group in gs
        ]
        shared = Counter(id for id, _ in {(station.id, mode) for _, mode, station in merged})
        stations: dict[Platform, Station] = {}
        taken: set[str] = set()
        for group, mode, station in merged:
            taken.add(id := unused(f"{station.id} {mode}" if shared[station.id] > 1 else station.id, taken))
            stations |= dict.fromkeys(group, replace(station, id=id))
        return stations

    def zone(self, stop: str) -> str:
        return self._rows[self._top(stop)][1][6]

    def _top(self, stop: str) -> str:
        for _ in range(2):  # a boarding area lies in a platform, and that in a station
            parent = self._rows[stop][1][4]
            stop = parent if parent in self._rows else stop
        return stop

    def _station(self, top: str, stop: str) -> Station:
        id, name = (clean(cell) for cell in self._rows[top][1][:2])
        for line, (_, _, lat, lon, _, description, _) in (self._rows[top], self._rows[stop]):
            if lat and lon and description != NO_POSITION:
                try:
                    north, east = values.number(lat, -90, 90), values.number(lon, -180, 180)
                except ValueError:
                    problem = f"'{lat}, {lon}' is not a position."
                    raise self._feed.error("stops.txt", line, problem, "Give it in degrees.") from None
                if north or east:
                    return Station(id, name or id, lat=round(north, 6), lon=round(east, 6))
        return Station(id, name or id)


def _merged(members: list[Station]) -> Station:
    """One station for its platforms: under the id that the others extend, or else under its name."""
    ids = {member.id for member in members}
    first = min(members, key=lambda member: member.id)
    if len(ids) == 1:
        return first
    name = _PLATFORM.sub("", first.name) or first.name
    return replace(first, id=first.id if all(id.startswith(first.id) for id in ids) else name, name=name)
