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

from pareto_rail.front.dominance import undominated
from pareto_rail.front.problem import Scores
from pareto_rail.models.timetable import bits
from pareto_rail.models.timetable.beam import Addition, Beam, Draft, additions
from pareto_rail.models.timetable.berthing import layer_for
from pareto_rail.models.timetable.courses import Path
from pareto_rail.models.timetable.flights import Flights, suits_flights
from pareto_rail.models.timetable.grid import Grid
from pareto_rail.models.timetable.laying import Wishes

Paths = Sequence[Path]
_WIDTHS = (1, 2, 3, 1, 5, 2, 8, 3, 16)
"""A wider beam is not always better, so successive efforts try different widths."""
_MOST_OPTIONS = 60
_TRAINS_A_CHILD = 300
"""About how many trains a child's local search may lay."""


class Wish(NamedTuple):
    service: str
    departures: int
    dwells: Wishes | None
    fresh: bool | None = None


class TimetableDecoder:
    def __init__(self, grid: Grid) -> None:
        self._grid, self._layer = grid, layer_for(grid)
        self._direct, self._all = additions(grid, waiting=False), additions(grid, waiting=True)
        self._prompt = [o for o in self._all if o.wishes is None or None not in o.wishes]
        self._segments = [bits.span(*segment) for segment in grid.segments()]

    def construct(self, aims: Scores, effort: int, rng: np.random.Generator, deadline: float) -> list[Paths]:
        # The first effort lets no train wait, so that points which need no waiting get none.
        options = self._direct if effort == 0 else self._some_options(rng)
        beam, filler = Beam(self._layer, options, rng), Beam(self._layer, self._prompt, rng)
        width = _WIDTHS[effort % len(_WIDTHS)]
        drafts: list[Draft] = []
        if not len(aims):
            count = len(self._grid.objectives)
            whole_fleet = [-inf] * self._grid.counts_units
            for share in np.unique(np.vstack([np.eye(count), np.ones(count)]), axis=0).tolist():
                drafts.append(beam.fill(beam.draft(), share + whole_fleet))
            # On a large railway the fills alone take all the time, and a first front should not wait.
            if effort or time.monotonic() < deadline or all(any(draft.unmet) for draft in drafts):
                drafts += self._best(beam.explore(None, width, deadline))
        for done, aim in enumerate(aims.astype(int).tolist()):
            now = time.monotonic()
            if done and now > deadline:
                break
            until = now + (deadline - now) / (len(aims) - done)
            if self._flights:
                drafts.append(beam.draft(self._flights.towards(tuple(aim), rng, (now + until) / 2)))
            drafts += self._best(beam.explore(tuple(aim), width, until))
        wanted = [[own + 0.1 for own in draft.mix] for draft in drafts]
        filled = [filler.fill(draft._replace(dead=0), aim) for draft, aim in zip(drafts, wanted, strict=True)]
        return [draft.paths for draft in filled if not any(draft.unmet)]

    def vary(self, mother: Paths, father: Paths, aim: Scores, rng: np.random.Generator) -> Paths:
        """Splice the parents at a time, then keep each small change that comes no further from the aim."""
        beam, wanted = Beam(self._layer, self._prompt, rng), aim.tolist()

        def distance(draft: Draft) -> tuple[float, ...]:
            shortfall = sum(max(0, want - own) for want, own in zip(wanted, draft.mix, strict=True))
            return sum(draft.unmet), shortfall, -sum(draft.mix), draft.lost

        paths = sorted(mother, key=attrgetter("departure"))
        if rng.random() < 0.3:
            cut = rng.integers(self._grid.horizon + 1)
            tail = sorted((p for p in father if p.departure >= cut), key=attrgetter("departure"))
            best = self._decode(
                beam, [p for p in paths if p.departure < cut], self._wishes(tail, father), wanted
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
        beam = Beam(self._layer, self._prompt, np.random.default_rng(0))
        before = beam.draft(plan)
        after = beam.fill(before)
        paths = list(plan if any(after.unmet) or any(map(lt, after.mix, before.mix)) else after.paths)
        while not self._grid.fleet and self._shorten_waits(paths):
            pass
        return paths

    def accept(self, plan: Paths, fill: bool = False) -> Paths | None:
        """Trains without conflicts as a plan, if they can be one: all units home and all demands met."""
        beam = Beam(self._layer, self._prompt, np.random.default_rng(0))
        draft = beam.draft(self._layer.brought_home(tuple(plan)))
        draft = beam.fill(draft) if fill else draft
        return None if any(draft.unmet) else draft.paths

    def within(self, free: list[int]) -> "TimetableDecoder":
        """A decoder that may use only these starts."""
        narrower = copy(self)
        vars(narrower).pop("_flights", None)
        narrower._layer = copy(self._layer)
        narrower._layer.empty = [*map(int.__and__, free, self._layer.empty), *self._layer.empty[len(free) :]]
        return narrower

    def refit(self, plan: Paths, aim: Scores, rng: np.random.Generator) -> Paths | None:
        """Lay another decoder's plan again here. None if the demands are then not met."""
        wishes = self._wishes(sorted(plan, key=attrgetter("departure")), plan)
        draft = self._decode(Beam(self._layer, self._prompt, rng), [], wishes, aim.tolist())
        return None if any(draft.unmet) else draft.paths

    @cached_property
    def _flights(self) -> Flights | None:
        return Flights(self._layer, self._direct) if suits_flights(self._grid) else None

    def _some_options(self, rng: np.random.Generator) -> list[Addition]:
        held = [option for option in self._all if option.wishes is not None and None in option.wishes]
        room = max(4, _MOST_OPTIONS - len(self._prompt))
        return self._prompt + [held[i] for i in rng.permutation(len(held))[:room]]

    def _best(self, drafts: Iterable[Draft]) -> list[Draft]:
        """The undominated drafts that meet the demands, or failing those the last."""
        found = list(drafts)
        return (
            undominated([draft for draft in found if not any(draft.unmet)], attrgetter("mix")) or found[-1:]
        )

    def _wishes(self, paths: Paths, plan: Paths) -> list[Wish]:
        """Wishes that would lay these trains of the plan much as they are."""
        courses = self._grid.courses
        latest_first = sorted(plan, key=attrgetter("departure"), reverse=True) if self._grid.fleet else ()
        firsts = set(
            {(courses[path.service].service.unit, path.unit): path for path in latest_first}.values()
        )
        return [Wish(p.service, self._segment(p), p.dwells, None if p in firsts else False) for p in paths]

    def _segment(self, path: Path) -> int:
        """The departures at which the train would count as it does now. A regular train keeps its own."""
        if any(path.service in tally.weights for tally, _ in self._grid.cadences):
            return 1 << path.departure
        return next(steps for steps in self._segments if steps >> path.departure & 1)

    def _mutate(self, paths: list[Path], rng: np.random.Generator) -> tuple[list[Path], list[Wish]]:
        """The trains that stay as they are, and wishes for the rest."""
        wishes = self._wishes(paths, paths)
        first = len(wishes)
        for _ in range(rng.integers(1, 4) if self._all else 0):
            option = self._all[rng.integers(len(self._all))]
            here, there = (int(place) for place in rng.integers(len(wishes) + 1, size=2))
            kind = rng.integers(6) if here < len(wishes) else 0
            if kind < 2:  # Insert a train, or put it in another's place.
                wishes[here : here + kind] = [
                    Wish(option.service, option.departures, option.wishes, option.fresh)
                ]
            elif kind == 2:  # Drop a few.
                del wishes[here : here + rng.integers(1, 4)]
            elif kind == 3:  # Move a run of trains.
                run = wishes[here : here + rng.integers(1, 8)]
                del wishes[here : here + len(run)]
                there = min(there, len(wishes))
                wishes[there:there] = run
                here = min(here, there)
            elif kind == 4:  # Change its dwells.
                choices = self._grid.courses[wishes[here].service].choices
                dwells = [
                    int(rng.integers(c.shortest, c.longest + 1)) if c.longest and rng.random() < 0.4 else None
                    for c in choices
                ]
                wishes[here] = wishes[here]._replace(dwells=dwells)
            elif here < len(paths):  # Hold it back at its origin.
                later = paths[here].departure + int(rng.geometric(0.2))
                wishes[here] = wishes[here]._replace(departures=wishes[here].departures >> later << later)
            first = min(first, here)
        return paths[:first], wishes[first:]

    def _decode(self, beam: Beam, kept: list[Path], wishes: Iterable[Wish], aim: list[float]) -> Draft:
        layer, paths = self._layer, list(kept)
        free, running = layer.free_around(paths), Counter(path.service for path in paths)
        for service, departures, dwells, fresh in wishes:
            path = layer.lay(free, service, departures, dwells, fresh) or (
                dwells and layer.lay(free, service, departures, None, fresh)
            )
            if path and running[service] < beam.maximums.get(service, inf):
                running[service] += 1
                layer.occupy(free, path)
                paths.append(path)
        return beam.fill(beam.draft(paths, free), aim)

    def _shorten_waits(self, paths: list[Path]) -> bool:
        """Lay each train that waits again, wherever it would wait least. Return whether any gained."""
        layer, gained = self._layer, False
        waits = [self._grid.courses[path.service].waiting(path) for path in paths]
        movers = sorted((i for i, wait in enumerate(waits) if wait), key=lambda i: -paths[i].departure)
        # What all but each mover leave free is the meet of those before it and those after.
        behind = [layer.free_around(path for path, wait in zip(paths, waits, strict=True) if not wait)]
        for index in reversed(movers[1:]):
            behind.append(layer.free_around([paths[index]], behind[-1]))
        ahead = layer.empty.copy()
        for index in movers:
            if self._grid.has_resources:
                # Tracks are counted, and counts have no meet.
                free = layer.free_around(paths[:index] + paths[index + 1 :])
            else:
                free = list(map(int.__and__, ahead, behind.pop()))
            course = self._grid.courses[paths[index].service]
            paths[index] = min(paths[index], *self._ways(free, paths[index]), key=course.waiting)
            gained |= course.waiting(paths[index]) < waits[index]
            layer.occupy(ahead, paths[index])
        return gained

    def _ways(self, free: list[int], path: Path) -> Iterator[Path]:
        departures, direct = self._segment(path), self._grid.courses[path.service].direct(0).dwells
        yield self._layer.lay(free, path.service, departures, direct) or path
        while other := self._layer.lay(free, path.service, departures):
            yield other
            departures = departures >> other.departure + 1 << other.departure + 1
