"""The timetable model when existing trains may move. A plan is the added paths, and the moves.

An existing train moves as a whole, by whole steps. Two that conflict today may go on doing so only if they
move together.
"""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterable, Sequence
from dataclasses import replace
from functools import cached_property
from itertools import combinations

import numpy as np

from pareto_rail.front.problem import Decoder, Found, Goal, Problem, Program, Scores
from pareto_rail.models import tallies
from pareto_rail.models.tallies import Tally
from pareto_rail.models.timetable import bits
from pareto_rail.models.timetable.courses import Path
from pareto_rail.models.timetable.decoder import TimetableDecoder
from pareto_rail.models.timetable.grid import Grid
from pareto_rail.models.timetable.problem import TimetableProblem
from pareto_rail.railway.network import Railway

Moves = dict[int, int]
"""Steps, by the train's place in the base. Trains that stay are left out."""
ShiftedPlan = tuple[Sequence[Path], Sequence[tuple[int, int]]]


class Movable:
    """Where each existing train may go, and what it rules out there."""

    def __init__(self, grid: Grid) -> None:
        self.grid, railway = grid, grid.railway
        self.reach = railway.shift // railway.step
        self.blocks: dict[int, dict[int, dict[int, int]]] = {}
        """For each train that can matter and each of its moves, the starts of each leg that it rules out."""
        self.clashing = self._clashing_differences()
        """For each pair of trains, the differences between their moves that would make them conflict."""
        steps = range(-self.reach, self.reach + 1)
        blocks = [
            {move: self._ruled_out(train, move) for move in steps} for train in range(len(railway.base))
        ]
        # A train matters if it is in an added train's way, or in the way of one that matters.
        pending = [train for train, own in enumerate(blocks) if own[0] or any(own.values())]
        while pending:
            if (train := pending.pop()) not in self.blocks:
                self.blocks[train] = {m: b for m, b in blocks[train].items() if self._stays_open(train, m)}
                pending += self.clashing[train]

    def free(self, moves: Moves) -> list[int]:
        starts = self.grid.starts()
        for train, blocks in self.blocks.items():
            for leg, steps in blocks[moves.get(train, 0)].items():
                starts[leg] &= ~steps
        return starts

    def allowed(self, moves: Moves) -> bool:
        return all(
            move in self.blocks[train]
            and all(moves.get(other, 0) - move not in bad for other, bad in self.clashing[train].items())
            for train, move in moves.items()
        )

    def pushed(self, moves: Moves, train: int, move: int) -> Moves | None:
        """The moves with this one, and with the trains that it runs into pushed along."""
        moves, pending = {**moves, train: move}, [train]
        push = 1 if move > 0 else -1
        for _ in range(4 * len(self.blocks)):
            if not pending:
                break
            train = pending.pop()
            for other, bad in self.clashing[train].items():
                while moves.get(other, 0) - moves[train] in bad:
                    moves[other] = moves.get(other, 0) + push
                    pending.append(other)
            if any(abs(steps) > self.reach for steps in moves.values()):
                return None
        moves = {train: steps for train, steps in moves.items() if steps}
        return moves if self.allowed(moves) else None

    def _ruled_out(self, train: int, move: int) -> dict[int, int]:
        ruled_out = self.grid.ruled_out(self.grid.railway.base[train], move)
        return {leg: both for leg, steps in ruled_out.items() if (both := steps & self.grid.legs[leg].starts)}

    def _stays_open(self, train: int, move: int) -> bool:
        railway = self.grid.railway

        def shut(delay: int) -> set[tuple[str, str]]:
            return {
                link
                for link, entry, leave in railway.base[train].passages()
                for closes, opens in railway.sections[link].closed
                if closes - leave < delay < opens - entry
            }

        return shut(move * railway.step) <= shut(0)

    def _clashing_differences(self) -> dict[int, dict[int, set[int]]]:
        railway, tracks = self.grid.railway, defaultdict(list)
        for number, train in enumerate(railway.base):
            for link, entry, leave in train.passages():
                track = frozenset(link) if railway.sections[link].single_track else link
                tracks[track].append((number, link, entry, leave))
        clashing: dict[int, dict[int, set[int]]] = defaultdict(lambda: defaultdict(set))
        for uses in tracks.values():
            for (one, link, entry, leave), (other, other_link, other_entry, other_leave) in combinations(
                uses, 2
            ):
                if link == other_link:
                    low, high = sorted((entry - other_entry, leave - other_leave))
                    margin = railway.sections[link].headway
                else:
                    low, high, margin = entry - other_leave, leave - other_entry, railway.clearance
                first = max((low - margin) // railway.step + 1, -2 * self.reach)
                last = min((high + margin - 1) // railway.step, 2 * self.reach)
                if one != other and (bad := set(range(first, last + 1)) - {0}):
                    clashing[one][other] |= bad
                    clashing[other][one] |= {-difference for difference in bad}
        return clashing


class ShiftingProblem(Problem):
    def __init__(self, grid: Grid, goals: tuple[Goal, ...], counted: bool) -> None:
        """`grid` is the empty railway's. If the shift is not `counted` as an objective it is a blemish."""
        self._grid, self._own_goals, self._counted = grid, goals, counted
        self.goals = goals + (Goal("shift", -1, grid.railway.step / 60, unit="min"),) * counted
        self.demands = tuple(dict.fromkeys(demand.name for demand in grid.demands))
        self.tools = frozenset({"decoder"})
        self.large = self._loosest.grid.terms > 2_000_000

    @classmethod
    def of(
        cls, railway: Railway, objectives: Sequence[Tally], goals: tuple[Goal, ...], counted: bool
    ) -> Problem:
        return cls(Grid.of(railway, objectives, tallies.demand_tallies(railway)), goals, counted)

    def __getstate__(self) -> dict[str, object]:
        return {key: value for key, value in vars(self).items() if key != "_movable"}

    @cached_property
    def _movable(self) -> Movable:
        return Movable(self._grid)

    @cached_property
    def _loosest(self) -> TimetableProblem:
        """The problem with only those starts ruled out that a train rules out wherever it goes."""
        starts = self._grid.starts()
        for blocks in self._movable.blocks.values():
            for leg, steps in blocks[0].items():
                for others in blocks.values():
                    steps &= others.get(leg, 0)
                starts[leg] &= ~steps
        return TimetableProblem(self._grid.allowing(starts), self._own_goals)

    def program(self) -> Program:
        import pyomo.environ as pyo

        from pareto_rail.models.timetable.program import TimeIndexed

        movable, added = self._movable, TimeIndexed(self._loosest.grid)
        keys = [(train, move) for train, blocks in movable.blocks.items() for move in blocks]
        moved = added.model.moved = pyo.Var(keys, domain=pyo.Binary, initialize=0)
        for train, blocks in movable.blocks.items():
            added.require(sum(moved[train, move] for move in blocks) == 1)
            harmless = defaultdict(list)
            for move, legs in blocks.items():
                for leg, steps in legs.items():
                    for start in bits.each(steps & added.grid.legs[leg].starts):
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

        shift = self._grid.railway.step / 60 * sum(abs(move) * moved[train, move] for train, move in keys)
        return Program(added.model, [*added.program().objectives, shift][: len(self.goals)], read, write)

    def decoder(self) -> Decoder:
        return ShiftingDecoder(self._movable, self._loosest.grid)

    def evaluate(self, plan: Sequence[Sequence]) -> Found:
        scores, paths, waiting = self._loosest.evaluate(plan[0])
        moves = tuple(sorted((train, move) for train, move in plan[1]))
        shift = float(sum(abs(move) for _, move in moves))
        if self._counted:
            return Found((*scores, 0.0 - shift), (paths, moves), waiting)
        return Found(scores, (paths, moves), waiting + shift)

    def floors(self) -> Scores:
        most = self._movable.reach * len(self._movable.blocks)
        return np.append(self._loosest.floors(), -most)[: len(self.goals)]

    def ceilings(self) -> Scores:
        return np.append(self._loosest.ceilings(), 0)[: len(self.goals)]

    def keeping(self, demands: Sequence[str]) -> Problem:
        kept = tuple(demand for demand in self._grid.demands if demand.name in demands)
        return ShiftingProblem(replace(self._grid, demands=kept), self._own_goals, self._counted)


class ShiftingDecoder:
    """Varies the moves, and leaves the added trains to the timetable's own decoder."""

    def __init__(self, movable: Movable, grid: Grid) -> None:
        self._movable, self._count = movable, len(grid.objectives)
        self._decoder = TimetableDecoder(grid)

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
