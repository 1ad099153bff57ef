"""Moves of existing trains, and the added trains around them, without a solver."""

from __future__ import annotations

import time
from collections.abc import Iterable, Iterator, Sequence
from typing import NamedTuple

import numpy as np

from pareto_rail.front.problem import Scores
from pareto_rail.models.timetable import tuning
from pareto_rail.models.timetable.heuristics.decoder import TimetableDecoder
from pareto_rail.models.timetable.heuristics.platforming import inserter_for
from pareto_rail.models.timetable.network import bits
from pareto_rail.models.timetable.network.paths import Path, Paths
from pareto_rail.models.timetable.network.time_space import TimeSpaceNetwork
from pareto_rail.models.timetable.retiming.gaps import Corridor
from pareto_rail.models.timetable.retiming.movable import Movable, Moves


class ShiftedPlan(NamedTuple):
    """The added trains, and each existing train that moves, by its place in the base, with its steps."""

    paths: Paths
    moves: tuple[tuple[int, int], ...] = ()


class ShiftingDecoder:
    """Chooses the moves, and leaves the added trains to the timetable's own decoder."""

    def __init__(self, movable: Movable, network: TimeSpaceNetwork, corridors: Sequence[Corridor]) -> None:
        self._movable, self._network, self._corridors = movable, network, corridors
        self._count, self._decoder = len(network.objectives), TimetableDecoder(network)

    def construct(
        self, aims: Scores, effort: int, rng: np.random.Generator, deadline: float
    ) -> Iterator[ShiftedPlan]:
        """With no aim: around the trains as they are, and as they best move for each objective."""
        count = self._count
        if not (self._corridors and len(aims)):
            yield from map(ShiftedPlan, self._around({}).construct(aims[:, :count], effort, rng, deadline))
            aims = np.diag([float(self._network.ceiling(each)) for each in self._network.objectives])
        for done, aim in enumerate(aims if self._corridors else ()):
            most = -aim[count] if len(aim) > count else np.inf
            now, moves = time.monotonic(), self._widening(aim[:count].clip(0), most)
            until = now + (deadline - now) / (len(aims) - done)
            for paths in self._around(moves).construct(aim[None, :count], effort, rng, until):
                yield ShiftedPlan(paths, tuple(moves.items()))

    def vary(
        self, mother: ShiftedPlan, father: ShiftedPlan, aim: Scores, rng: np.random.Generator
    ) -> ShiftedPlan:
        movable, moves = self._movable, dict(mother.moves)
        for _ in range(rng.integers(1, 3) if movable.blocks else 0):
            undo = moves and rng.random() < tuning.UNDO_SHIFT_RATE
            train = int(rng.choice(list(moves if undo else movable.blocks)))
            move = (
                moves[train] - np.sign(moves[train])
                if undo
                else rng.integers(-movable.reach, movable.reach + 1)
            )
            moves = pushed if (pushed := movable.pushed(moves, train, int(move))) is not None else moves
        paths = self._around(moves).refit(mother.paths, aim[: self._count], rng)
        return mother if paths is None else ShiftedPlan(paths, tuple(moves.items()))

    def finish(self, plan: ShiftedPlan) -> ShiftedPlan:
        return plan._replace(paths=self._around(dict(plan.moves)).finish(plan.paths))

    def realise(self, moves: Moves, trains: Iterable[tuple[str, int]]) -> ShiftedPlan | None:
        """A plan with these moves, and with those of the trains that fit at or after their departures."""
        if not self._movable.allowed(moves):
            return None
        inserter, paths = inserter_for(self._movable.after(moves)), list[Path]()
        free = inserter.empty.copy()
        for service, departure in (
            sorted(trains, key=lambda train: train[1]) if self._network.fleet else trains
        ):
            # A train that is held back for longer would take the place of others.
            latest = departure + 2 * self._movable.reach
            if path := inserter.find_path(free, service, bits.span(departure, latest)):
                inserter.occupy(free, path)
                paths.append(path)
        accepted = self._around(moves).accept(paths, fill=True)
        return None if accepted is None else ShiftedPlan(accepted, tuple(moves.items()))

    def _around(self, moves: Moves) -> TimetableDecoder:
        if self._movable.stations:
            return TimetableDecoder(self._movable.after(moves))
        return self._decoder.within(self._movable.free(moves))

    def _widening(self, weights: Scores, most: float) -> Moves:
        """Moves of at most so many steps in all that make room for the weighted objectives.

        A step has a price, which is found by bisection.
        """
        weights, moves = weights / weights.max(initial=1), Moves()
        cheap, dear = 0.0, 1.0
        for _ in range(tuning.PRICE_BISECTIONS):
            price, wanted = (cheap + dear) / 2, Moves()
            for corridor in self._corridors:
                for train, move in self._best_moves(corridor, weights, price).items():
                    wanted = (move and self._movable.pushed(wanted, train, move)) or wanted
            if sum(map(abs, wanted.values())) <= most:
                dear, moves = price, wanted
            else:
                cheap = price
        return moves

    def _best_moves(self, corridor: Corridor, weights: Scores, price: float) -> Moves:
        """A longest path through the gaps, where a node is a move of the existing train between two."""
        network, steps = self._network, np.arange(-self._movable.reach, self._movable.reach + 1)
        gains = [[network.gain(each, *group) for each in network.objectives] for group in corridor.groups]
        best, routes, last = np.zeros(len(steps)), [Moves() for _ in steps], None
        for opening, closing, fillings in corridor.gaps:
            if opening is not None and opening != last:
                routes = [routes[best.argmax()] | {opening: move} for move in steps.tolist()]
                best = best.max() - price * np.abs(steps)
            worth = np.array([filling.counts for filling in fillings]) @ (gains @ weights)
            early = (steps[:, None] <= [filling.opening for filling in fillings]) | (opening is None)
            late = (steps[:, None] >= [filling.closing for filling in fillings]) | (closing is None)
            totals = best[:, None] + ((early[:, None] & late) * worth).max(axis=2) - price * np.abs(steps)
            routes = [
                routes[row] | ({} if closing is None else {closing: move})
                for row, move in zip(totals.argmax(axis=0), steps.tolist(), strict=True)
            ]
            best, last = totals.max(axis=0), closing
        return routes[best.argmax()]
