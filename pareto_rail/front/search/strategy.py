"""The search of one problem: an archive, and operators that take turns at its open corners."""

from abc import ABC, abstractmethod
from collections.abc import Callable, Iterable, Sequence
from functools import partial
from math import inf
from typing import NamedTuple

import numpy as np

from pareto_rail.front import tuning
from pareto_rail.front.archive.archive import Archive
from pareto_rail.front.operators.bounds import DecompositionBound, SequenceBound, WeightedSumBound
from pareto_rail.front.operators.epsilon_constraint import CornerFeasibility, PayoffRow, Settle
from pareto_rail.front.operators.heuristics import Anneal, Construct, Evolve, Improve, Polish
from pareto_rail.front.operators.kinds import OperatorKind
from pareto_rail.front.operators.operator import Operator, Proposal, Proposer, Subject, TaskKey, Topic
from pareto_rail.front.operators.tasks import Result, Scope, Work
from pareto_rail.front.problem import INFINITY, Bound, BoundSource, Plan, Problem, Scores, Solution, Vector
from pareto_rail.front.search import planes, spread
from pareto_rail.front.search.methods import Method, Openings

WHOLE_FRONT = Topic(Subject.WHOLE_FRONT)


class Update(NamedTuple):
    """What one result added to an archive."""

    solutions: list[Solution]
    bounds: list[Bound]
    successes: int
    """As its operator's record counts them."""


class Strategy(ABC):
    """Chooses the next task for one problem, and enters the results in its archive."""

    def __init__(
        self,
        problem: Problem,
        scope: Scope,
        method: Method,
        archive: Archive,
        rng: np.random.Generator,
        only: Openings | None = None,
    ) -> None:
        """`only` has the operators to use in place of the method's."""
        self.problem, self.scope, self.method, self.archive, self.rng = problem, scope, method, archive, rng
        self.busy: set[TaskKey] = set()
        """The keys that running tasks hold."""
        self.seconds = 0.0
        self.persistent = False
        """Heuristics go on even when they have long found nothing."""
        self._ones = np.ones(len(problem.objectives))
        self._heuristic_tasks = self._last_success = 0
        self._polished: set[Vector] = set()
        self.operators = self._operators(method.operators if only is None else only)
        # Evolution cannot tell hard minimums from impossible ones, so a solver finds it a first solution.
        needs_rescue = method is Method.EVOLVE and only is None
        self._rescue = self._operators(Method.EPSILON.operators) if needs_rescue else []
        self.polishing = Operator(OperatorKind.POLISH, self._polish, *tuning.POLISH_OPENING)

    @property
    @abstractmethod
    def done(self) -> bool:
        """Nothing is left to find or prove."""

    @abstractmethod
    def reported(self) -> Scores:
        """The points that make the front."""

    @abstractmethod
    def open_corners(self) -> Iterable[Vector]:
        """Score vectors that are neither reached nor refuted, the most wanted first."""

    @abstractmethod
    def _proposers(self) -> dict[OperatorKind, Proposer]:
        """The operators that this kind of strategy uses in its own way."""

    @abstractmethod
    def _successes(self, new_points: int, closed_corners: int) -> int:
        """How many successes a task with these results counts as."""

    @property
    def gap_weights(self) -> Scores:
        """What one more of each score adds to the total in which gaps are measured."""
        objectives, points = self.problem.objectives, self.archive.points
        one_unit = len({objective.unit for objective in objectives}) == 1
        if one_unit and not any(objective.continuous for objective in objectives):
            return np.array([objective.resolution for objective in objectives], dtype=float)
        return 1 / np.abs(points).max(axis=0, initial=1)

    def open_extremes(self) -> list[Vector]:
        """One step beyond the best of each objective, with nothing asked of the others, unless refuted."""
        archive = self.archive
        if not archive.solutions:
            return []
        corners = np.where(np.eye(len(archive.floors)), archive.points.max(axis=0) + 1, archive.floors)
        return list(vectors(corners[~archive.bounds.refute(corners)]))

    def gap(self, point: Scores, most_gain: float = inf) -> float:
        """The share by which the total of an unproved point could still rise with no objective falling."""
        weights = self.gap_weights
        gain = max(min(most_gain, self.archive.bounds.most_gain(point, weights)), weights.min())
        return float(gain / max(np.abs(point) @ weights, weights.min()))

    def next_task(self) -> tuple[Operator, Proposal] | None:
        """The proposal of the cheapest operator that has one."""
        operators = self.operators
        if not self.archive.solutions and self._heuristic_tasks >= tuning.TASKS_BEFORE_RESCUE:
            operators = operators + self._rescue
        fruitless = self._heuristic_tasks - self._last_success
        stalled = not self.persistent and fruitless > max(tuning.STALL_TASKS, self._last_success)
        for operator in sorted(operators, key=self._cost):
            if operator.broken:
                continue
            if operator.kind.is_heuristic and stalled and not self._solver_has_work(operators):
                continue
            if proposal := operator.propose(operator):
                return operator, proposal
        return None

    def absorb(self, operator: Operator, result: Result) -> Update:
        """Enter a result in the archive."""
        archive = self.archive
        known = {each.scores for each in result.found if each.scores in archive.solutions}
        solutions = [solution for solution in result.found if archive.add_solution(solution)]
        corners = len(archive.corners)
        # Such planes seldom close a corner, so they are judged by the gaps.
        gaps = planes.total_gap(archive, self.gap) if operator.kind is OperatorKind.DECOMPOSITION_BOUND else 0
        bounds = [bound for bound in result.bounds if archive.add_bound(bound)]
        narrowed = bool(gaps) and planes.total_gap(archive, self.gap) < gaps * (1 - tuning.LEAST_NARROWING)
        new_points = sum(solution.scores not in known for solution in solutions)
        if operator.kind is OperatorKind.FORMULATION_BY_HIGHS:
            # Its solutions only just reach their corners, and so are seldom Pareto-optimal.
            new_points = 0
        successes = (
            self._successes(new_points, corners - len(archive.corners)) + narrowed * tuning.MOST_SUCCESSES
        )
        self.seconds += result.seconds
        if operator.kind.is_heuristic:
            self._heuristic_tasks += 1
        if successes:
            self._last_success = self._heuristic_tasks
        return Update(solutions, bounds, successes)

    def distrust(self, sources: set[BoundSource]) -> None:
        """Questions that were settled by those sources' bounds must be asked again."""
        self.archive.distrust(sources)
        for operator in self.operators:
            operator.tried.clear()

    def unpolished(self) -> list[Solution]:
        """The reported solutions whose tie-break may yet be lowered."""
        solutions = (self.archive.solutions[point] for point in vectors(self.reported()))
        return [each for each in solutions if each.tie_break and each.scores not in self._polished]

    def _cost(self, operator: Operator) -> float:
        """The operator with the least goes next."""
        opens = operator.kind is OperatorKind.PAYOFF_TABLE and self.method is Method.EPSILON
        return 0 if opens and not operator.has_timed_out else operator.cost

    def _worths(self) -> dict[OperatorKind, float]:
        """Of the operators whose successes count for more or less than usual."""
        return {
            OperatorKind.IMPROVE: self.problem.improvement_worth,
            OperatorKind.ANNEAL: tuning.ANNEALING_WORTH,
            OperatorKind.SETTLE: tuning.SETTLING_WORTH,
            OperatorKind.DECOMPOSITION_BOUND: tuning.SETTLING_WORTH,
            OperatorKind.EVOLVE: tuning.SLOW_BREEDING_WORTH if self.problem.breeds_by_search else 1,
        }

    def _solver_has_work(self, operators: Sequence[Operator]) -> bool:
        exact = (each for each in operators if not (each.kind.is_heuristic or each.broken))
        return self.archive.exhaustive and any(operator.propose(operator) for operator in exact)

    def _operators(self, openings: Openings) -> list[Operator]:
        """Those of the operators that suit the problem and this strategy."""
        problem = self.problem
        proposers: dict[OperatorKind, Proposer] = {
            OperatorKind.PAYOFF_TABLE: self._payoff_row,
            OperatorKind.EVOLVE: self._evolve,
            OperatorKind.IMPROVE: self._improve,
            OperatorKind.ANNEAL: self._anneal,
            OperatorKind.SETTLE: self._settle,
            OperatorKind.SEQUENCE_BOUND: self._sequence_bound,
            OperatorKind.DECOMPOSITION_BOUND: self._decomposition_bound,
            OperatorKind.LAGRANGIAN_BOUND: self._lagrangian_bound,
            OperatorKind.WEIGHTED_SUM_BOUND: self._weighted_sum_bound,
            OperatorKind.PROGRAM_BY_CP_SAT: self._corner_feasibility,
            **self._proposers(),
        }
        operators = []
        for kind, (prior, seconds) in openings.items():
            if kind.uses_formulation:
                for number in range(len(problem.formulations())):
                    own_prior = prior * (1 + number * tuning.LATER_FORMULATION_PRIOR)
                    operators.append(Operator(kind, self._corner_feasibility, own_prior, seconds, number))
            elif kind in proposers and kind.suits(problem):
                if not kind.uses_decoder:
                    seconds *= problem.patience
                if problem.breeds_by_search and kind is OperatorKind.EVOLVE:
                    seconds *= tuning.SLOW_BREEDING_FACTOR
                if problem.quick and kind is OperatorKind.EPSILON_CONSTRAINT:
                    prior, seconds = -seconds, tuning.QUICK_PROGRAM_FACTOR * seconds
                worth = self._worths().get(kind, 1)
                operators.append(Operator(kind, proposers[kind], prior, seconds, worth=worth))
        if not problem.capabilities and not problem.formulations():
            # With nothing else to turn to, a solve that is cut short would only be started again.
            for operator in operators:
                operator.task_seconds = inf
        return operators

    def _ranges(self) -> Scores:
        """Roughly how far each score ranges over the front."""
        archive = self.archive
        if len(archive.points) > 1:
            return np.ptp(archive.points, axis=0).clip(1)
        known = (archive.floors > -INFINITY) & (archive.bounds.ceilings < INFINITY)
        return np.where(known, archive.bounds.ceilings - archive.floors, 1).clip(1)

    def _construct_whole_front(self, operator: Operator) -> Proposal | None:
        if WHOLE_FRONT in self.busy:
            return None
        return Proposal(Construct(self.archive.points[:0], operator.calls), (WHOLE_FRONT,))

    def _construct_at_corners(self, operator: Operator, count: int) -> Proposal | None:
        corners = operator.pick(self.open_corners(), self.busy, count)
        return Proposal(Construct(np.array(corners), operator.calls), tuple(corners)) if corners else None

    def _is_quick_piece(self) -> bool:
        small = self.problem.is_piece and self.archive.exhaustive and not self.problem.large
        return small and self.method is Method.HYBRID and self.seconds < tuning.PIECE_SECONDS

    def _payoff_row(self, operator: Operator) -> Proposal | None:
        if self._is_quick_piece():
            return None
        count = len(self.problem.objectives)
        axes = {Topic(Subject.PAYOFF_ROW, axis + 1): axis for axis in range(count)}
        for key in operator.pick(axes, self.busy):
            best = self.archive.best_above(np.full(count, -INFINITY), np.eye(count)[axes[key]])
            return Proposal(PayoffRow(axes[key], best.plan if best else None), (key,))
        return None

    def _corner_feasibility(self, operator: Operator) -> Proposal | None:
        cp_sat = operator.kind is not OperatorKind.FORMULATION_BY_HIGHS
        for corner in operator.pick(self.open_corners(), self.busy):
            # A corner that a plain search has not settled gets all that the solver has.
            plain = operator.formulation is not None and corner not in operator.tried
            work = CornerFeasibility(np.array(corner), operator.formulation, cp_sat, plain)
            return Proposal(work, (corner,))
        return None

    def _evolution_aims(self) -> Iterable[Vector]:
        return self.open_corners()

    def _evolve(self, operator: Operator) -> Proposal | None:
        """The bounds say where to look: only open corners are aimed at. Any solution may be an ancestor."""
        if self._is_quick_piece():
            return None
        archive, corners = self.archive, list(self._evolution_aims())
        # Loading pymoo does not pay for a corner that another task is about to settle.
        if not (
            archive.solutions and (picked := operator.pick(corners, () if operator.calls else self.busy))
        ):
            return None
        focus, everywhere = np.array(picked[0]), np.array(corners)
        aims = everywhere[np.abs(everywhere - focus).sum(axis=1).argsort()[: tuning.EVOLUTION_AIMS]]
        ancestors = archive.nearest(focus, tuning.NEAR_ANCESTORS)
        others = archive.points[self.rng.integers(len(archive.points), size=tuning.RANDOM_ANCESTORS)]
        ancestors += [archive.solutions[point] for point in vectors(others)]
        return Proposal(Evolve(ancestors, aims), (picked[0],), exclusive=False)

    def _improve(self, operator: Operator) -> Proposal | None:
        if (
            self.problem.breeds_by_search
            and self.method is Method.HYBRID
            and not self.archive.solutions
            and WHOLE_FRONT in self.busy
        ):
            # It would keep a worker from evolution for long after the first construction has come.
            return None
        return self._from_nearest(operator, partial(Improve, cp_sat=self.method is Method.HYBRID))

    def _anneal(self, operator: Operator) -> Proposal | None:
        return self._from_nearest(operator, Anneal) if self.archive.solutions else None

    def _settle(self, operator: Operator) -> Proposal | None:
        return self._from_nearest(operator, Settle)

    def _from_nearest(self, operator: Operator, work: Callable[[Plan, Scores], Work]) -> Proposal | None:
        """Work at an open corner, which starts from the nearest plan if there is one."""
        for corner in operator.pick(self.open_corners(), self.busy):
            nearest = self.archive.nearest(np.array(corner), 1)
            return Proposal(work(nearest[0].plan if nearest else None, np.array(corner)), (corner,))
        return None

    def _decomposition_bound(self, operator: Operator) -> Proposal | None:
        """One plane at a time, as each changes which weights are best next."""
        running = any(isinstance(key, Topic) and key.subject is Subject.PLANE for key in self.busy)
        if running or WHOLE_FRONT in self.busy or not self.archive.solutions:
            return None
        spent, all_spent = (each + operator.task_seconds for each in (operator.seconds, self.seconds))
        if spent > tuning.DECOMPOSITION_SHARE * all_spent:
            return None
        ranked = planes.promising_weights(self.archive, self.gap_weights, BoundSource.DECOMPOSITION)
        # Each objective's own best follows the first plane, as the whole choice starts from the utopia point.
        extremes = np.reshape(self.open_extremes() if operator.calls else [], (-1, len(self._ones)))
        axes = (extremes > self.archive.points.max(axis=0)).astype(float)
        keys = (Topic(Subject.PLANE, point=each) for each in vectors(np.vstack([axes, ranked])))
        for key in operator.pick(keys, ()):
            return Proposal(DecompositionBound(np.array(key.point)), (key,))
        return None

    def _sequence_bound(self, operator: Operator) -> Proposal | None:
        key = Topic(Subject.PLANES)
        return Proposal(SequenceBound(), (key,)) if operator.pick([key], self.busy) else None

    def _lagrangian_bound(self, operator: Operator) -> Proposal | None:
        """Mostly on the total, in which gaps are measured; now and then on one objective."""
        if (key := Topic(Subject.LAGRANGIAN)) in self.busy:
            return None
        rounds, turn = divmod(operator.calls, tuning.SINGLE_OBJECTIVE_EVERY)
        if turn == tuning.SINGLE_OBJECTIVE_EVERY - 1:
            weights = np.eye(len(self._ones))[rounds % len(self._ones)]
        else:
            weights = self.gap_weights / self.gap_weights.max()
        return Proposal(WeightedSumBound(weights.round(tuning.LAGRANGIAN_DECIMALS)), (key,))

    def _weighted_sum_bound(self, operator: Operator) -> Proposal | None:
        """Weighted sums spread over the front, once it is roughly known how far each score ranges."""
        if len(self.archive.points) < 2 and operator.calls and WHOLE_FRONT in self.busy:
            return None
        spread_out = spread.reference_points(len(self._ones), tuning.WEIGHT_VECTORS, focus=0)
        shares = {Topic(Subject.WEIGHT_VECTOR, number): row for number, row in enumerate(spread_out, 1)}
        for key in operator.pick(shares, self.busy):
            weights = shares[key].clip(tuning.LEAST_WEIGHT_SHARE) / self._ranges()
            return Proposal(WeightedSumBound(weights / weights.max()), (key,))
        return None

    def _polish(self, operator: Operator) -> Proposal | None:
        worst_first = sorted(self.unpolished(), key=lambda solution: -solution.tie_break)
        if not (batch := worst_first[: tuning.POLISH_BATCH]):
            return None
        self._polished.update(solution.scores for solution in batch)
        cp_sat = None if self.method is Method.EVOLVE else self.method is Method.HYBRID
        return Proposal(Polish([solution.plan for solution in batch], cp_sat))


def vectors(rows: Scores) -> Iterable[Vector]:
    """The rows of an array, in the form that can be a key."""
    return (tuple(row.tolist()) for row in rows)
