"""A timetable that is being spread. It takes only those changes that keep every rule and every count."""

from __future__ import annotations

from bisect import insort
from collections.abc import Iterable, Mapping

from pareto_rail.models.timetable.network import bits
from pareto_rail.models.timetable.network.paths import Path
from pareto_rail.models.timetable.spreading import tuning
from pareto_rail.models.timetable.spreading.evenness import Stream
from pareto_rail.models.timetable.spreading.setting import SpreadingContext
from pareto_rail.models.timetable.spreading.shapes import Shape

Change = Mapping[int, Path]
"""New paths for some trains, by their places in the draft."""


class Occupation:
    """The trains on the line, as the departures of each shape."""

    def __init__(self, setting: SpreadingContext, paths: Iterable[Path] = ()) -> None:
        self._setting, self._shape, self._origin = setting, setting.shapes.of, setting.shapes.origin
        self.departures: dict[Shape, int] = {}
        for path in paths:
            self.toggle(path)

    def toggle(self, path: Path) -> None:
        """Add the train, or take it off if it is there."""
        shape = self._shape(path)
        if steps := self.departures.get(shape, 0) ^ 1 << path.departure:
            self.departures[shape] = steps
        else:
            del self.departures[shape]

    def fits(self, path: Path) -> bool:
        shape, departure = self._shape(path), path.departure
        if departure < 0 or not self._setting.allowed(shape) >> departure & 1:
            return False
        shift = self._origin - departure
        return not any(steps << shift & shape[other] for other, steps in self.departures.items())

    def free(self, path: Path) -> int:
        """The departures at which a train of this shape would fit."""
        shape, ruled_out = self._shape(path), 0
        for other, steps in self.departures.items():
            for first, last in bits.spans(other[shape]):
                ruled_out |= bits.after(steps, first, last)
        return self._setting.allowed(shape) & ~(ruled_out >> self._origin)

    def replace(self, old: Iterable[Path], new: Iterable[Path]) -> bool:
        """Exchange the trains if the new ones fit, and return whether they did."""
        toggled = list(old)
        for path in toggled:
            self.toggle(path)
        for path in new:
            if not self.fits(path):
                for each in toggled:
                    self.toggle(each)
                return False
            self.toggle(path)
            toggled.append(path)
        return True


class Draft:
    """A feasible timetable with its waiting and its unevenness."""

    def __init__(self, setting: SpreadingContext, paths: Iterable[Path]) -> None:
        self.setting, self.paths = setting, list(paths)
        self.line = Occupation(setting, self.paths)
        self.waiting = sum(setting.shapes.of(path).waiting for path in self.paths)
        departures: dict[str, list[int]] = {name: [] for name in setting.streams.runs}
        for path in self.paths:
            departures[path.service].append(path.departure)
        self.times = {
            stream: sorted(
                [*stream.fixed, *(t + lag for name, lag in stream.offsets.items() for t in departures[name])]
            )
            for stream in setting.streams.all
        }
        self._costs = {stream: stream.cost(times) for stream, times in self.times.items()}
        self.track_tests = 0
        """How many trains have been tested for tracks and trainsets."""

    @property
    def unevenness(self) -> float:
        return sum(self._costs.values())

    @property
    def rank(self) -> tuple[int, float]:
        """The lower, the better."""
        return self.waiting, self.unevenness

    def with_long_intervals(self) -> set[str]:
        """The services that have too long an interval, alone or with their category."""
        streams = (
            each for each, own in self.times.items() if each.for_passengers and each.has_long_interval(own)
        )
        return {name for stream in streams for name in stream.offsets}

    def rewritten(self, paths: list[Path] | None) -> Draft:
        """A draft of other trains that fit on the line. This one if they break another rule or a count."""
        setting = self.setting
        if paths is None or paths == self.paths:
            return self
        if not (setting.keeps_counts(self.paths, paths) and setting.keeps_regular_service(paths)):
            return self
        if setting.has_resources:
            paths = setting.with_resources((), paths)
        return Draft(setting, paths) if paths and setting.keeps_fleet(self.paths, paths) else self

    def attempt(self, change: Change, tolerance: float = -tuning.LEAST_GAIN) -> bool:
        """Make the change if it is feasible, and lowers the waiting or keeps it and lowers the unevenness.

        With a `tolerance`, the unevenness may rise by so much.
        """
        old, new, shape = (
            [self.paths[number] for number in change],
            list(change.values()),
            self.setting.shapes.of,
        )
        more_waiting = sum(shape(path).waiting for path in new) - sum(shape(path).waiting for path in old)
        if more_waiting > 0 or not self.line.replace(old, new):
            return False
        times = self._times_after(old, new)
        costs = {stream: stream.cost(own) for stream, own in times.items()}
        rise = sum(cost - self._costs[stream] for stream, cost in costs.items())
        if (more_waiting or rise <= tolerance) and (paths := self._completed(change)):
            self.paths, self.waiting = paths, self.waiting + more_waiting
            self.times |= times
            self._costs |= costs
            return True
        for path in (*new, *old):
            self.line.toggle(path)
        return False

    def _times_after(self, old: list[Path], new: list[Path]) -> dict[Stream, list[int]]:
        """Of the streams that the change concerns."""
        joined_by, times = self.setting.streams.joined_by, dict[Stream, list[int]]()
        for path in (*old, *new):
            for stream in joined_by[path.service]:
                if stream not in times:
                    times[stream] = self.times[stream].copy()
        for path in old:
            for stream in joined_by[path.service]:
                times[stream].remove(path.departure + stream.offsets[path.service])
        for path in new:
            for stream in joined_by[path.service]:
                insort(times[stream], path.departure + stream.offsets[path.service])
        return {stream: own for stream, own in times.items() if own != self.times[stream]}

    def _completed(self, change: Change) -> list[Path] | None:
        """All trains after a change that fits on the line. None if it breaks another rule or a count."""
        setting, paths = self.setting, self.paths.copy()
        for number, path in change.items():
            paths[number] = path
        old = [self.paths[number] for number in change]
        if not (setting.count_alike(old, change.values()) or setting.keeps_counts(self.paths, paths)):
            return None
        if not setting.keeps_regular_service(paths):
            return None
        return self._with_resources(paths, change) if setting.has_resources else paths

    def _with_resources(self, paths: list[Path], change: Change) -> list[Path] | None:
        setting, network = self.setting, self.setting.network
        if network.fleet:
            # A trainset takes its trains in order, so all that follow the first change are placed again.
            since = min(min(path.departure, self.paths[number].departure) for number, path in change.items())
            moved = [number for number, path in enumerate(paths) if path.departure >= since]
            kept = [path for path in paths if path.departure < since]
        else:
            reach = max(shape.journey for shape in self.line.departures) + 2 * network.stations.margin
            moved = list(change)
            kept = [
                path
                for number, path in enumerate(paths)
                if number not in change
                and any(abs(path.departure - new.departure) <= reach for new in change.values())
            ]
        self.track_tests += len(kept) + len(moved)
        if (placed := setting.with_resources(kept, [paths[number] for number in moved])) is None:
            return None
        for number, path in zip(moved, placed, strict=True):
            paths[number] = path
        return paths if setting.keeps_fleet(self.paths, paths) else None
