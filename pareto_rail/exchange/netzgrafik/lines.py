"""The trains of a cycle, gathered into lines that run at equal intervals, out and back."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace

from pareto_rail.exchange.netzgrafik.format import HOUR
from pareto_rail.exchange.source import Trip


@dataclass(frozen=True)
class RegularLine:
    """One train of each direction. Those of a line that runs one way have a mirror image as their return."""

    out: Trip
    back: Trip
    interval: int
    round_trip: bool


def regular_lines(trips: Sequence[Trip], cycle: int) -> list[RegularLine]:
    """Trains are of one line if they have the same service and class."""
    lines, waiting = [], list(_regular(trips, cycle))
    while waiting:
        out, interval = waiting.pop(0)
        mirror = _mirrored(out, interval)
        alike = [
            other
            for other, own in waiting
            if (own, other.service, other.train_class) == (interval, out.service, out.train_class)
            and (other.route, other.halts) == (mirror.route, mirror.halts)
        ]
        # Beyond the hour, the editor works out the return's hour as if the line were symmetric.
        symmetric = [other for other in alike if other.calls == mirror.calls]
        back = next(iter(symmetric or (alike if HOUR % interval == 0 else [])), None)
        if back:
            waiting.remove((back, interval))
        shown = back or mirror
        if HOUR % interval == 0:  # of the hour's returns, the editor expects the one on the symmetric minute
            shown = shown.later(round((-out.end - shown.start) / interval) * interval % HOUR)
        lines.append(RegularLine(out, shown, interval, back is not None))
    return lines


def _regular(trips: Sequence[Trip], cycle: int) -> Iterator[tuple[Trip, int]]:
    """The first of each set of like trains at equal intervals, with the interval in seconds."""
    alike: dict[Trip, set[int]] = defaultdict(set)
    for trip in trips:
        pattern, start = replace(trip.later(-trip.start), id=""), trip.start % cycle
        if start in alike[pattern]:
            yield pattern.later(start), cycle
        alike[pattern].add(start)
    for pattern, starts in alike.items():
        for count in range(len(starts), 0, -1):
            interval, rest = divmod(cycle, count)
            for first in sorted(start for start in starts if start < interval and not rest):
                if starts >= (regular := set(range(first, cycle, interval))):
                    starts -= regular
                    yield pattern.later(first), interval


def _mirrored(trip: Trip, interval: int) -> Trip:
    image = trip.mirrored()
    return image.later(image.start % interval - image.start)
