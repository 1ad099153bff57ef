"""Spreading: of the plans with the same scores and tie-break, show one that is evenly laid out.

It takes no part in the search, to which a packed plan is the better parent. Every reported solution gets a
quick pass before it is written. A few get a thorough one on the workers, and the archive keeps the result.
"""

from collections.abc import Iterator, Sequence
from math import inf

from pareto_rail.front import tuning
from pareto_rail.front.operators.heuristics import Spread
from pareto_rail.front.operators.kinds import OperatorKind
from pareto_rail.front.operators.operator import Operator, Proposal
from pareto_rail.front.problem import Capability, Problem, Solution
from pareto_rail.front.search.dispatch import Assignment
from pareto_rail.front.search.parts import joined
from pareto_rail.front.search.strategy import Strategy


class Spreading:
    """For the solutions of one problem, which may be sums of those of its parts."""

    def __init__(self, problem: Problem, searched: Sequence[Strategy]) -> None:
        """`searched` has the strategy of each part, or the one of the whole problem."""
        self._problem, self._searched = problem, searched
        self.wanted = any(Capability.SPREAD in each.problem.capabilities for each in searched)
        self.as_a_whole = self.wanted and len(searched) == 1
        self._spread_pieces: dict[tuple[Strategy, Solution], Solution] = {}

    def quickly(self, solution: Solution, seconds: float) -> Solution:
        """The solution to show for one of the front."""
        if not self.wanted:
            return solution
        pieces = [self._piece(*each, seconds / len(self._searched)) for each in self._pieces(solution)]
        return joined(self._problem, solution.scores, pieces) if len(pieces) > 1 else pieces[0]

    def assignments(self, solutions: Sequence[Solution], seconds: float) -> Iterator[Assignment]:
        """Thorough passes over the first few solutions. The parts of the k-th share `seconds` / k."""
        given = set()
        for rank, solution in enumerate(solutions[: tuning.THOROUGHLY_SPREAD] if self.wanted else (), 1):
            for strategy, piece in self._pieces(solution):
                if Capability.SPREAD in strategy.problem.capabilities and (strategy, piece) not in given:
                    given.add((strategy, piece))
                    share = seconds / rank / len(self._searched)
                    operator = Operator(OperatorKind.SPREAD, lambda _: None, 0, share)
                    yield Assignment(strategy, operator, Proposal(Spread(piece.plan)))

    def _pieces(self, solution: Solution) -> list[tuple[Strategy, Solution]]:
        if len(self._searched) == 1:
            return [(self._searched[0], solution)]
        plans = zip(self._searched, self._problem.split(solution.plan), strict=True)
        return [(part, part.archive.solutions[part.problem.evaluate(plan).scores]) for part, plan in plans]

    def _piece(self, strategy: Strategy, piece: Solution, seconds: float) -> Solution:
        """Many sums share a piece, so the latest ones are remembered."""
        if piece.unevenness < inf:
            return piece
        known, key = self._spread_pieces, (strategy, piece)
        if key not in known:
            if len(known) >= tuning.REMEMBERED_PIECES:
                del known[next(iter(known))]
            known[key] = strategy.problem.spread(piece.plan, False, seconds)
        return known[key]
