"""Build plans a train at a time, keeping for each mix of trains the few that leave the most room."""

import time
from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from operator import add, attrgetter, lt, mul
from typing import NamedTuple

import numpy as np

from pareto_rail.models.tallies import Tally
from pareto_rail.models.timetable import bits
from pareto_rail.models.timetable.courses import Course, Path
from pareto_rail.models.timetable.grid import Grid
from pareto_rail.models.timetable.laying import Free, Layer, Wishes

Mix = tuple[int, ...]


class Addition(NamedTuple):
    """One way to add a train."""

    service: str
    departures: int
    gain: Mix
    """To the objectives."""
    supply: Mix
    """To the demands."""
    wishes: Wishes | None


class Draft(NamedTuple):
    lost: int
    """The starts that its trains rule out: the fewer, the tighter they are packed."""
    paths: tuple[Path, ...]
    free: Free
    mix: Mix
    unmet: Mix
    dead: int = 0
    """The additions that no longer fit, as bits."""


def additions(grid: Grid, waiting: bool) -> list[Addition]:
    """Each service in each period: direct, and if trains may wait, as early as can be or held to be overtaken."""
    found = []
    for name, course in grid.courses.items():
        for first, last in grid.segments():
            departures = course.departures & bits.span(first, last)
            gain = tuple(grid.gain(tally, name, first) for tally in grid.objectives)
            supply = tuple(grid.gain(tally, name, first) for tally in grid.demands)
            if departures and any(gain + supply):
                found += [Addition(name, departures, gain, supply, w) for w in _wishes(grid, course, waiting)]
    return found


def _wishes(grid: Grid, course: Course, waiting: bool) -> list[Wishes | None]:
    wishes: list[Wishes | None] = [course.direct(0).dwells]
    if waiting and course.choices:
        wishes.append(None)
        for number, choice in enumerate(course.choices):
            links = course.stages[number][0].passages[-1][0], course.stages[number + 1][0].passages[0][0]
            overtaken = max(choice.shortest, sum(map(grid.headway, links)))
            for dwell in sorted({overtaken, min(choice.longest, 2 * overtaken)}):
                if overtaken <= dwell <= choice.longest:
                    wishes.append([dwell if each == number else None for each in range(len(course.choices))])
    return wishes


class Beam:
    def __init__(self, layer: Layer, options: Sequence[Addition], rng: np.random.Generator) -> None:
        self._layer, self._options, self._rng = layer, options, rng
        grid = layer.grid
        self._maximums = {
            n: c.service.maximum for n, c in grid.courses.items() if c.service.maximum is not None
        }

    def draft(self, paths: Iterable[Path] = (), free: Free | None = None) -> Draft:
        """`free`, if given, is what the paths leave."""
        grid, paths = self._layer.grid, tuple(paths)
        free = self._layer.free_around(paths) if free is None else free
        unmet = tuple(max(0, tally.minimum - grid.total(tally, paths)) for tally in grid.demands)
        mix = tuple(grid.total(tally, paths) for tally in grid.objectives)
        return Draft(-sum(map(int.bit_count, free)), paths, free, mix, unmet)

    def fill(self, draft: Draft, aim: Sequence[float] | None = None) -> Draft:
        """Add trains greedily until none fits: first for the demands, then where the aim is furthest off."""
        wanted = aim if aim is not None else self._rng.random(len(draft.mix)).tolist()

        def urgency(child: Draft) -> tuple[int, float, int]:
            shares = [
                (own + 1) / max(w, 1e-3)
                for own, new, w in zip(draft.mix, child.mix, wanted, strict=True)
                if new > own
            ]
            return sum(child.unmet), min(shares, default=0), child.lost

        while children := self._children(draft, None):
            draft = min(children, key=urgency)
        return draft

    def explore(self, aim: Mix | None, width: int, deadline: float) -> Iterator[Draft]:
        """Yield the best draft of each mix that is reached without passing the aim.

        `width` drafts are kept for each mix, and as many mixes as there is time for.
        """
        grid, start = self._layer.grid, self.draft()
        trains = grid.ceiling(Tally("", dict.fromkeys(grid.courses, 1)))
        if aim:
            least = [min(tally.weights.values(), default=1) for tally in grid.objectives]
            trains = min(trains, sum(map(int.__floordiv__, aim, least)) + sum(start.unmet))
        # When there are too many mixes to keep, random prices decide which categories go first.
        first = self._children(start, None)
        worth = max([1, *((child.lost - start.lost) / max(1, *child.mix) for child in first)])
        prices = (self._rng.random(len(start.mix)) * worth * 2).tolist()

        level, began, expanded = [[start]], time.monotonic(), 0
        while level:
            following: dict[Mix, dict[tuple[int, ...], Draft]] = defaultdict(dict)
            for drafts in level:
                yield min(drafts, key=lambda draft: sum(draft.unmet))
                for draft in drafts:
                    for child in self._children(draft, aim):
                        following[child.mix].setdefault((*child.free, *child.unmet), child)
            now, expanded, trains = time.monotonic(), expanded + len(level), trains - 1
            breadth = int((deadline - now) / max(trains, 2) / max((now - began) / expanded, 1e-6))
            level = [
                _best(list(drafts.values()), width if breadth > 0 else 1) for drafts in following.values()
            ]
            if len(level) > breadth:
                level.sort(
                    key=lambda d: (min(sum(e.unmet) for e in d), d[0].lost - sum(map(mul, prices, d[0].mix)))
                )
                del level[max(1, breadth) :]

    def _children(self, draft: Draft, aim: Mix | None) -> list[Draft]:
        short = tuple(map(lt, draft.mix, aim)) if aim else draft.mix and (True,) * len(draft.mix)
        laid: dict[Path, Addition] = {}
        dead = draft.dead
        for number, option in enumerate(self._options):
            if dead >> number & 1:
                continue
            if any(map(mul, option.gain, short)) or any(map(mul, option.supply, draft.unmet)):
                path = self._layer.lay(draft.free, option.service, option.departures, option.wishes)
                if path is None or self.at_maximum(draft.paths, option.service):
                    dead |= 1 << number
                else:
                    laid[path] = option

        children = []
        for path, option in laid.items():
            free = draft.free.copy()
            lost = draft.lost + self._layer.occupy(free, path)
            unmet = draft.unmet and tuple(
                max(0, u - s) for u, s in zip(draft.unmet, option.supply, strict=True)
            )
            children.append(
                Draft(lost, (*draft.paths, path), free, tuple(map(add, draft.mix, option.gain)), unmet, dead)
            )
        return children

    def at_maximum(self, paths: Sequence[Path], service: str) -> bool:
        return (
            service in self._maximums and sum(p.service == service for p in paths) >= self._maximums[service]
        )


def _best(drafts: list[Draft], width: int) -> list[Draft]:
    """The tightest drafts, and with them those nearest to meeting the demands."""
    drafts.sort(key=attrgetter("lost"))
    kept = drafts[:width]
    if drafts[0].unmet:
        kept += [
            d for d in sorted(drafts, key=lambda d: sum(d.unmet))[:width] if all(d is not k for k in kept)
        ]
    return kept
