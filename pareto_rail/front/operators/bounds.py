"""Work that bounds the front by a relaxation."""

from dataclasses import dataclass

from numpy.random import Generator

from pareto_rail.front import tuning
from pareto_rail.front.archive.bounds import refuted_by
from pareto_rail.front.operators.tasks import WorkerContext, seconds_left
from pareto_rail.front.problem import INFINITY, Bound, BoundSource, Scores


@dataclass
class LpBound:
    """The plane that supports the program's LP relaxation where a ray from `origin` leaves it."""

    origin: Scores
    direction: Scores

    def run(self, context: WorkerContext, rng: Generator, deadline: float) -> None:
        program = context.program
        context.report(program.plane(self.origin, self.direction, seconds_left(deadline)))


@dataclass
class AggregateBound:
    """Bounds from the aggregate relaxation: a plane, which serves many vectors, else a bound for the one."""

    vectors: Scores
    direction: Scores
    weights: Scores
    attained: bool
    """The vectors are known points, whose gaps are wanted, and not corners to refute."""

    def run(self, context: WorkerContext, rng: Generator, deadline: float) -> None:
        if (aggregate := context.aggregate) is None:
            return

        def wanted(vector: Scores) -> bool:
            return self.attained or not refuted_by(context.result.bounds, vector[None])[0]

        for vector in self.vectors:
            seconds = max(seconds_left(deadline), tuning.LEAST_AGGREGATE_SECONDS)
            if wanted(vector):
                context.report(aggregate.plane(vector, self.direction, seconds))
            if wanted(vector):
                context.report(aggregate.maximise(self.weights, vector, seconds))
        # Asking the relaxation again would bring nothing, whatever it answered.
        context.result.settled = True


@dataclass
class DecompositionBound:
    """The plane with these weights from the model's own decomposition."""

    weights: Scores

    def run(self, context: WorkerContext, rng: Generator, deadline: float) -> None:
        result, weights = context.result, tuple(self.weights.tolist())
        with context.loading():
            # A call without time loads compiled code, and on a new machine compiles it.
            context.problem.decomposition_bound(self.weights, 0)
        seconds = seconds_left(deadline) + result.loading_seconds
        limit, result.settled = context.problem.decomposition_bound(self.weights, seconds)
        result.bounds.append(Bound((-INFINITY,) * len(weights), weights, limit, BoundSource.DECOMPOSITION))


class SequenceBound:
    """The planes that the model finds by itself."""

    def run(self, context: WorkerContext, rng: Generator, deadline: float) -> None:
        context.result.bounds += context.problem.planes(deadline)


@dataclass
class WeightedSumBound:
    """A bound on `weights @ scores` from the model's own relaxation, and the solutions repaired from it."""

    weights: Scores

    def run(self, context: WorkerContext, rng: Generator, deadline: float) -> None:
        limit, plans = context.problem.weighted_sum_bound(self.weights, rng, deadline)
        anywhere, weights = (-INFINITY,) * len(self.weights), tuple(self.weights.tolist())
        context.result.bounds.append(Bound(anywhere, weights, limit, BoundSource.WEIGHTED_SUM))
        context.report_best(map(context.problem.evaluate, plans))
