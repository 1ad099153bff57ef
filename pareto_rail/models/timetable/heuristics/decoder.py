"""Feasible timetables without a solver.

To evolution a plan is a list of wishes, each a service with its dwells. Decoding lays them in turn, each at
the earliest time that is free, drops those that do not fit, and fills what room is left. So a train may
overtake, and every list gives a timetable without conflicts.
"""

import time
from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from copy import copy
from functools import cached_property
from math import inf
from operator import attrgetter, lt
from typing import NamedTuple

import numpy as np

from pareto_rail.front.archive.dominance import undominated
from pareto_rail.front.problem import Scores
from pareto_rail.models.timetable.heuristics.beam import Addition, Beam, PartialSolution, additions
from pareto_rail.models.timetable.heuristics.flights import Flights, suits_flights
from pareto_rail.models.timetable.heuristics.insertion import Wishes
from pareto_rail.models.timetable.heuristics.platforming import inserter_for
from pareto_rail.models.timetable.network import bits
from pareto_rail.models.timetable.network.paths import Path
from pareto_rail.models.timetable.network.time_space import TimeSpaceNetwork

Paths = Sequence[Path]
_WIDTHS = (1, 2, 3, 1, 5, 2, 8, 3, 16)
"""A wider beam is not always better, so successive efforts try different widths."""
_MOST_OPTIONS = 60
_TRAINS_A_CHILD = 300
"""About how many trains a child's local search may lay."""


class Gene(NamedTuple):
    service: str
    departures: int
    dwells: Wishes | None
    fresh: bool | None = None


class TimetableDecoder:
    def __init__(self, network: TimeSpaceNetwork) -> None:
        self._network, self._inserter = network, inserter_for(network)
        self._direct, self._all = additions(network, waiting=False), additions(network, waiting=True)
        self._prompt = [o for o in self._all if o.genes is None or None not in o.genes]
        self._segments = [bits.span(*segment) for segment in network.segments()]

    def construct(self, aims: Scores, effort: int, rng: np.random.Generator, deadline: float) -> list[Paths]:
        # The first effort lets no train wait, so that points which need no waiting get none.
        options = self._direct if effort == 0 else self._some_options(rng)
        beam, filler = Beam(self._inserter, options, rng), Beam(self._inserter, self._prompt, rng)
        width = _WIDTHS[effort % len(_WIDTHS)]
        partials: list[PartialSolution] = []
        if not len(aims):
            count = len(self._network.objectives)
            whole_fleet = [-inf] * self._network.counts_units
            for share in np.unique(np.vstack([np.eye(count), np.ones(count)]), axis=0).tolist():
                partials.append(beam.fill(beam.partial(), share + whole_fleet))
            # On a large railway the fills alone take all the time, and a first front should not wait.
            if effort or time.monotonic() < deadline or all(any(partial.unmet) for partial in partials):
                partials += self._best(beam.explore(None, width, deadline))
        for done, aim in enumerate(aims.astype(int).tolist()):
            now = time.monotonic()
            if done and now > deadline:
                break
            until = now + (deadline - now) / (len(aims) - done)
            if self._flights:
                partials.append(beam.partial(self._flights.towards(tuple(aim), rng, (now + until) / 2)))
            partials += self._best(beam.explore(tuple(aim), width, until))
        wanted = [[own + 0.1 for own in partial.mix] for partial in partials]
        filled = [
            filler.fill(partial._replace(dead=0), aim) for partial, aim in zip(partials, wanted, strict=True)
        ]
        return [partial.paths for partial in filled if not any(partial.unmet)]

    def vary(self, mother: Paths, father: Paths, aim: Scores, rng: np.random.Generator) -> Paths:
        """Splice the parents at a time, then keep each small change that comes no further from the aim."""
        beam, wanted = Beam(self._inserter, self._prompt, rng), aim.tolist()

        def distance(partial: PartialSolution) -> tuple[float, ...]:
            shortfall = sum(max(0, want - own) for want, own in zip(wanted, partial.mix, strict=True))
            return sum(partial.unmet), shortfall, -sum(partial.mix), partial.lost

        paths = sorted(mother, key=attrgetter("departure"))
        if rng.random() < 0.3:
            cut = rng.integers(self._network.horizon + 1)
            tail = sorted((p for p in father if p.departure >= cut), key=attrgetter("departure"))
            best = self._decode(
                beam, [p for p in paths if p.departure < cut], self._genes(tail, father), wanted
            )
        else:
            best = None
        for _ in range(max(1, _TRAINS_A_CHILD // (len(paths) + 10))):
            paths = sorted(best.paths, key=attrgetter("departure")) if best else paths
            child = self._decode(beam, *self._mutate(paths, rng), wanted)
            if best is None or distance(child) <= distance(best):
                best = child
        return mother if best is None or any(best.unmet) else best.paths

    def finish(self, plan: Paths) -> Paths:
        beam = Beam(self._inserter, self._prompt, np.random.default_rng(0))
        before = beam.partial(plan)
        after = beam.fill(before)
        paths = list(plan if any(after.unmet) or any(map(lt, after.mix, before.mix)) else after.paths)
        while not self._network.fleet and self._shorten_waits(paths):
            pass
        return paths

    def accept(self, plan: Paths, fill: bool = False) -> Paths | None:
        """Trains without conflicts as a plan, if they can be one: all units home and all demands met."""
        beam = Beam(self._inserter, self._prompt, np.random.default_rng(0))
        partial = beam.partial(self._inserter.brought_home(tuple(plan)))
        partial = beam.fill(partial) if fill else partial
        return None if any(partial.unmet) else partial.paths

    def within(self, free: list[int]) -> "TimetableDecoder":
        """A decoder that may use only these starts."""
        narrower = copy(self)
        vars(narrower).pop("_flights", None)
        narrower._inserter = copy(self._inserter)
        narrower._inserter.empty = [
            *map(int.__and__, free, self._inserter.empty),
            *self._inserter.empty[len(free) :],
        ]
        return narrower

    def refit(self, plan: Paths, aim: Scores, rng: np.random.Generator) -> Paths | None:
        """Lay another decoder's plan again here. None if the demands are then not met."""
        genes = self._genes(sorted(plan, key=attrgetter("departure")), plan)
        partial = self._decode(Beam(self._inserter, self._prompt, rng), [], genes, aim.tolist())
        return None if any(partial.unmet) else partial.paths

    @cached_property
    def _flights(self) -> Flights | None:
        return Flights(self._inserter, self._direct) if suits_flights(self._network) else None

    def _some_options(self, rng: np.random.Generator) -> list[Addition]:
        held = [option for option in self._all if option.genes is not None and None in option.genes]
        room = max(4, _MOST_OPTIONS - len(self._prompt))
        return self._prompt + [held[i] for i in rng.permutation(len(held))[:room]]

    def _best(self, partials: Iterable[PartialSolution]) -> list[PartialSolution]:
        """The undominated drafts that meet the demands, or failing those the last."""
        found = list(partials)
        return (
            undominated([partial for partial in found if not any(partial.unmet)], attrgetter("mix"))
            or found[-1:]
        )

    def _genes(self, paths: Paths, plan: Paths) -> list[Gene]:
        """Wishes that would lay these trains of the plan much as they are."""
        templates = self._network.templates
        latest_first = sorted(plan, key=attrgetter("departure"), reverse=True) if self._network.fleet else ()
        firsts = set(
            {(templates[path.service].service.unit, path.unit): path for path in latest_first}.values()
        )
        return [Gene(p.service, self._segment(p), p.dwells, None if p in firsts else False) for p in paths]

    def _segment(self, path: Path) -> int:
        """The departures at which the train would count as it does now. A regular train keeps its own."""
        if any(
            path.service in weighted_count.weights for weighted_count, _ in self._network.longest_intervals
        ):
            return 1 << path.departure
        return next(steps for steps in self._segments if steps >> path.departure & 1)

    def _mutate(self, paths: list[Path], rng: np.random.Generator) -> tuple[list[Path], list[Gene]]:
        """The trains that stay as they are, and wishes for the rest."""
        genes = self._genes(paths, paths)
        first = len(genes)
        for _ in range(rng.integers(1, 4) if self._all else 0):
            option = self._all[rng.integers(len(self._all))]
            here, there = (int(place) for place in rng.integers(len(genes) + 1, size=2))
            kind = rng.integers(6) if here < len(genes) else 0
            if kind < 2:  # Insert a train, or put it in another's place.
                genes[here : here + kind] = [
                    Gene(option.service, option.departures, option.genes, option.fresh)
                ]
            elif kind == 2:  # Drop a few.
                del genes[here : here + rng.integers(1, 4)]
            elif kind == 3:  # Move a run of trains.
                run = genes[here : here + rng.integers(1, 8)]
                del genes[here : here + len(run)]
                there = min(there, len(genes))
                genes[there:there] = run
                here = min(here, there)
            elif kind == 4:  # Change its dwells.
                choices = self._network.templates[genes[here].service].choices
                dwells = [
                    int(rng.integers(c.shortest, c.longest + 1)) if c.longest and rng.random() < 0.4 else None
                    for c in choices
                ]
                genes[here] = genes[here]._replace(dwells=dwells)
            elif here < len(paths):  # Hold it back at its origin.
                later = paths[here].departure + int(rng.geometric(0.2))
                genes[here] = genes[here]._replace(departures=genes[here].departures >> later << later)
            first = min(first, here)
        return paths[:first], genes[first:]

    def _decode(
        self, beam: Beam, kept: list[Path], genes: Iterable[Gene], aim: list[float]
    ) -> PartialSolution:
        inserter, paths = self._inserter, list(kept)
        free, running = inserter.free_around(paths), Counter(path.service for path in paths)
        for service, departures, dwells, fresh in genes:
            path = inserter.lay(free, service, departures, dwells, fresh) or (
                dwells and inserter.lay(free, service, departures, None, fresh)
            )
            if path and running[service] < beam.maximums.get(service, inf):
                running[service] += 1
                inserter.occupy(free, path)
                paths.append(path)
        return beam.fill(beam.partial(paths, free), aim)

    def _shorten_waits(self, paths: list[Path]) -> bool:
        """Lay each train that waits again, wherever it would wait least. Return whether any gained."""
        inserter, gained = self._inserter, False
        waits = [self._network.templates[path.service].waiting(path) for path in paths]
        movers = sorted((i for i, wait in enumerate(waits) if wait), key=lambda i: -paths[i].departure)
        # What all but each mover leave free is the meet of those before it and those after.
        behind = [inserter.free_around(path for path, wait in zip(paths, waits, strict=True) if not wait)]
        for index in reversed(movers[1:]):
            behind.append(inserter.free_around([paths[index]], behind[-1]))
        ahead = inserter.empty.copy()
        for index in movers:
            if self._network.has_resources:
                # Tracks are counted, and counts have no meet.
                free = inserter.free_around(paths[:index] + paths[index + 1 :])
            else:
                free = list(map(int.__and__, ahead, behind.pop()))
            template = self._network.templates[paths[index].service]
            paths[index] = min(paths[index], *self._ways(free, paths[index]), key=template.waiting)
            gained |= template.waiting(paths[index]) < waits[index]
            inserter.occupy(ahead, paths[index])
        return gained

    def _ways(self, free: list[int], path: Path) -> Iterator[Path]:
        departures, direct = self._segment(path), self._network.templates[path.service].direct(0).dwells
        yield self._inserter.lay(free, path.service, departures, direct) or path
        while other := self._inserter.lay(free, path.service, departures):
            yield other
            departures = departures >> other.departure + 1 << other.departure + 1
