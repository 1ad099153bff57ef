"""Build plans a train at a time, keeping for each mix of trains the few that leave the most room."""

import time
from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator, Sequence
from itertools import product
from math import inf
from operator import add, attrgetter, lt, mul
from typing import NamedTuple

import numpy as np

from pareto_rail.models.timetable.heuristics.insertion import Free, PathInserter, Wishes
from pareto_rail.models.timetable.network import bits
from pareto_rail.models.timetable.network.paths import Path, PathTemplate
from pareto_rail.models.timetable.network.time_space import TimeSpaceNetwork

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
    genes: Wishes | None
    fresh: bool | None = None
    """Whether it takes a unit that has not run yet; None if it needs no unit."""
    interval: int | None = None
    """It is the next train due for this demand for regular service."""


class PartialSolution(NamedTuple):
    lost: float
    """The room that its trains use up: the less, the tighter they are packed."""
    paths: tuple[Path, ...]
    free: Free
    mix: Mix
    unmet: Mix
    dead: int = 0
    """The additions that no longer fit, as bits."""


def additions(network: TimeSpaceNetwork, waiting: bool) -> list[Addition]:
    """Each service in each period: direct and, if trains may wait, as early as can be or held back."""
    found = []
    for name, template in network.templates.items():
        kind = template.service.unit
        for (first, last), fresh in product(network.segments(), [None] if kind is None else [False, True]):
            departures = template.departures & bits.span(first, last)
            gain = tuple(network.gain(weighted_count, name, first) for weighted_count in network.objectives)
            supply = tuple(network.gain(weighted_count, name, first) for weighted_count in network.demands)
            # A train that counts for nothing may still bring a unit to where it is needed.
            if departures and (any(gain + supply) or kind is not None):
                gain += (-bool(fresh and network.fleet[str(kind)].minimise),) * network.counts_units
                option = Addition(name, departures, gain, supply, None, fresh)
                found += [option._replace(genes=genes) for genes in _genes(network, template, waiting)]
                found += [
                    option._replace(interval=n)
                    for n, (t, _) in enumerate(network.longest_intervals)
                    if name in t.weights
                ]
    return found


def _genes(network: TimeSpaceNetwork, template: PathTemplate, waiting: bool) -> list[Wishes | None]:
    genes: list[Wishes | None] = [template.direct(0).dwells]
    if waiting and template.choices:
        genes.append(None)
        for number, choice in enumerate(template.choices):
            links = template.stages[number][0].passages[-1][0], template.stages[number + 1][0].passages[0][0]
            overtaken = max(choice.shortest, sum(map(network.headway, links)))
            for dwell in sorted({overtaken, min(choice.longest, 2 * overtaken)}):
                if overtaken <= dwell <= choice.longest:
                    genes.append([dwell if each == number else None for each in range(len(template.choices))])
    return genes


class Beam:
    def __init__(self, inserter: PathInserter, options: Sequence[Addition], rng: np.random.Generator) -> None:
        self._inserter, self._options, self._rng = inserter, options, rng
        network = inserter.network
        self.maximums = {
            n: c.service.maximum for n, c in network.templates.items() if c.service.maximum is not None
        }

    def partial(self, paths: Iterable[Path] = (), free: Free | None = None) -> PartialSolution:
        """`free`, if given, is what the paths leave."""
        network, paths = self._inserter.network, tuple(paths)
        free = self._inserter.free_around(paths) if free is None else free
        unmet = tuple(
            max(0, weighted_count.minimum - network.total(weighted_count, paths))
            for weighted_count in network.demands
        )
        mix = tuple(network.total(weighted_count, paths) for weighted_count in network.objectives)
        mix += (-self._inserter.units(free),) * network.counts_units
        return PartialSolution(
            self._inserter.spent(free), paths, free, mix, unmet + self._inserter.lacking(free)
        )

    def fill(self, partial: PartialSolution, aim: Sequence[float] | None = None) -> PartialSolution:
        """Add trains greedily until none fits: first for the demands, then where the aim is furthest off.

        It takes no more units of a minimised fleet than the aim has, or the demands need.
        """
        wanted = aim if aim is not None else self._rng.random(len(partial.mix)).tolist()

        def urgency(child: PartialSolution) -> tuple[int, float, float]:
            shares = [
                (own + 1) / max(w, 1e-3)
                for own, new, w in zip(partial.mix, child.mix, wanted, strict=True)
                if new > own
            ]
            return sum(child.unmet), min(shares, default=inf), child.lost

        fewest = min(partial.mix[-1], wanted[-1])
        while children := self._children(partial, None, -inf if any(partial.unmet) else fewest):
            partial = min(children, key=urgency)
        home = self._inserter.brought_home(partial.paths)
        return partial if len(home) == len(partial.paths) else self.partial(home)

    def explore(self, aim: Mix | None, width: int, deadline: float) -> Iterator[PartialSolution]:
        """Yield the best draft of each mix that is reached without passing the aim.

        `width` drafts are kept for each mix, and as many mixes as there is time for.
        """
        network, start = self._inserter.network, self.partial()
        trains = network.most_trains
        if aim and not network.fleet:
            least = [min(weighted_count.weights.values(), default=1) for weighted_count in network.objectives]
            trains = min(trains, sum(map(int.__floordiv__, aim, least)) + sum(start.unmet))
        # When there are too many mixes to keep, prices decide which categories go first: mostly those that
        # take most room, as small trains fit in what is left. A fleet leaves the order little freedom.
        first = self._children(start, None, -inf)
        costs = [
            min(((child.lost - start.lost) / child.mix[k] for child in first if child.mix[k] > 0), default=0)
            for k in range(len(start.mix))
        ]
        markups = self._rng.uniform(1, 4, len(costs))
        if network.fleet:
            markups = self._rng.uniform(0.5, 2.5) + markups / 50
        prices, worth = (markups * costs).tolist(), max(1, *costs)

        def rank(partials: list[PartialSolution]) -> tuple[float, float]:
            mix = partials[0].mix
            excess = sum(
                max(0, own - most)
                for own, most in zip(mix[: len(network.objectives)], aim or (), strict=False)
            )
            unmet = 0 if network.fleet else min(sum(partial.unmet) for partial in partials)
            return unmet, partials[0].lost - sum(map(mul, prices, mix)) + excess * worth * 2

        level, began, expanded = [[start]], time.monotonic(), 0
        while level:
            following: dict[Mix, dict[tuple[int, ...], PartialSolution]] = defaultdict(dict)
            for partials in level:
                yield min(partials, key=lambda partial: sum(partial.unmet))
                for partial in partials:
                    for child in self._children(partial, aim, aim[-1] if aim else -inf):
                        following[child.mix].setdefault((*child.free, *child.unmet), child)
            now, expanded, trains = time.monotonic(), expanded + len(level), trains - 1
            breadth = int((deadline - now) / max(trains, 2) / max((now - began) / expanded, 1e-6))
            level = [
                _best(list(partials.values()), width if breadth > 0 else 1) for partials in following.values()
            ]
            if len(level) > breadth:
                level.sort(key=rank)
                del level[max(1, breadth) :]

    def _children(self, partial: PartialSolution, aim: Mix | None, units: float) -> list[PartialSolution]:
        """`units` is the lowest score allowed for a minimised fleet."""
        inserter = self._inserter
        short = tuple(map(lt, partial.mix, aim)) if aim else (True,) * len(partial.mix)
        lacking = partial.unmet[len(inserter.network.demands) :]
        laid: dict[Path, Addition] = {}
        dead, running = partial.dead, Counter(map(_SERVICE, partial.paths) if self.maximums else ())
        for number, option in enumerate(self._options):
            if dead >> number & 1 or (option.gain[-1] < 0 and partial.mix[-1] <= units):
                continue
            if running[option.service] >= self.maximums.get(option.service, inf):
                dead |= 1 << number
                continue
            if option.interval is not None:
                path = inserter.lay_when_due(partial.free, option.interval, option.service, option.fresh)
                path = path if path and option.departures >> path.departure & 1 else None
            elif (
                option.fresh is not None
                or any(map(mul, option.gain, short))
                or any(map(mul, option.supply, partial.unmet))
            ):
                path = inserter.lay(
                    partial.free, option.service, option.departures, option.genes, option.fresh
                )
                # Only a unit's arrival can make room where there was none.
                dead |= (path is None and option.fresh is not False) << number
            else:
                continue
            if path:
                laid[path] = option

        children = []
        for path, option in laid.items():
            free = partial.free.copy()
            lost = partial.lost + inserter.occupy(free, path)
            unmet = partial.unmet and tuple(
                max(0, u - s) for u, s in zip(partial.unmet, option.supply, strict=False)
            )
            if lacking:
                if inserter.is_doomed(free):
                    continue
                unmet += inserter.lacking(free)
            children.append(
                PartialSolution(
                    lost, (*partial.paths, path), free, tuple(map(add, partial.mix, option.gain)), unmet, dead
                )
            )
        return children


def _best(partials: list[PartialSolution], width: int) -> list[PartialSolution]:
    """The tightest drafts, and with them those nearest to meeting the demands."""
    partials.sort(key=attrgetter("lost"))
    kept = partials[:width]
    if partials[0].unmet:
        kept += [
            d for d in sorted(partials, key=lambda d: sum(d.unmet))[:width] if all(d is not k for k in kept)
        ]
    return kept
