"""Beam search: build plans a train at a time, keeping for each score the few that use the least capacity.

Paired services are added a round at a time, so every partial solution of the search keeps its pairs.
"""

import time
from collections import Counter, defaultdict
from collections.abc import Hashable, Iterable, Iterator, Sequence
from math import inf
from operator import add, attrgetter, lt, mul
from typing import NamedTuple

import numpy as np

from pareto_rail.models.timetable.heuristics.additions import Addition, Counts
from pareto_rail.models.timetable.heuristics.availability import Availability
from pareto_rail.models.timetable.heuristics.insertion import PathInserter
from pareto_rail.models.timetable.heuristics.pairing import missing_partners, trimmed, without_surplus
from pareto_rail.models.timetable.network.paths import Path, Paths

_SERVICE = attrgetter("service")


class PartialSolution(NamedTuple):
    """Trains without conflicts, which may not yet meet the demands."""

    capacity_used: float
    """The less, the tighter its trains are packed."""
    paths: Paths
    free: Availability
    scores: Counts
    unmet: Counts
    """For each demand, and then for each longest interval, what it still lacks."""
    exhausted: int = 0
    """The additions that no longer fit, as bits."""


class Beam:
    """Extends partial solutions by the given additions."""

    def __init__(
        self, inserter: PathInserter, additions: Sequence[Addition], rng: np.random.Generator
    ) -> None:
        self._inserter, self._additions, self._rng = inserter, additions, rng
        self._network = network = inserter.network
        services = {name: template.service for name, template in network.templates.items()}
        self.maximums = {name: own.maximum for name, own in services.items() if own.maximum is not None}
        self._as_partner: dict[str, list[Addition]] = defaultdict(list)
        for addition in additions if network.pairs else ():
            if not addition.is_held:
                self._as_partner[addition.service].append(addition)

    def partial(self, paths: Iterable[Path] = (), free: Availability | None = None) -> PartialSolution:
        """`free`, if given, is what the paths leave."""
        network, inserter, paths = self._network, self._inserter, tuple(paths)
        free = free or inserter.free_around(paths)
        unmet = tuple(max(0, demand.minimum - network.total(demand, paths)) for demand in network.demands)
        scores = tuple(network.total(objective, paths) for objective in network.objectives)
        if network.counts_units:
            scores += (-inserter.units_used(free),)
        return PartialSolution(
            inserter.capacity_used(free), paths, free, scores, unmet + inserter.lacking(free)
        )

    def fill(self, partial: PartialSolution, aim: Sequence[float] | None = None) -> PartialSolution:
        """Add trains greedily until none fits: first for the demands, then where the aim is furthest off.

        It takes no more units of a minimised fleet than the aim has, or the demands need. The result keeps
        the pairs and has its units home, even if `partial` does not.
        """
        wanted = aim if aim is not None else self._rng.random(len(partial.scores)).tolist()

        def urgency(child: PartialSolution) -> tuple[int, float, float]:
            shares = [
                (own + 1) / max(want, 1e-3)
                for own, new, want in zip(partial.scores, child.scores, wanted, strict=True)
                if new > own
            ]
            return sum(child.unmet), min(shares, default=inf), child.capacity_used

        unit_floor = min(partial.scores[-1], wanted[-1])
        if self._network.pairs:
            partial = self._balanced(partial, unit_floor)
        while children := self._children(partial, None, -inf if any(partial.unmet) else unit_floor):
            partial = min(children, key=urgency)
        kept = trimmed(self._inserter, partial.paths)
        return partial if len(kept) == len(partial.paths) else self.partial(kept)

    def explore(self, aim: Counts | None, width: int, deadline: float) -> Iterator[PartialSolution]:
        """Yield the best partial solution for each vector of scores that is reached on the way to the aim.

        `width` of them are kept for each vector, and as many vectors as there is time for.
        """
        start = self.partial()
        levels_left, prices = self._most_levels(start, aim), self._prices(start)
        objectives, excess_price = len(self._network.objectives), 2 * prices.greatest_cost

        def rank(partials: list[PartialSolution]) -> tuple[float, float]:
            best = partials[0]
            excess = sum(
                max(0, own - most) for own, most in zip(best.scores[:objectives], aim or (), strict=False)
            )
            unmet = 0 if self._network.fleet else min(sum(partial.unmet) for partial in partials)
            worth = sum(map(mul, prices.by_objective, best.scores))
            return unmet, best.capacity_used - worth + excess * excess_price

        level, began, expanded = [[start]], time.monotonic(), 0
        while level:
            following: dict[Counts, dict[Hashable, PartialSolution]] = defaultdict(dict)
            for partials in level:
                yield min(partials, key=lambda partial: sum(partial.unmet))
                for partial in partials:
                    for child in self._children(partial, aim, aim[-1] if aim else -inf):
                        following[child.scores].setdefault((child.free.key(), child.unmet), child)
            now, expanded, levels_left = time.monotonic(), expanded + len(level), levels_left - 1
            breadth = int((deadline - now) / max(levels_left, 2) / max((now - began) / expanded, 1e-6))
            level = [_best(list(own.values()), width if breadth > 0 else 1) for own in following.values()]
            if len(level) > breadth:
                level.sort(key=rank)
                del level[max(1, breadth) :]

    def _most_levels(self, start: PartialSolution, aim: Counts | None) -> int:
        """Roughly how many steps the search will take, so that each gets its share of the time."""
        network = self._network
        trains = network.most_trains
        if aim and not network.fleet:
            least = [min(objective.weights.values(), default=1) for objective in network.objectives]
            trains = min(trains, sum(map(int.__floordiv__, aim, least)) + sum(start.unmet))
        return trains // (1 + min(map(len, network.partners.values())))

    def _prices(self, start: PartialSolution) -> "_Prices":
        """They decide which categories go first, when there are too many vectors of scores to keep.

        Mostly those do that use most capacity, as small trains fit in what is left. A fleet leaves the order
        little freedom, so its prices differ little.
        """
        firsts = self._children(start, None, -inf)
        costs = [
            min(
                (
                    (child.capacity_used - start.capacity_used) / child.scores[objective]
                    for child in firsts
                    if child.scores[objective] > 0
                ),
                default=0,
            )
            for objective in range(len(start.scores))
        ]
        markups = self._rng.uniform(1, 4, len(costs))
        if self._network.fleet:
            markups = self._rng.uniform(0.5, 2.5) + markups / 50
        return _Prices((markups * costs).tolist(), max(1, *costs))

    def _children(
        self, partial: PartialSolution, aim: Counts | None, unit_floor: float
    ) -> list[PartialSolution]:
        """Each way to add a train, with its partners. A minimised fleet scores no less than `unit_floor`."""
        short = tuple(map(lt, partial.scores, aim)) if aim else (True,) * len(partial.scores)
        found: dict[Path, Addition] = {}
        exhausted, running = partial.exhausted, Counter(map(_SERVICE, partial.paths) if self.maximums else ())
        for number, addition in enumerate(self._additions):
            if exhausted >> number & 1 or (addition.gain[-1] < 0 and partial.scores[-1] <= unit_floor):
                continue
            if running[addition.service] >= self.maximums.get(addition.service, inf):
                exhausted |= 1 << number
            elif (
                addition.new_unit is not None
                or addition.interval is not None
                or any(map(mul, addition.gain, short))
                or any(map(mul, addition.supply, partial.unmet))
            ):
                if path := self._find_path(partial.free, addition):
                    found[path] = addition
                # Only a unit's arrival, or a train's falling due, can open a path where there was none.
                elif addition.new_unit is not False and addition.interval is None:
                    exhausted |= 1 << number

        children = []
        for path, addition in found.items():
            child: PartialSolution | None = self._extended(partial, path, addition, exhausted)
            for partner in self._network.partners[addition.service]:
                if child is None or running[partner] >= self.maximums.get(partner, inf):
                    child = None
                    break
                child = self._with_partner(child, partner, addition.is_direct, short, unit_floor)
            if child and not (child.free.uncovered and self._inserter.misses_due_train(child.free)):
                children.append(child)
        return children

    def _find_path(self, free: Availability, addition: Addition) -> Path | None:
        service, new_unit = addition.service, addition.new_unit
        if addition.interval is None:
            return self._inserter.find_path(free, service, addition.departures, addition.dwells, new_unit)
        path = self._inserter.find_due_path(free, addition.interval, service, new_unit)
        return path if path and addition.departures >> path.departure & 1 else None

    def _extended(
        self, partial: PartialSolution, path: Path, addition: Addition, exhausted: int
    ) -> PartialSolution:
        free = partial.free.copy()
        used = partial.capacity_used + self._inserter.occupy(free, path)
        if unmet := partial.unmet:
            unmet = tuple(max(0, lack - own) for lack, own in zip(unmet, addition.supply, strict=False))
            unmet += self._inserter.lacking(free)
        scores = tuple(map(add, partial.scores, addition.gain))
        return PartialSolution(used, (*partial.paths, path), free, scores, unmet, exhausted)

    def _with_partner(
        self, partial: PartialSolution, service: str, direct: bool, short: Sequence[bool], unit_floor: float
    ) -> PartialSolution | None:
        """With a train of the service: one that is wanted if there is any, and `direct` if its partner is."""

        def preference(addition: Addition) -> tuple[bool, ...]:
            return (
                addition.interval is None,
                not any(map(mul, addition.supply, partial.unmet)),
                bool(addition.new_unit),
                not any(gain > 0 and wanted for gain, wanted in zip(addition.gain, short, strict=True)),
                addition.is_direct != direct,
            )

        for addition in sorted(self._as_partner[service], key=preference):
            affordable = addition.gain[-1] >= 0 or partial.scores[-1] > unit_floor
            if affordable and (path := self._find_path(partial.free, addition)):
                return self._extended(partial, path, addition, partial.exhausted)
        return None

    def _balanced(self, partial: PartialSolution, unit_floor: float) -> PartialSolution:
        """With the missing partners that fit, and without the trains whose partners do not."""
        everything = (True,) * len(partial.scores)
        running = Counter(map(_SERVICE, partial.paths))
        for service, missing in missing_partners(self._network, running).items():
            for _ in range(
                min(missing, self.maximums.get(service, missing + running[service]) - running[service])
            ):
                if not (extended := self._with_partner(partial, service, False, everything, unit_floor)):
                    break
                partial = extended
        kept = without_surplus(self._network, partial.paths)
        return partial if len(kept) == len(partial.paths) else self.partial(kept)


class _Prices(NamedTuple):
    """In capacity, for one unit of score."""

    by_objective: list[float]
    greatest_cost: float


def _best(partials: list[PartialSolution], width: int) -> list[PartialSolution]:
    """The most tightly packed, and with them those nearest to meeting the demands."""
    partials.sort(key=attrgetter("capacity_used"))
    kept = partials[:width]
    if partials[0].unmet:
        nearest = sorted(partials, key=lambda partial: sum(partial.unmet))[:width]
        kept += [partial for partial in nearest if all(partial is not other for other in kept)]
    return kept
