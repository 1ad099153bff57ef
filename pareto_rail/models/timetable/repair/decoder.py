"""Evolution's operators for large railways: parents are joined at a time, and the child is repaired."""

from collections import Counter, defaultdict
from collections.abc import Sequence
from functools import cached_property
from typing import TYPE_CHECKING

import numpy as np

from pareto_rail.front.problem import Scores
from pareto_rail.models.timetable import tuning
from pareto_rail.models.timetable.heuristics.decoder import TimetableDecoder
from pareto_rail.models.timetable.heuristics.pairing import missing_partners, without_surplus
from pareto_rail.models.timetable.network.paths import Path, Paths
from pareto_rail.models.timetable.network.time_space import TimeSpaceNetwork

if TYPE_CHECKING:
    from pareto_rail.models.timetable.repair.repairer import Repairer


def suits_repair(network: TimeSpaceNetwork) -> bool:
    """It pays where trains have choices. It cannot see a train get in its own way at a station."""
    visits = (visit for own in network.stations.visits.values() for visit in own if visit)
    return (
        not network.counts_units
        and network.horizon <= tuning.MOST_REPAIR_STEPS
        and any(template.choices for template in network.templates.values())
        and not any(visit.returns for visit in visits)
    )


class RepairingDecoder(TimetableDecoder):
    """It constructs as any other, but breeds by repair. The compiled code is loaded only for that."""

    @cached_property
    def _repairer(self) -> "Repairer":
        from pareto_rail.models.timetable.repair.repairer import Repairer

        return Repairer(self._network)

    def vary(self, mother: Paths, father: Paths, aim: Scores, rng: np.random.Generator) -> Paths:
        """Add trains of one kind for as long as their conflicts can be routed away, and then others."""
        paths = self._crossed(mother, father, aim, rng) if rng.random() < tuning.CROSSOVER_RATE else mother
        paths, best = self._with_room(paths, aim, rng), mother
        moves, failed, kind = (
            _long_tailed(tuning.LEAST_REPAIR_MOVES, tuning.MOST_REPAIR_MOVES, rng),
            set[int](),
            None,
        )
        while (kind := self._next_kind(paths, aim, kind, failed, rng)) is not None:
            before = len(paths)
            paths, moves = self._repairer.repair(
                paths, self._lacking(paths, rng) or self._round(kind, rng), moves, rng
            )
            plan = without_surplus(self._network, paths)
            if self._distance(plan, aim) <= self._distance(best, aim):
                best = plan
            if len(paths) <= before or not moves:
                paths, moves = plan, tuning.FILLING_MOVES
                failed.add(kind)
        return best

    def finish(self, plan: Sequence[Path]) -> Paths:
        if "_repairer" not in vars(self):
            return super().finish(plan)
        return self._repairer.hurried(tuple(plan))

    def _scores(self, paths: Sequence[Path]) -> Scores:
        return np.array([self._network.total(objective, paths) for objective in self._network.objectives])

    def _distance(self, paths: Paths, aim: Scores) -> tuple[float, ...]:
        network, scores = self._network, self._scores(paths)
        unmet = sum(max(0, demand.minimum - network.total(demand, paths)) for demand in network.demands)
        return unmet, (aim - scores).clip(0).sum(), -scores.sum()

    def _crossed(self, mother: Paths, father: Paths, aim: Scores, rng: np.random.Generator) -> Paths:
        """One parent's trains until some time and the other's from then on, for the best of a few times."""
        templates = self._network.templates
        timed = [
            [(2 * path.departure + templates[path.service].journey(path), path) for path in own]
            for own in (mother, father)
        ]
        children = []
        for cut in rng.integers(2 * self._network.horizon, size=tuning.CROSSOVER_TIMES).tolist():
            head, tail = timed[:: rng.choice((1, -1))]
            paths = [path for middle, path in head if middle < cut] + [
                path for middle, path in tail if middle >= cut
            ]
            children.append(self._within_maximums(paths))
        return min(children, key=lambda paths: self._distance(paths, aim))

    def _within_maximums(self, paths: Sequence[Path]) -> Paths:
        running, kept = Counter[str](), []
        for path in paths:
            running[path.service] += 1
            if running[path.service] <= self._maximums[path.service]:
                kept.append(path)
        return tuple(kept)

    def _with_room(self, paths: Paths, aim: Scores, rng: np.random.Generator) -> Paths:
        """While the aim is missed, without some of the trains that it and the demands can spare."""
        network, kept = self._network, list(paths)
        spare = self._scores(paths) - aim
        if spare.min() >= 0:
            return paths
        totals = (*network.objectives, *network.demands)
        spare = np.append(spare.clip(0), [network.total(own, paths) - own.minimum for own in network.demands])
        left = _long_tailed(tuning.LEAST_SPARED_TRAINS, len(paths), rng, power=1)
        for number in rng.permutation(len(paths)).tolist():
            path = paths[number]
            partners = [
                min(
                    (own for own in kept if own.service == name),
                    key=lambda own: abs(own.departure - path.departure),
                    default=path,
                )
                for name in network.partners[path.service]
            ]
            dropped = {path, *partners}
            loss = np.array([network.total(own, dropped) for own in totals])
            if left and path in kept and (loss <= spare).all():
                kept, spare, left = [own for own in kept if own not in dropped], spare - loss, left - 1
        return tuple(kept)

    def _lacking(self, paths: Paths, rng: np.random.Generator) -> list[int]:
        """The kinds of the trains that the pairs lack."""
        missing = missing_partners(self._network, Counter(path.service for path in paths))
        return [self._any_kind(name, rng) for name, trains in missing.items() for _ in range(trains)]

    def _next_kind(
        self, paths: Paths, aim: Scores, last: int | None, failed: set[int], rng: np.random.Generator
    ) -> int | None:
        """One that a demand or the aim wants, or else the last again, or else any that has not failed."""
        network, running = self._network, Counter(path.service for path in paths)
        unmet = np.array([network.total(demand, paths) < demand.minimum for demand in network.demands])
        short, ranks = self._scores(paths) < aim, defaultdict(list)
        for number, kind in enumerate(self._repairer.kinds):
            if number not in failed and running[kind.service] < self._maximums[kind.service]:
                wanted = bool(unmet @ kind.supply), bool(short @ kind.gain)
                ranks[*wanted, number == last and not any(wanted)].append(number)
        return (
            int(rng.choice(ranks[max(ranks)])) if ranks and len(failed) < tuning.MOST_FAILED_KINDS else None
        )

    def _round(self, kind: int, rng: np.random.Generator) -> list[int]:
        """With a kind for each of its partners."""
        return [
            kind,
            *(
                self._any_kind(name, rng)
                for name in self._network.partners[self._repairer.kinds[kind].service]
            ),
        ]

    def _any_kind(self, service: str, rng: np.random.Generator) -> int:
        own = [number for number, kind in enumerate(self._repairer.kinds) if kind.service == service]
        return int(rng.choice(own))

    @cached_property
    def _maximums(self) -> dict[str, float]:
        """A service runs no more often than its partners can."""
        network = self._network
        own = {
            name: network.maximum(name) if each.departures else 0 for name, each in network.templates.items()
        }
        return {
            name: min(own[each] for each in (name, *partners)) for name, partners in network.partners.items()
        }


def _long_tailed(least: int, most: int, rng: np.random.Generator, power: float = 0.5) -> int:
    """Mostly near `least`, but now and then large enough for a hard step."""
    return int(min(least / (1 - rng.random()) ** power, most))
