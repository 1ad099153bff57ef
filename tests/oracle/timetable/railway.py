"""A scenario's raw data on its time grid. All times are seconds."""

from collections import defaultdict
from functools import cached_property
from itertools import pairwise
from typing import NamedTuple


def clock(second):
    return f"{second // 3600:02}:{second // 60 % 60:02}:{second % 60:02}"


def seconds(text):
    """None for an empty cell."""
    if not (isinstance(text, str) and text):
        return None
    return sum(int(part) * unit for part, unit in zip(text.split(":"), (3600, 60, 1), strict=False))


class Call(NamedTuple):
    station: str
    arrival: int | None
    departure: int | None
    halts: bool

    @property
    def first(self):
        return self.departure if self.arrival is None else self.arrival

    @property
    def last(self):
        return self.arrival if self.departure is None else self.departure


class Link(NamedTuple):
    """The name of a directed section."""

    origin: str
    destination: str
    line: str

    @property
    def reverse(self):
        return Link(self.destination, self.origin, self.line)


class Passage(NamedTuple):
    """A train on a section. The last three fields are what headway rules may ask about it."""

    link: Link
    entry: int
    exit: int
    train_class: str = ""
    from_rest: bool = False
    to_rest: bool = False

    def moved(self, by):
        return self._replace(entry=self.entry + by, exit=self.exit + by)


class Train(NamedTuple):
    service: str
    calls: tuple[Call, ...]
    links: tuple[Link, ...]
    train_class: str

    @property
    def departure(self):
        return self.calls[0].departure

    @property
    def passages(self):
        return [
            Passage(link, here.departure, there.arrival, self.train_class, here.halts, there.halts)
            for link, (here, there) in zip(self.links, pairwise(self.calls), strict=True)
        ]

    def moved(self, by):
        def later(time):
            return None if time is None else time + by

        calls = (c._replace(arrival=later(c.arrival), departure=later(c.departure)) for c in self.calls)
        return self._replace(calls=tuple(calls))


class Railway:
    """The scenario's tables by name. A cycle counts as the horizon from 0 to its length."""

    def __init__(self, data):
        self.data = data
        self.step = round(data.get("step", 1) * 60)
        self.cycle = round(data.get("cycle", 0) * 60)
        self.start, end = (0, self.cycle) if self.cycle else map(seconds, data["horizon"])
        self.end = end - (end - self.start) % self.step
        self.stations = {station["id"]: station for station in data["stations"]}
        self.sections = {Link(s["from"], s["to"], s.get("line", "")): s for s in data["sections"]}
        self.services = {service["id"]: service for service in data["services"]}
        self.fleet = {kind["id"]: kind for kind in data.get("fleet", ())}
        self.buffer = self.up(data.get("buffer", 0))
        self.existing = self.read_trains(data.get("base", ()))
        single = [link for link, section in self.sections.items() if section.get("single_track")]
        self.single_track = {*single, *(link.reverse for link in single)}
        self.has_headway_rules = any("headways" in holder for holder in (data, *data["sections"]))

    @cached_property
    def longest_separation(self):
        """Two trains that are further apart than this cannot conflict on a section."""
        holders = [self.data, *self.sections.values(), *self.stations.values()]
        minutes = [holder.get(key, 0) for holder in holders for key in ("headway", "clearance", "track_gap")]
        minutes += [rule["minutes"] for holder in holders for rule in holder.get("headways", ())]
        return self.up(max(minutes)) + self.buffer

    def read_trains(self, rows):
        """By id, from rows of `base` or of timetables.csv. These do not show a halt without dwell."""
        by_train = defaultdict(list)
        for row in rows:
            by_train[row["train"]].append(row)
        return {name: self._read_train(own) for name, own in by_train.items()}

    def _read_train(self, rows):
        calls = []
        for row in rows:
            arrival, departure = seconds(row.get("arrival")), seconds(row.get("departure"))
            calls.append(Call(row["station"], arrival, departure, arrival != departure))
        links = (
            self.link(here["station"], there["station"], here.get("line")) for here, there in pairwise(rows)
        )
        service = rows[0]["service"]
        return Train(service, tuple(calls), tuple(links), rows[0].get("class") or service)

    def link(self, origin, destination, line):
        """Rule 10: the section of this line if there is one, and else the first listed."""
        links = [link for link in self.sections if (link.origin, link.destination) == (origin, destination)]
        return next((link for link in links if line and link.line == line), links[0])

    def links(self, service):
        """The sections that the service takes."""
        line = service.get("line")
        return tuple(
            self.link(here, there, line.get(f"{here}-{there}") if isinstance(line, dict) else line)
            for here, there in pairwise(service["route"])
        )

    def shifts(self, earliest, latest):
        """The times between these two, inclusive, by which the timetable can move and stay the same."""
        if not self.cycle:
            return [0] if earliest <= 0 <= latest else []
        return range(-(-earliest // self.cycle) * self.cycle, latest + 1, self.cycle)

    def times_within(self, instant, start, end):
        """How many repetitions of the period from `start` until just before `end` hold the instant."""
        if not self.cycle:
            return int(start <= instant < end)
        return (instant - start) // self.cycle - (instant - end) // self.cycle

    def span(self, clock_times):
        """The start and end of a window or closure. One that wraps ends in the next cycle."""
        start, end = map(seconds, clock_times)
        return start, end + self.cycle if end < start else end

    def up(self, minutes):
        return -(-round(minutes * 60) // self.step) * self.step

    def down(self, minutes):
        return round(minutes * 60) // self.step * self.step

    def next_step(self, second):
        return second + (self.start - second) % self.step

    def direction(self, train, place):
        """That in which the train arrives at this call, or starts from it."""
        order, place = list(self.stations), max(place, 1)
        before, after = (order.index(call.station) for call in train.calls[place - 1 : place + 1])
        return "down" if before < after else "up"

    def track_gap(self, name):
        """How long a track stays held after a train has left it, with the buffer."""
        station = self.stations[name]
        least = self.step if station.get("routes") else 0
        return max(self.up(station.get("track_gap", 0)) + self.buffer, least)

    def track_groups(self, name):
        """Tracks that can stand in for one another: by name, their number and direction."""
        tracks = self.stations[name]["tracks"]
        if isinstance(tracks, list):
            return dict.fromkeys(tracks, (1, "shared"))
        tracks = tracks if isinstance(tracks, dict) else {"shared": tracks}
        return {direction: (number, direction) for direction, number in tracks.items()}
