"""Feasible timetables without a solver.

To evolution a plan is a list of genes, each a service with its dwells. Decoding inserts them in turn, each at
the earliest time that is free, drops those that do not fit, and fills the capacity that is left. So a train
may overtake, and every list gives a timetable without conflicts.
"""

import time
from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from copy import copy
from functools import cached_property
from math import inf
from operator import attrgetter, lt

import numpy as np

from pareto_rail.front.archive.dominance import undominated
from pareto_rail.front.problem import Scores
from pareto_rail.models.timetable import known_rules, tuning
from pareto_rail.models.timetable.heuristics.additions import Addition, additions
from pareto_rail.models.timetable.heuristics.availability import Availability
from pareto_rail.models.timetable.heuristics.beam import Beam, PartialSolution
from pareto_rail.models.timetable.heuristics.flights import Flights
from pareto_rail.models.timetable.heuristics.mutation import Gene, Mutation
from pareto_rail.models.timetable.heuristics.pairing import trimmed
from pareto_rail.models.timetable.heuristics.platforming import inserter_for
from pareto_rail.models.timetable.network import bits
from pareto_rail.models.timetable.network.paths import Path, Paths
from pareto_rail.models.timetable.network.time_space import TimeSpaceNetwork

_DEPARTURE = attrgetter("departure")


class TimetableDecoder:
    """The search's `Decoder` for timetables over a horizon."""

    def __init__(self, network: TimeSpaceNetwork) -> None:
        self._network, self._inserter = network, inserter_for(network)
        self._direct, self._all = additions(network, waiting=False), additions(network, waiting=True)
        self._prompt = [addition for addition in self._all if not addition.is_held]
        self._segments = [bits.span(*segment) for segment in network.segments()]

    def construct(self, aims: Scores, effort: int, rng: np.random.Generator, deadline: float) -> list[Paths]:
        # The first effort lets no train wait, so that points which need no waiting get none.
        beam = Beam(self._inserter, self._direct if effort == 0 else self._some_additions(rng), rng)
        width = tuning.BEAM_WIDTHS[effort % len(tuning.BEAM_WIDTHS)]
        partials: list[PartialSolution] = []
        if not len(aims):
            count = len(self._network.objectives)
            whole_fleet = [-inf] if self._network.counts_units else []
            for share in np.unique(np.vstack([np.eye(count), np.ones(count)]), axis=0).tolist():
                partials.append(beam.fill(beam.partial(), share + whole_fleet))
            # On a large railway the fills alone take all the time, and a first front should not wait.
            if effort or time.monotonic() < deadline or all(any(partial.unmet) for partial in partials):
                partials += _best(beam.explore(None, width, deadline))
        for done, aim in enumerate(aims.astype(int).tolist()):
            now = time.monotonic()
            if done and now > deadline:
                break
            until = now + (deadline - now) / (len(aims) - done)
            if self._flights:
                partials.append(beam.partial(self._flights.towards(tuple(aim), rng, (now + until) / 2)))
            partials += _best(beam.explore(tuple(aim), width, until))
        filler = self._filler(rng)
        # Each is filled in the proportions that it has. An objective that has nothing comes last.
        filled = [
            filler.fill(partial._replace(exhausted=0), [score + 0.1 for score in partial.scores])
            for partial in partials
        ]
        return [partial.paths for partial in filled if not any(partial.unmet)]

    def vary(self, mother: Paths, father: Paths, aim: Scores, rng: np.random.Generator) -> Paths:
        """Splice the parents at a time, then keep each small change that comes no further from the aim."""
        beam, wanted = self._filler(rng), aim.tolist()

        def distance(partial: PartialSolution) -> tuple[float, ...]:
            shortfall = sum(max(0, want - own) for want, own in zip(wanted, partial.scores, strict=True))
            return sum(partial.unmet), shortfall, -sum(partial.scores), partial.capacity_used

        paths, best = sorted(mother, key=_DEPARTURE), None
        if rng.random() < tuning.CROSSOVER_RATE:
            cut = rng.integers(self._network.horizon + 1)
            head = [path for path in paths if path.departure < cut]
            tail = sorted((path for path in father if path.departure >= cut), key=_DEPARTURE)
            best = self._decode(beam, head, self._genes(tail, father), wanted)
        for _ in range(max(1, tuning.TRAINS_PER_CHILD // (len(paths) + 10))):
            paths = sorted(best.paths, key=_DEPARTURE) if best else paths
            mutation = Mutation(self._network, paths, self._genes(paths, paths))
            for _ in range(rng.integers(1, 4) if self._all else 0):
                mutation.apply(self._all, rng)
            first = mutation.unchanged
            child = self._decode(beam, paths[:first], mutation.genes[first:], wanted)
            if best is None or distance(child) <= distance(best):
                best = child
        return mother if best is None or any(best.unmet) else best.paths

    def finish(self, plan: Sequence[Path]) -> Paths:
        beam = self._filler(np.random.default_rng(0))
        before = beam.partial(plan)
        after = beam.fill(before)
        paths = list(plan if any(after.unmet) or any(map(lt, after.scores, before.scores)) else after.paths)
        while not self._network.fleet and self._shorten_waits(paths):
            pass
        return tuple(paths)

    def accept(self, paths: Iterable[Path], fill: bool = False) -> Paths | None:
        """Trains without conflicts as a plan, if they can be one: pairs kept, units home and demands met."""
        beam = self._filler(np.random.default_rng(0))
        partial = beam.partial(trimmed(self._inserter, tuple(paths)))
        partial = beam.fill(partial) if fill else partial
        return None if any(partial.unmet) else partial.paths

    def within(self, starts: list[int]) -> "TimetableDecoder":
        """A decoder that may use only these starts."""
        narrower = copy(self)
        vars(narrower).pop("_flights", None)
        narrower._inserter = copy(self._inserter)
        narrower._inserter.empty = self._inserter.empty.limited_to(starts)
        return narrower

    def refit(self, plan: Paths, aim: Scores, rng: np.random.Generator) -> Paths | None:
        """Insert another decoder's plan again here. None if the demands are then not met."""
        genes = self._genes(sorted(plan, key=_DEPARTURE), plan)
        partial = self._decode(self._filler(rng), [], genes, aim.tolist())
        return None if any(partial.unmet) else partial.paths

    @cached_property
    def _flights(self) -> Flights | None:
        network = self._network
        if network.most_trains >= tuning.MANY_TRAINS and known_rules.FLIGHTS.is_exact(network.rules):
            return Flights(self._inserter, self._direct)
        return None

    def _filler(self, rng: np.random.Generator) -> Beam:
        """A beam that holds no train back."""
        return Beam(self._inserter, self._prompt, rng)

    def _some_additions(self, rng: np.random.Generator) -> list[Addition]:
        held = [addition for addition in self._all if addition.is_held]
        count = max(tuning.FEWEST_HELD_ADDITIONS, tuning.MOST_ADDITIONS - len(self._prompt))
        return self._prompt + [held[number] for number in rng.permutation(len(held))[:count]]

    def _genes(self, paths: Sequence[Path], plan: Sequence[Path]) -> list[Gene]:
        """Genes that would insert these trains of the plan much as they are."""
        templates = self._network.templates
        latest_first = sorted(plan, key=_DEPARTURE, reverse=True) if self._network.fleet else ()
        first_of_unit = {(templates[path.service].service.unit, path.unit): path for path in latest_first}
        firsts = set(first_of_unit.values())
        return [
            Gene(path.service, self._segment(path), path.dwells, None if path in firsts else False)
            for path in paths
        ]

    def _segment(self, path: Path) -> int:
        """The departures at which the train would count as it does now. A regular train keeps its own."""
        if any(path.service in demand.weights for demand, _ in self._network.longest_intervals):
            return 1 << path.departure
        return next(steps for steps in self._segments if steps >> path.departure & 1)

    def _decode(
        self, beam: Beam, kept: list[Path], genes: Iterable[Gene], aim: list[float]
    ) -> PartialSolution:
        inserter, paths = self._inserter, list(kept)
        free, running = inserter.free_around(paths), Counter(path.service for path in paths)
        for service, departures, dwells, new_unit in genes:
            path = inserter.find_path(free, service, departures, dwells, new_unit)
            if path is None and dwells:
                path = inserter.find_path(free, service, departures, None, new_unit)
            if path and running[service] < beam.maximums.get(service, inf):
                running[service] += 1
                inserter.occupy(free, path)
                paths.append(path)
        return beam.fill(beam.partial(paths, free), aim)

    def _shorten_waits(self, paths: list[Path]) -> bool:
        """Insert each train that waits again, wherever it would wait least. Return whether any gained."""
        inserter, gained = self._inserter, False
        waits = [self._network.templates[path.service].waiting(path) for path in paths]
        movers = sorted((i for i, wait in enumerate(waits) if wait), key=lambda i: -paths[i].departure)
        # All trains but one mover leave those starts free that both the trains before it and after it do.
        behind = [inserter.free_around(path for path, wait in zip(paths, waits, strict=True) if not wait)]
        for index in reversed(movers[1:]):
            behind.append(inserter.free_around([paths[index]], behind[-1]))
        ahead = inserter.empty.copy()
        for index in movers:
            if self._network.has_resources:
                # Tracks are counted, so two sets of trains cannot be combined in that way.
                free = inserter.free_around(paths[:index] + paths[index + 1 :])
            else:
                free = ahead.limited_to(behind.pop().starts)
            template = self._network.templates[paths[index].service]
            paths[index] = min(paths[index], *self._alternatives(free, paths[index]), key=template.waiting)
            gained |= template.waiting(paths[index]) < waits[index]
            inserter.occupy(ahead, paths[index])
        return gained

    def _alternatives(self, free: Availability, path: Path) -> Iterator[Path]:
        """Other paths for a train that count as it does."""
        departures, direct = self._segment(path), self._network.templates[path.service].direct(0).dwells
        yield self._inserter.find_path(free, path.service, departures, direct) or path
        while other := self._inserter.find_path(free, path.service, departures):
            yield other
            departures &= bits.since(other.departure + 1)


def _best(partials: Iterable[PartialSolution]) -> list[PartialSolution]:
    """The undominated of those that meet the demands, or failing those the last."""
    found = list(partials)
    feasible = [partial for partial in found if not any(partial.unmet)]
    return undominated(feasible, attrgetter("scores")) or found[-1:]
