"""The front of a problem whose parts share no constraint: the best of the sums of their points."""

from collections.abc import Iterator, Sequence

from pareto_rail.front.campaign import Campaign, vectors
from pareto_rail.front.dominance import best_sums
from pareto_rail.front.problem import Found, Problem


def summed(problem: Problem, parts: Sequence[Campaign]) -> Iterator[Found]:
    fronts = [part.reported() for part in parts]
    plans = [[p.ledger.found[point] for point in vectors(f)] for p, f in zip(parts, fronts, strict=True)]
    sums, picks = best_sums(fronts)
    for scores, pick in zip(vectors(sums), picks.tolist(), strict=True):
        pieces = [own[number] for own, number in zip(plans, pick, strict=True)]
        plan = problem.join([piece.plan for piece in pieces])
        yield Found(scores, plan, sum(piece.blemish for piece in pieces))
