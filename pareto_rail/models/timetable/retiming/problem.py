"""The timetable model when existing trains may move. A plan is the added paths, and the moves."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Callable, Iterable, Sequence
from dataclasses import replace
from functools import cached_property

import numpy as np

from pareto_rail.front.problem import (
    Capability,
    Decoder,
    Formulation,
    Objective,
    Problem,
    Program,
    Scores,
    Solution,
)
from pareto_rail.front.solvers.backend import Backend
from pareto_rail.models import counts
from pareto_rail.models.counts import WeightedCount
from pareto_rail.models.timetable.cp.order import state_order_model
from pareto_rail.models.timetable.heuristics.decoder import TimetableDecoder
from pareto_rail.models.timetable.network import bits
from pareto_rail.models.timetable.network.paths import Path
from pareto_rail.models.timetable.network.time_space import TimeSpaceNetwork
from pareto_rail.models.timetable.problem import TimetableProblem
from pareto_rail.models.timetable.retiming.movable import Movable, Moves
from pareto_rail.railway.network import Railway

ShiftedPlan = tuple[Sequence[Path], Sequence[tuple[int, int]]]


class ShiftingProblem(Problem):
    def __init__(self, network: TimeSpaceNetwork, objectives: tuple[Objective, ...], counted: bool) -> None:
        """`network` is the empty railway's. If the shift is not `counted` as an objective it is a blemish."""
        self._network, self._own_objectives, self._counted = network, objectives, counted
        self.objectives = (
            objectives + (Objective("shift", -1, network.railway.step / 60, unit="min"),) * counted
        )
        self.demands = tuple(dict.fromkeys(demand.name for demand in network.demands))
        self.capabilities = frozenset({Capability.DECODER, Capability.AGGREGATE})
        self.large = self._loosest.network.terms > 2_000_000

    @classmethod
    def of(
        cls, railway: Railway, sums: Sequence[WeightedCount], objectives: tuple[Objective, ...], counted: bool
    ) -> Problem:
        return cls(TimeSpaceNetwork.of(railway, sums, counts.demand_counts(railway)), objectives, counted)

    def __getstate__(self) -> dict[str, object]:
        return {key: value for key, value in vars(self).items() if key != "_movable"}

    @cached_property
    def _movable(self) -> Movable:
        return Movable(self._network)

    @cached_property
    def _loosest(self) -> TimetableProblem:
        """The problem with only those starts ruled out that a train rules out wherever it goes."""
        starts = self._network.starts()
        for blocks in self._movable.blocks.values():
            for leg, steps in blocks[0].items():
                for others in blocks.values():
                    steps &= others.get(leg, 0)
                starts[leg] &= ~steps
        return TimetableProblem(self._network.allowing(starts), self._own_objectives)

    def program(self) -> Program:
        import pyomo.environ as pyo

        from pareto_rail.models.timetable.mip.program import TimeIndexed

        movable, added = self._movable, TimeIndexed(self._loosest.network)
        keys = [(train, move) for train, blocks in movable.blocks.items() for move in blocks]
        moved = added.model.moved = pyo.Var(keys, domain=pyo.Binary, initialize=0)
        for train, blocks in movable.blocks.items():
            added.require(sum(moved[train, move] for move in blocks) == 1)
            harmless = defaultdict(list)
            for move, legs in blocks.items():
                for leg, steps in legs.items():
                    for start in bits.each(steps & added.network.legs[leg].starts):
                        harmless[leg, start].append(move)
            for (leg, start), clashing in harmless.items():
                added.require(added.runs[leg][start] + sum(moved[train, move] for move in clashing) <= 1)
            for other, bad in movable.clashing[train].items():
                for move in blocks:
                    if clashing := [m for m in movable.blocks[other] if m - move in bad]:
                        added.require(moved[train, move] + sum(moved[other, m] for m in clashing) <= 1)

        def read() -> ShiftedPlan:
            return added.read(), [(train, move) for train, move in keys if move and moved[train, move].value]

        def write(plan: ShiftedPlan) -> None:
            added.write(plan[0])
            moves = dict(plan[1])
            for train, move in keys:
                moved[train, move].value = int(moves.get(train, 0) == move)

        shift = self._network.railway.step / 60 * sum(abs(move) * moved[train, move] for train, move in keys)
        still = added.program()
        objectives = [*still.objectives, shift][: len(self.objectives)]
        return Program(added.model, objectives, read, write, largest=still.largest)

    def aggregate(self) -> Program:
        """As if every move were free."""
        program = self._loosest.aggregate()
        no_shift = 0 * program.objectives[0]
        return replace(program, objectives=[*program.objectives, no_shift][: len(self.objectives)])

    def formulations(self) -> Sequence[Formulation]:
        return [self._state_order_model]

    def _state_order_model(self, backend: Backend, corner: Scores) -> Callable[[], ShiftedPlan | None] | None:
        """Exact for a corner that allows no shift. For any other, moves are free and it only refutes."""
        still = self._counted and corner[-1] >= 0
        network = self._network.allowing(self._movable.free({})) if still else self._loosest.network
        if not (read := state_order_model(network, False, backend, corner)):
            return None
        return lambda: (paths, ()) if still and (paths := read()) is not None else None

    def decoder(self) -> Decoder:
        return ShiftingDecoder(self._movable, self._loosest.network)

    def evaluate(self, plan: Sequence[Sequence]) -> Solution:
        scores, paths, waiting = self._loosest.evaluate(plan[0])
        moves = tuple(sorted((train, move) for train, move in plan[1]))
        shift = float(sum(abs(move) for _, move in moves))
        if self._counted:
            return Solution((*scores, 0.0 - shift), (paths, moves), waiting)
        return Solution(scores, (paths, moves), waiting + shift)

    def floors(self) -> Scores:
        most = self._movable.reach * len(self._movable.blocks)
        return np.append(self._loosest.floors(), -most)[: len(self.objectives)]

    def ceilings(self) -> Scores:
        return np.append(self._loosest.ceilings(), 0)[: len(self.objectives)]

    def keeping(self, demands: Sequence[str]) -> Problem:
        kept = tuple(demand for demand in self._network.demands if demand.name in demands)
        return ShiftingProblem(replace(self._network, demands=kept), self._own_objectives, self._counted)


class ShiftingDecoder:
    """Varies the moves, and leaves the added trains to the timetable's own decoder."""

    def __init__(self, movable: Movable, network: TimeSpaceNetwork) -> None:
        self._movable, self._count = movable, len(network.objectives)
        self._decoder = TimetableDecoder(network)

    def construct(
        self, aims: Scores, effort: int, rng: np.random.Generator, deadline: float
    ) -> Iterable[ShiftedPlan]:
        return [
            (paths, ()) for paths in self._around({}).construct(aims[:, : self._count], effort, rng, deadline)
        ]

    def vary(
        self, mother: ShiftedPlan, father: ShiftedPlan, aim: Scores, rng: np.random.Generator
    ) -> ShiftedPlan:
        movable, moves = self._movable, dict(mother[1])
        for _ in range(rng.integers(1, 3) if movable.blocks else 0):
            undo = moves and rng.random() < 0.3
            train = int(rng.choice(list(moves if undo else movable.blocks)))
            move = (
                moves[train] - np.sign(moves[train])
                if undo
                else rng.integers(-movable.reach, movable.reach + 1)
            )
            moves = pushed if (pushed := movable.pushed(moves, train, int(move))) is not None else moves
        paths = self._around(moves).refit(mother[0], aim[: self._count], rng)
        return mother if paths is None else (paths, tuple(moves.items()))

    def finish(self, plan: ShiftedPlan) -> ShiftedPlan:
        return self._around(dict(plan[1])).finish(plan[0]), plan[1]

    def _around(self, moves: Moves) -> TimetableDecoder:
        return self._decoder.within(self._movable.free(moves))
