"""All that the checks use of the product's internals. Only `planted.py` knows more of them."""

import os
import pickle
import time
from contextlib import ExitStack, contextmanager
from functools import cache
from unittest.mock import patch

import numpy as np

from pareto_rail.front.operators.bounds import (
    AggregateBound,
    DecompositionBound,
    LpBound,
    SequenceBound,
    WeightedSumBound,
)
from pareto_rail.front.operators.epsilon_constraint import CornerFeasibility, EpsilonConstraint, Settle
from pareto_rail.front.operators.heuristics import Anneal, Construct, Evolve, Improve
from pareto_rail.front.operators.tasks import Result, TaskRunner, WorkerContext
from pareto_rail.front.problem import INFINITY, Capability, Problem
from pareto_rail.front.search.search import Search
from pareto_rail.front.variants.work import OnVariant
from pareto_rail.front.weights import whole_weights
from pareto_rail.models.short_turn.problem import ShortTurnProblem
from pareto_rail.models.timetable import known_rules
from pareto_rail.models.timetable.bounds.line import tuning as line_tuning
from pareto_rail.models.timetable.limits import refuse_unworkable
from pareto_rail.models.timetable.problem import TimetableProblem
from pareto_rail.models.timetable.repair.decoder import RepairingDecoder, suits_repair
from pareto_rail.railway import timetable
from pareto_rail.railway.checker import check_timetable
from pareto_rail.runs import margins
from pareto_rail.scenario import yaml_text
from pareto_rail.scenario.document import read_document
from pareto_rail.scenario.railway.reading import read_railway

HEURISTIC_SECONDS = 0.02
"""Heuristics use all the time that they get, and a tiny case needs little."""
_HEURISTICS = (Anneal, Construct, Evolve, Improve, WeightedSumBound)
_SIZE_LIMITS = (
    "timetable.problem.LARGE",
    "hsr_express.problem._LARGE",
    "dedicated_trains.problem._LARGE",
    "short_turn.problem._SMALL",
)


def model_of(scenario):
    return scenario._model


def railway_in(folder):
    """The product's reading of a timetable scenario, whether or not a solver knows its rules."""
    document = read_document(folder)
    railway = read_railway(document, timed=True)
    refuse_unworkable(document, railway)
    return railway


def violations(railway, rows, moves):
    """What the checker finds in the rows of the added trains, with the existing ones so moved."""
    base = [train.shifted(moves[train.id]) for train in railway.base]
    return check_timetable(railway, timetable.from_rows(rows), base)


def track_and_route_names(railway, station):
    """What timetables.csv calls each group of tracks and each route, in the scenario's order."""
    if not (platforms := railway.stations[station].platforms):
        return [], []
    return [group.any_track for group in platforms.groups], [route.id for route in platforms.routes]


class Source:
    """Asks the sources of bounds about true points. A whole run would end before it had used most."""

    def __init__(self, scenario, truth, single, rng):
        self.model, self.rng = scenario._model, rng
        self.problem = self.model.problem(single)
        self.context, objectives = WorkerContext(self.problem), self.problem.objectives
        self.grains = np.array([objective.resolution for objective in objectives])
        self.points = truth.points[rng.permutation(len(truth.points))]
        eased = (self.points - truth.rounding) / self.grains
        self.scores = np.where(
            [objective.continuous for objective in objectives], eased, (self.points / self.grains).round()
        )
        self.span, self.ones = np.ptp(self.scores, axis=0).clip(1), np.ones(len(objectives))

    def ask(self, name):
        """The number of bounds, the true points that they cut off, and each plan's values and violations."""
        result = self.context.result = Result()
        SOURCES[name](self)
        cut = np.zeros(len(self.scores), dtype=bool)
        for bound in result.bounds:
            cut |= (self.scores >= bound.floor).all(axis=1) & (self.scores @ bound.weights > bound.limit)
        if name == "arithmetic":
            cut |= ((self.scores > self.problem.ceilings()) | (self.scores < self.problem.floors())).any(
                axis=1
            )
        plans = [(f.scores * self.grains, self.model.check(self.model.rows(f.plan))) for f in result.found]
        return len(result.bounds), self.points[cut], plans

    def do(self, task, seconds=5):
        task.run(self.context, self.rng, time.monotonic() + seconds)

    @property
    def has_program(self):
        return type(self.problem).program is not Problem.program

    def weights(self):
        count = len(self.ones)
        return self.rng.integers(0, 3, count) + np.eye(count)[self.rng.integers(count)]


def _aggregate(source):
    source.do(AggregateBound(source.scores[:6], source.span, source.ones, attained=True))


def _order_model(source):
    """The formulations take the true points in turn, and each gets at least one."""
    count = len(source.problem.formulations())
    for turn in range(max(min(len(source.scores), 6), count) if count else 0):
        source.do(CornerFeasibility(source.scores[turn % len(source.scores)], turn % count, cp_sat=True))
    if count:
        source.do(CornerFeasibility(source.scores[-1], count - 1, cp_sat=False))


def _plane(source):
    for scores in source.scores[:2] if source.has_program else ():
        source.do(LpBound(scores, source.span))


def _program(source):
    """Above true points, and then cut short at various moments, with and without a warm start."""
    if not source.has_program:
        return
    anywhere = np.full(len(source.ones), -INFINITY)
    for scores in source.scores[:2]:
        source.do(EpsilonConstraint(source.weights(), scores))
    for seconds in (0, 0.001, 0.004):
        found = source.context.result.found
        start = found[-1].plan if found and source.rng.random() < 0.5 else None
        source.do(EpsilonConstraint(source.weights(), anywhere, start), seconds)


def _translation(source):
    for scores in source.scores[:2] if Capability.WHOLE_PROGRAM in source.problem.capabilities else ():
        source.do(CornerFeasibility(scores, None, cp_sat=True))


def _weighted_sum(source):
    """The Lagrangian, or the relaxation of the express boxes. Only large problems offer them."""
    with as_if_large():
        capabilities = source.model.problem(len(source.ones) < len(source.model.objectives)).capabilities
    if capabilities & {Capability.LAGRANGIAN, Capability.WEIGHTED_SUM}:
        task = WeightedSumBound(source.rng.uniform(0.1, 1, len(source.ones)).round(2))
        # The same weights go to each of the two Lagrangian relaxations in turn.
        for _ in range(2 if Capability.LAGRANGIAN in capabilities else 1):
            source.do(task, 0.05)


def _settlement(source):
    """A model's own decomposition, at true points and just beyond, in time and cut short."""
    with as_if_large():
        capabilities = source.model.problem(len(source.ones) < len(source.model.objectives)).capabilities
    for scores in source.scores[:2] if Capability.SETTLE in capabilities else ():
        for corner, seconds in ((scores, 0.002), (scores, 1), (scores + np.eye(len(scores))[0], 1)):
            found = source.context.result.found
            source.do(Settle(found[-1].plan if found else None, corner), seconds)


def _sequences(source):
    """The planes of a timetable's sections, or the table of the short turns."""
    problem = source.problem
    if isinstance(problem, TimetableProblem):
        offered = known_rules.SEQUENCES.knows(problem.network.rules)
    else:
        offered = isinstance(problem, ShortTurnProblem) and len(problem.objectives) > 1
    if offered:
        source.do(SequenceBound())


def _decomposition(source):
    """For a small railway too, with few rounds."""
    problem = source.problem
    if isinstance(problem, TimetableProblem) and known_rules.LINE.knows(problem.network.rules):
        weights = whole_weights(len(problem.objectives))
        with patch.object(line_tuning, "MOST_ROUNDS", 150):
            for own in weights[source.rng.integers(len(weights), size=2)]:
                source.do(DecompositionBound(own))


def _repair(source):
    """It gives no bounds, but its plans must be valid. Each is bred from the two before it."""
    problem = source.problem
    if isinstance(problem, TimetableProblem) and known_rules.REPAIR.is_exact(problem.network.rules):
        decoder = RepairingDecoder(problem.network)
        plans = (
            2 * decoder.construct(source.scores[:0], 0, source.rng, 0)[:1]
            if suits_repair(problem.network)
            else []
        )
        for aim in source.scores[source.rng.integers(len(source.scores), size=4)] if plans else ():
            plans.append(decoder.finish(decoder.vary(*plans[-2:], aim, source.rng)))
        source.context.result.found += map(problem.evaluate, plans)


SOURCES = {
    "arithmetic": lambda source: None,
    "sketch": _aggregate,
    "sequences": _sequences,
    "decomposition": _decomposition,
    "repair": _repair,
    "order model": _order_model,
    "plane": _plane,
    "program": _program,
    "transcription": _translation,
    "weighted sum": _weighted_sum,
    "settlement": _settlement,
}


@contextmanager
def as_if_large():
    """Small cases then get the tactics of large ones."""
    with ExitStack() as stack:
        for name in _SIZE_LIMITS:
            stack.enter_context(patch(f"pareto_rail.models.{name}", -1))
        yield


def parse_once():
    """Saving a run parses its scenario again, which would take a quarter of the oracle's time."""
    return patch.object(yaml_text, "parse", cache(yaml_text.parse))


@contextmanager
def simulated_workers(rng):
    """Tasks run in this process. Each worker has its own copy of the problem. Tasks end in random order."""

    class Pool:
        def __init__(self, problem, size):
            self.size, self._waiting = size, []
            self._workshops = [TaskRunner(pickle.loads(pickle.dumps(problem))) for _ in range(size)]

        def submit(self, ticket, task):
            if isinstance(task.work, _HEURISTICS) or (
                isinstance(task.work, OnVariant) and task.work.kind.is_heuristic
            ):
                task = task._replace(seconds=min(task.seconds, HEURISTIC_SECONDS))
            self._waiting.append((ticket, task))

        def collect(self, seconds):
            if not self._waiting:
                return []
            worker = rng.integers(min(self.size, len(self._waiting)))
            ticket, task = self._waiting.pop(worker)
            return [(ticket, self._workshops[worker].run(task))]

        def close(self):
            self._waiting.clear()

    with patch("pareto_rail.runs.job.LocalPool", Pool), patch("pareto_rail.runs.margins.LocalPool", Pool):
        yield


@contextmanager
def watched(audit):
    """Call `audit(points, proven, gaps, complete)` whenever a run's search has learnt something."""

    def show(search):
        if front := search.front():
            grains = np.array([objective.resolution for objective in search.problem.objectives])
            points = np.array([point.solution.scores for point in front]) * grains
            audit(points, [point.proven for point in front], [point.gap for point in front], search.complete)

    class Watched(Search):
        def run(self, pool, deadline, stop):
            seen = set()

            def look():
                if self.revision not in seen:
                    seen.add(self.revision)
                    show(self)
                return stop()

            ended = super().run(pool, deadline, look)
            if self.parts and not self.sampling:
                for turn in (0, 1):
                    show(_with_one_plan_a_part(self, turn))
            return ended

    with patch("pareto_rail.runs.job.Search", Watched):
        yield


def _with_one_plan_a_part(search, turn):
    """The search as if its bounds had come before its plans. Sums of opposite ends are often dominated."""
    early = Search(search.problem, search.method)
    for checkpoints in search.checkpoints():
        ends = sorted(
            checkpoints.found, key=lambda found: found.scores, reverse=(checkpoints.part or 0) % 2 == turn
        )
        early.restore([checkpoints._replace(found=ends[:1])])
    return early


def use_one_thread():
    """Call it before any solve: HiGHS cannot change its threads afterwards."""
    os.environ["PARETO_RAIL_WORKER"] = "1"


def limits(run, point, seconds):
    """What `pareto-rail limits` lists: each resource's kind, name and gains, and whether those are proved."""
    return [(m.use.kind, m.use.name, m.gains, m.proven) for m in margins.margins(run, point, seconds, 1)]
