"""The timetable model when existing trains may move. A plan is the added paths, and the moves."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Callable, Iterable, Sequence
from dataclasses import replace
from functools import cached_property
from typing import TYPE_CHECKING, NamedTuple

import numpy as np

from pareto_rail.front.problem import (
    Capability,
    Decoder,
    Expression,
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
from pareto_rail.models.timetable import known_rules, tuning
from pareto_rail.models.timetable.cp.order import state_order_model
from pareto_rail.models.timetable.heuristics.decoder import TimetableDecoder
from pareto_rail.models.timetable.network import bits
from pareto_rail.models.timetable.network.paths import Paths
from pareto_rail.models.timetable.network.time_space import TimeSpaceNetwork
from pareto_rail.models.timetable.problem import TimetableProblem
from pareto_rail.models.timetable.retiming.movable import Movable, Moves
from pareto_rail.models.timetable.spreading.spreader import spread
from pareto_rail.railway.network import Railway

if TYPE_CHECKING:
    from pareto_rail.models.timetable.mip.program import TimeIndexed


class ShiftedPlan(NamedTuple):
    """The added trains, and each existing train that moves, by its place in the base, with its steps."""

    paths: Paths
    moves: tuple[tuple[int, int], ...] = ()


class ShiftingProblem(Problem[ShiftedPlan]):
    """The timetable problem with a move for each existing train."""

    def __init__(self, network: TimeSpaceNetwork, objectives: tuple[Objective, ...], counted: bool) -> None:
        """`network` is the empty railway's. If the shift is not `counted` as an objective it breaks ties."""
        self._network, self._own_objectives, self._counted = network, objectives, counted
        shift = Objective("shift", -1, network.railway.step / 60, unit="min")
        self.objectives = (*objectives, shift) if counted else objectives
        self.demands = tuple(dict.fromkeys(demand.name for demand in network.demands))
        self.capabilities = self._loosest.capabilities & {
            Capability.DECODER,
            Capability.AGGREGATE,
            Capability.SPREAD,
        }
        self.large = self._loosest.network.terms > tuning.LARGE_WITH_SHIFT

    @classmethod
    def of(
        cls, railway: Railway, sums: Sequence[WeightedCount], objectives: tuple[Objective, ...], counted: bool
    ) -> ShiftingProblem:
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
        self._require_moves(added, moved)

        def read() -> ShiftedPlan:
            moves = tuple((train, move) for train, move in keys if move and moved[train, move].value)
            return ShiftedPlan(added.read(), moves)

        def write(plan: ShiftedPlan) -> None:
            added.write(plan.paths)
            moves = dict(plan.moves)
            for train, move in keys:
                moved[train, move].value = int(moves.get(train, 0) == move)

        shift = self._network.railway.step / 60 * sum(abs(move) * moved[train, move] for train, move in keys)
        still = added.program()
        objectives = [*still.objectives, shift][: len(self.objectives)]
        return Program(added.model, objectives, read, write, largest=still.largest)

    def _require_moves(self, added: TimeIndexed, moved: Expression) -> None:
        """Each existing train makes one move, which conflicts with no added train and no other move."""
        movable = self._movable
        for train, blocks in movable.blocks.items():
            added.require("one_move", sum(moved[train, move] for move in blocks) == 1)
            in_the_way = defaultdict(list)
            for move, legs in blocks.items():
                for leg, steps in legs.items():
                    for start in bits.each(steps & added.network.legs[leg].starts):
                        in_the_way[leg, start].append(moved[train, move])
            for (leg, start), moves in in_the_way.items():
                added.require("existing_train", added.runs[leg][start] + sum(moves) <= 1)
            for other, bad in movable.conflicts[train].items():
                for move in blocks:
                    if moves := [moved[other, m] for m in movable.blocks[other] if m - move in bad]:
                        added.require("moved_trains", moved[train, move] + sum(moves) <= 1)

    def aggregate(self) -> Program | None:
        """As if every move were free."""
        if (program := self._loosest.aggregate()) is None:
            return None
        no_shift = 0 * program.objectives[0]
        return replace(program, objectives=[*program.objectives, no_shift][: len(self.objectives)])

    def formulations(self) -> Sequence[Formulation]:
        return [self._state_order_model] if known_rules.ORDER_MODEL.knows(self._network.rules) else []

    def _state_order_model(self, backend: Backend, corner: Scores) -> Callable[[], ShiftedPlan | None] | None:
        """Exact for a corner that allows no shift. For any other, moves are free and it only refutes."""
        network = self._loosest.network
        if self._counted and corner[-1] >= 0:
            network = self._network.allowing(self._movable.free({}))
            network = replace(network, railway=replace(network.railway, shift=0))
        if not (read := state_order_model(network, False, backend, corner)):
            return None
        return lambda: None if (paths := read()) is None else ShiftedPlan(paths)

    def decoder(self) -> Decoder[ShiftedPlan] | None:
        if Capability.DECODER not in self.capabilities:
            return None
        return ShiftingDecoder(self._movable, self._loosest.network)

    def spread(self, plan: ShiftedPlan, thorough: bool, seconds: float) -> Solution[ShiftedPlan]:
        """The existing trains stay where the plan has moved them."""
        setting = self._loosest.spreading.within(self._movable.free(dict(plan.moves)))
        paths, unevenness = spread(setting, plan.paths, thorough, seconds)
        return self.evaluate(plan._replace(paths=paths))._replace(unevenness=unevenness)

    def evaluate(self, plan: ShiftedPlan) -> Solution[ShiftedPlan]:
        added, moves = plan
        scores, paths, waiting, _ = self._loosest.evaluate(added)
        plan = ShiftedPlan(paths, tuple(sorted((train, move) for train, move in moves)))
        shift = float(sum(abs(move) for _, move in moves))
        if self._counted:
            return Solution((*scores, 0.0 - shift), plan, waiting)
        return Solution(scores, plan, waiting + shift)

    def floors(self) -> Scores:
        most = self._movable.reach * len(self._movable.blocks)
        return np.append(self._loosest.floors(), -most)[: len(self.objectives)]

    def ceilings(self) -> Scores:
        return np.append(self._loosest.ceilings(), 0)[: len(self.objectives)]

    def keeping(self, demands: Sequence[str]) -> ShiftingProblem:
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
        plans = self._around({}).construct(aims[:, : self._count], effort, rng, deadline)
        return [ShiftedPlan(paths) for paths in plans]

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

    def _around(self, moves: Moves) -> TimetableDecoder:
        return self._decoder.within(self._movable.free(moves))
