"""The timetable model when existing trains may move. A plan is the added paths, and the moves."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from dataclasses import replace
from functools import cached_property

import numpy as np

from pareto_rail.front.problem import (
    Capability,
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
from pareto_rail.models.timetable.network.time_space import TimeSpaceNetwork
from pareto_rail.models.timetable.problem import TimetableProblem
from pareto_rail.models.timetable.retiming.decoder import ShiftedPlan, ShiftingDecoder
from pareto_rail.models.timetable.retiming.gaps import Corridor, corridors
from pareto_rail.models.timetable.retiming.movable import Movable
from pareto_rail.models.timetable.spreading.setting import SpreadingContext
from pareto_rail.models.timetable.spreading.spreader import spread
from pareto_rail.railway.network import Railway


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
        # The gaps are listed once, and sent to the workers.
        self._corridors: list[Corridor] = []
        if known_rules.GAPS.knows(network.rules):
            self._corridors = corridors(self._movable, self._loosest.network)
        covered = {name for corridor in self._corridors for name, _ in corridor.groups}
        left_out = any(
            own.departures and name not in covered for name, own in self._loosest.network.templates.items()
        )
        self.large = self._loosest.network.terms > (
            tuning.LARGE_WITH_SHIFT if left_out else tuning.LARGE_WITH_GAPS
        )
        self.expected_points = self._loosest.expected_points * (1 - self.floors()[-1] if counted else 1)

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
        railway = self._network.railway
        if self._movable.stations:
            # Only a train that cannot move is sure to hold its track.
            railway = replace(railway, base=tuple(railway.base[train] for train in self._movable.pinned))
        return TimetableProblem(
            replace(self._network.allowing(starts), railway=railway), self._own_objectives
        )

    def program(self) -> Program:
        from pareto_rail.models.timetable.mip.program import TimeIndexed
        from pareto_rail.models.timetable.retiming.rows import MoveRows

        added = TimeIndexed(self._loosest.network)
        moves = MoveRows(added, self._movable)
        moves.keep_clear_of(added)

        def read() -> ShiftedPlan:
            return ShiftedPlan(added.read(), tuple(moves.read().items()))

        def write(plan: ShiftedPlan) -> None:
            added.write(plan.paths)
            moves.write(dict(plan.moves))

        still = added.program()
        objectives = [*still.objectives, moves.minutes][: len(self.objectives)]
        return Program(added.model, objectives, read, write, still.tighten, largest=still.largest)

    def aggregate(self) -> Program | None:
        """Its solutions are also turned into plans, with as many of their trains as fit."""
        from pareto_rail.models.timetable.retiming.aggregate import GapRelaxation

        if Capability.AGGREGATE not in self.capabilities:
            return None
        relaxation = GapRelaxation(self._loosest.network, self._movable, self._corridors)
        program, decoder = relaxation.program(), self.decoder() if self._corridors else None

        def read() -> ShiftedPlan | None:
            return decoder.realise(relaxation.moves.read(), relaxation.trains()) if decoder else None

        shift = 0 * program.objectives[0] + relaxation.moves.minutes
        return replace(program, objectives=[*program.objectives, shift][: len(self.objectives)], read=read)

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

    def decoder(self) -> ShiftingDecoder | None:
        if Capability.DECODER not in self.capabilities:
            return None
        return ShiftingDecoder(self._movable, self._loosest.network, self._corridors)

    def spread(self, plan: ShiftedPlan, thorough: bool, seconds: float) -> Solution[ShiftedPlan]:
        """The existing trains stay where the plan has moved them."""
        movable, moves = self._movable, dict(plan.moves)
        if movable.stations:
            setting = SpreadingContext(movable.after(moves))
        else:
            setting = self._loosest.spreading.within(movable.free(moves))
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
