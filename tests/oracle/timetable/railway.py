"""A scenario's raw data on its time grid. All times are seconds."""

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


class Passage(NamedTuple):
    link: tuple[str, str]
    entry: int
    exit: int


class Train(NamedTuple):
    service: str
    calls: tuple[Call, ...]

    @property
    def departure(self):
        return self.calls[0].departure

    @property
    def passages(self):
        return [Passage((a.station, b.station), a.departure, b.arrival) for a, b in pairwise(self.calls)]

    def moved(self, by):
        def later(time):
            return None if time is None else time + by

        calls = (c._replace(arrival=later(c.arrival), departure=later(c.departure)) for c in self.calls)
        return Train(self.service, tuple(calls))


def read_trains(rows):
    """By id, from rows of `base` or of timetables.csv. These do not show a halt without dwell."""
    trains = {}
    for row in rows:
        arrival, departure = seconds(row.get("arrival")), seconds(row.get("departure"))
        calls = trains[row["train"]].calls if row["train"] in trains else ()
        call = Call(row["station"], arrival, departure, arrival != departure)
        trains[row["train"]] = Train(row["service"], (*calls, call))
    return trains


class Railway:
    def __init__(self, data):
        self.data = data
        self.step = round(data.get("step", 1) * 60)
        self.start, end = map(seconds, data["horizon"])
        self.end = end - (end - self.start) % self.step
        self.stations = {station["id"]: station for station in data["stations"]}
        self.sections = {(section["from"], section["to"]): section for section in data["sections"]}
        self.services = {service["id"]: service for service in data["services"]}
        self.fleet = {kind["id"]: kind for kind in data.get("fleet", ())}
        self.existing = read_trains(data.get("base", ()))
        single = [link for link, section in self.sections.items() if section.get("single_track")]
        self.single_track = {*single, *(link[::-1] for link in single)}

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
        station = self.stations[name]
        return max(self.up(station.get("track_gap", 0)), self.step if station.get("routes") else 0)

    def track_groups(self, name):
        """Tracks that can stand in for one another: by name, their number and direction."""
        tracks = self.stations[name]["tracks"]
        if isinstance(tracks, list):
            return dict.fromkeys(tracks, (1, "shared"))
        tracks = tracks if isinstance(tracks, dict) else {"shared": tracks}
        return {direction: (number, direction) for direction, number in tracks.items()}
