"""Build plans a train at a time, keeping for each mix of trains the few that leave the most room."""

import time
from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator, Sequence
from itertools import product
from math import inf
from operator import add, attrgetter, lt, mul
from typing import NamedTuple

import numpy as np

from pareto_rail.models.timetable import bits
from pareto_rail.models.timetable.courses import Course, Path
from pareto_rail.models.timetable.grid import Grid
from pareto_rail.models.timetable.laying import Free, Layer, Wishes

Mix = tuple[int, ...]
_SERVICE = attrgetter("service")


class Addition(NamedTuple):
    """One way to add a train."""

    service: str
    departures: int
    gain: Mix
    """To the objectives."""
    supply: Mix
    """To the demands."""
    wishes: Wishes | None
    fresh: bool | None = None
    """Whether it takes a unit that has not run yet; None if it needs no unit."""
    cadence: int | None = None
    """It is the next train due for this demand for regular service."""


class Draft(NamedTuple):
    lost: float
    """The room that its trains use up: the less, the tighter they are packed."""
    paths: tuple[Path, ...]
    free: Free
    mix: Mix
    unmet: Mix
    dead: int = 0
    """The additions that no longer fit, as bits."""


def additions(grid: Grid, waiting: bool) -> list[Addition]:
    """Each service in each period: direct and, if trains may wait, as early as can be or held back."""
    found = []
    for name, course in grid.courses.items():
        kind = course.service.unit
        for (first, last), fresh in product(grid.segments(), [None] if kind is None else [False, True]):
            departures = course.departures & bits.span(first, last)
            gain = tuple(grid.gain(tally, name, first) for tally in grid.objectives)
            supply = tuple(grid.gain(tally, name, first) for tally in grid.demands)
            # A train that counts for nothing may still bring a unit to where it is needed.
            if departures and (any(gain + supply) or kind is not None):
                gain += (-bool(fresh and grid.fleet[str(kind)].minimise),) * grid.counts_units
                option = Addition(name, departures, gain, supply, None, fresh)
                found += [option._replace(wishes=wishes) for wishes in _wishes(grid, course, waiting)]
                found += [
                    option._replace(cadence=n) for n, (t, _) in enumerate(grid.cadences) if name in t.weights
                ]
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
        self.maximums = {
            n: c.service.maximum for n, c in grid.courses.items() if c.service.maximum is not None
        }

    def draft(self, paths: Iterable[Path] = (), free: Free | None = None) -> Draft:
        """`free`, if given, is what the paths leave."""
        grid, paths = self._layer.grid, tuple(paths)
        free = self._layer.free_around(paths) if free is None else free
        unmet = tuple(max(0, tally.minimum - grid.total(tally, paths)) for tally in grid.demands)
        mix = tuple(grid.total(tally, paths) for tally in grid.objectives)
        mix += (-self._layer.units(free),) * grid.counts_units
        return Draft(self._layer.spent(free), paths, free, mix, unmet + self._layer.lacking(free))

    def fill(self, draft: Draft, aim: Sequence[float] | None = None) -> Draft:
        """Add trains greedily until none fits: first for the demands, then where the aim is furthest off.

        It takes no more units of a minimised fleet than the aim has, or the demands need.
        """
        wanted = aim if aim is not None else self._rng.random(len(draft.mix)).tolist()

        def urgency(child: Draft) -> tuple[int, float, float]:
            shares = [
                (own + 1) / max(w, 1e-3)
                for own, new, w in zip(draft.mix, child.mix, wanted, strict=True)
                if new > own
            ]
            return sum(child.unmet), min(shares, default=inf), child.lost

        fewest = min(draft.mix[-1], wanted[-1])
        while children := self._children(draft, None, -inf if any(draft.unmet) else fewest):
            draft = min(children, key=urgency)
        home = self._layer.brought_home(draft.paths)
        return draft if len(home) == len(draft.paths) else self.draft(home)

    def explore(self, aim: Mix | None, width: int, deadline: float) -> Iterator[Draft]:
        """Yield the best draft of each mix that is reached without passing the aim.

        `width` drafts are kept for each mix, and as many mixes as there is time for.
        """
        grid, start = self._layer.grid, self.draft()
        trains = grid.most_trains
        if aim and not grid.fleet:
            least = [min(tally.weights.values(), default=1) for tally in grid.objectives]
            trains = min(trains, sum(map(int.__floordiv__, aim, least)) + sum(start.unmet))
        # When there are too many mixes to keep, prices decide which categories go first: mostly those that
        # take most room, as small trains fit in what is left. A fleet leaves the order little freedom.
        first = self._children(start, None, -inf)
        costs = [
            min(((child.lost - start.lost) / child.mix[k] for child in first if child.mix[k] > 0), default=0)
            for k in range(len(start.mix))
        ]
        markups = self._rng.uniform(1, 4, len(costs))
        if grid.fleet:
            markups = self._rng.uniform(0.5, 2.5) + markups / 50
        prices, worth = (markups * costs).tolist(), max(1, *costs)

        def rank(drafts: list[Draft]) -> tuple[float, float]:
            mix = drafts[0].mix
            excess = sum(
                max(0, own - most) for own, most in zip(mix[: len(grid.objectives)], aim or (), strict=False)
            )
            unmet = 0 if grid.fleet else min(sum(draft.unmet) for draft in drafts)
            return unmet, drafts[0].lost - sum(map(mul, prices, mix)) + excess * worth * 2

        level, began, expanded = [[start]], time.monotonic(), 0
        while level:
            following: dict[Mix, dict[tuple[int, ...], Draft]] = defaultdict(dict)
            for drafts in level:
                yield min(drafts, key=lambda draft: sum(draft.unmet))
                for draft in drafts:
                    for child in self._children(draft, aim, aim[-1] if aim else -inf):
                        following[child.mix].setdefault((*child.free, *child.unmet), child)
            now, expanded, trains = time.monotonic(), expanded + len(level), trains - 1
            breadth = int((deadline - now) / max(trains, 2) / max((now - began) / expanded, 1e-6))
            level = [
                _best(list(drafts.values()), width if breadth > 0 else 1) for drafts in following.values()
            ]
            if len(level) > breadth:
                level.sort(key=rank)
                del level[max(1, breadth) :]

    def _children(self, draft: Draft, aim: Mix | None, units: float) -> list[Draft]:
        """`units` is the lowest score allowed for a minimised fleet."""
        layer = self._layer
        short = tuple(map(lt, draft.mix, aim)) if aim else (True,) * len(draft.mix)
        lacking = draft.unmet[len(layer.grid.demands) :]
        laid: dict[Path, Addition] = {}
        dead, running = draft.dead, Counter(map(_SERVICE, draft.paths) if self.maximums else ())
        for number, option in enumerate(self._options):
            if dead >> number & 1 or (option.gain[-1] < 0 and draft.mix[-1] <= units):
                continue
            if running[option.service] >= self.maximums.get(option.service, inf):
                dead |= 1 << number
                continue
            if option.cadence is not None:
                path = layer.lay_when_due(draft.free, option.cadence, option.service, option.fresh)
                path = path if path and option.departures >> path.departure & 1 else None
            elif (
                option.fresh is not None
                or any(map(mul, option.gain, short))
                or any(map(mul, option.supply, draft.unmet))
            ):
                path = layer.lay(draft.free, option.service, option.departures, option.wishes, option.fresh)
                # Only a unit's arrival can make room where there was none.
                dead |= (path is None and option.fresh is not False) << number
            else:
                continue
            if path:
                laid[path] = option

        children = []
        for path, option in laid.items():
            free = draft.free.copy()
            lost = draft.lost + layer.occupy(free, path)
            unmet = draft.unmet and tuple(
                max(0, u - s) for u, s in zip(draft.unmet, option.supply, strict=False)
            )
            if lacking:
                if layer.is_doomed(free):
                    continue
                unmet += layer.lacking(free)
            children.append(
                Draft(lost, (*draft.paths, path), free, tuple(map(add, draft.mix, option.gain)), unmet, dead)
            )
        return children


def _best(drafts: list[Draft], width: int) -> list[Draft]:
    """The tightest drafts, and with them those nearest to meeting the demands."""
    drafts.sort(key=attrgetter("lost"))
    kept = drafts[:width]
    if drafts[0].unmet:
        kept += [
            d for d in sorted(drafts, key=lambda d: sum(d.unmet))[:width] if all(d is not k for k in kept)
        ]
    return kept
