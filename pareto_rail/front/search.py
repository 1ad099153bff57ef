"""Run campaigns on a pool until the front is settled, time is up or the user stops it."""

import time
from collections.abc import Callable, Iterable
from math import inf
from typing import NamedTuple

import numpy as np

from pareto_rail.front.bench import Bench, Scope, scoped
from pareto_rail.front.campaign import Campaign
from pareto_rail.front.contradictions import Contradiction, distrusted
from pareto_rail.front.dispatch import Dispatcher, Turn
from pareto_rail.front.exhaustive import Exhaustive
from pareto_rail.front.ledger import Ledger
from pareto_rail.front.pool import Pool
from pareto_rail.front.problem import Bound, Found, Plan, Problem, Scores, Source
from pareto_rail.front.sample import Sample, Sampling
from pareto_rail.front.sums import most_gains, summed

MOST_POINTS = 10_000
"""A front expected to be larger is sampled, unless the user asks for all of it."""
SAMPLE_POINTS = 100
_SCOUTING_SHARE, _POLISHING_SHARE = 0.4, 0.1


class Point(NamedTuple):
    found: Found
    proven: bool
    gap: float


class Progress(NamedTuple):
    points: int
    proven: int
    open: int
    """Corners still to settle; in a sample, points still to prove."""


class News(NamedTuple):
    """What one campaign has learnt. A search given back its news goes on where it stopped."""

    part: int | None
    found: list[Found]
    bounds: list[Bound]
    chosen: list[list[float]] | None = None


def sampling_for(problem: Problem, points: int | None, focus: float = 1) -> Sampling | None:
    """`points` of 0 asks for the whole front, and None leaves it to the front's expected size."""
    continuous = any(goal.continuous for goal in problem.goals)
    if len(problem.goals) == 1 or not (
        points or continuous or (points is None and problem.expected_points > MOST_POINTS)
    ):
        return None
    return Sampling(max(points or SAMPLE_POINTS, len(problem.goals)), focus)


class Search:
    def __init__(
        self,
        problem: Problem,
        method: str,
        seed: int = 0,
        sampling: Sampling | None = None,
        record: Callable[[News], None] = lambda news: None,
        scope: Scope | None = None,
        floors: Scores | None = None,
    ) -> None:
        """With a `scope`, the problem is not split into parts. `floors` confine the search of such a one."""
        self._floors = floors
        self._earlier: list[Contradiction] = []
        self._distrusted: set[Source] = set()
        self.problem, self.method, self.sampling, self._record = problem, method, sampling, record
        self._rng = np.random.default_rng(seed)
        self._dispatcher = Dispatcher(self._rng)
        self.effort = self._dispatcher.effort
        self._merged: list[int] = []
        self._chosen: dict[int | None, list[list[float]]] = {}
        parts = () if scope else problem.parts()
        self.parts = [
            self._campaign(part, Scope(n), sampling) for n, part in enumerate(parts) if len(parts) > 1
        ]
        if self.parts:
            # The whole only sums its parts' fronts, and bounds the sums while they are unproved.
            self.whole = self._campaign(problem, Scope(), sampling or Sampling(10**9), "sums")
        else:
            self.whole = self._campaign(scoped(problem, scope or Scope()), scope or Scope(), sampling)
        self._workers = self.parts or [self.whole]

    @property
    def infeasible(self) -> bool:
        return any(campaign.ledger.infeasible for campaign in self._workers)

    @property
    def complete(self) -> bool:
        self._merge()
        return self._may_prove and not self.infeasible and all(c.ledger.complete for c in self._workers)

    @property
    def contradictions(self) -> list[Contradiction]:
        return self._earlier + [each for c in self._campaigns() for each in c.ledger.contradictions]

    @property
    def withheld(self) -> list[str]:
        """Why proofs that the solver offered were not taken."""
        reasons = [goal.unresolved for goal in self.problem.goals]
        if not self.complete:
            reasons += [effort.withheld for effort in self.effort.values()]
        return list(dict.fromkeys(filter(None, reasons)))

    @property
    def _may_prove(self) -> bool:
        return self.method != "evolve" and not any(goal.unresolved for goal in self.problem.goals)

    @property
    def gave_up(self) -> bool:
        """Tasks kept failing, and the front is not settled."""
        return any(not c.done and any(tactic.broken for tactic in c.tactics) for c in self._workers)

    @property
    def edition(self) -> int:
        """Rises whenever something is learnt."""
        return sum(campaign.ledger.edition for campaign in self._campaigns())

    def front(self) -> list[Point]:
        points, proven, gains = self._standing()
        found = self.whole.ledger.found
        return [
            Point(found[tuple(point.tolist())], bool(sure), 0 if sure else self.whole.gap(point, gain))
            for point, sure, gain in zip(points, proven, gains, strict=True)
        ]

    def progress(self) -> Progress:
        points, proven, _ = self._standing()
        corners = sum(len(campaign.ledger.corners) for campaign in self._workers)
        return Progress(len(points), int(proven.sum()), int((~proven).sum()) if self.sampling else corners)

    def news(self) -> Iterable[News]:
        """All that is known, without what has been superseded."""
        for campaign in self._campaigns():
            found = list(campaign.ledger.found.values()) if campaign in self._workers else []
            part = campaign.scope.part
            bounds = [bound for bound in campaign.ledger.bounds if bound.source is not Source.ARITHMETIC]
            yield News(part, found, bounds, self._chosen.get(part))

    def restore(self, history: Iterable[News], contradictions: Iterable[Contradiction] = ()) -> None:
        self._earlier += contradictions
        self._share_distrust()
        for part, found, bounds, chosen in history:
            ledger = (self.whole if part is None else self.parts[part]).ledger
            for each in found:
                ledger.add_plan(each)
            for bound in bounds:
                ledger.add_bound(bound)
            if chosen:
                self._chosen[part] = chosen
        for campaign in self._campaigns():
            if isinstance(campaign, Sample) and self.sampling and campaign.scope.part in self._chosen:
                campaign.restore(np.array(self._chosen[campaign.scope.part]))
        self._merge()

    def begin_with(self, plan: Plan) -> None:
        """Start from this plan, with all that can be added to it."""
        pieces = self.problem.split(plan) if self.parts else [plan]
        for campaign, piece in zip(self._workers, pieces, strict=True):
            found = Bench(campaign.problem).finish(campaign.problem.evaluate(piece).plan)
            campaign.ledger.add_plan(found)
            self._record(News(campaign.scope.part, [found], []))

    def look_around(self, scores: Scores) -> None:
        """Add points to a sample near these scores."""
        if isinstance(self.whole, Sample) and self.sampling:
            place = self.whole.normalised(scores)
            for campaign in self._campaigns():
                if isinstance(campaign, Sample):
                    campaign.look_around(place)

    def run(self, pool: Pool, deadline: float = inf, stop: Callable[[], bool] = lambda: False) -> bool:
        """Return whether the search came to its own end. `stop` is asked several times a second."""
        began = time.monotonic()
        reserve = min(_POLISHING_SHARE * (deadline - began), 8) if deadline < inf else 0

        def searching() -> Iterable[Turn]:
            # Scouting may take twice its share of the time if it is still short of points.
            shares = (time.monotonic() - began) / (_SCOUTING_SHARE * (deadline - began))
            wanted = self.sampling.count if self.sampling else 0
            self._stop_scouting(c for c in self._workers if shares > 1 + (len(c.ledger.points) < wanted))
            if self.parts and not any(getattr(part, "scouting", False) for part in self.parts):
                self._stop_scouting([self.whole])
            # The whole only refines gaps, so its parts come first.
            for campaign in sorted(
                self._campaigns(), key=lambda c: c.seconds * (1 if c in self._workers else 5)
            ):
                if not campaign.done and (move := campaign.next_move()):
                    yield campaign, *move

        def polishing() -> Iterable[Turn]:
            for campaign in self._workers:
                if move := campaign.polishing.propose(campaign.polishing):
                    yield campaign, campaign.polishing, move

        def settled() -> bool:
            bounded = not (self.parts and self.sampling) or self.whole.done
            return self.infeasible or (bounded and all(campaign.done for campaign in self._workers))

        def blemished() -> bool:
            return any(found.blemish for c in self._workers for found in c.ledger.found.values())

        ended = self._work(pool, searching, deadline - reserve, settled, stop)
        if not (ended or blemished()):
            ended = self._work(pool, searching, deadline, settled, stop)
        if not self.infeasible:
            allowed = max(3, 0.2 * (time.monotonic() - began))
            self._work(pool, polishing, min(deadline, time.monotonic() + allowed), self._all_polished, stop)
        self._stop_scouting(self._campaigns())
        self._merge()
        return ended

    def _work(
        self,
        pool: Pool,
        turns: Callable[[], Iterable[Turn]],
        deadline: float,
        settled: Callable[[], bool],
        stop: Callable[[], bool],
    ) -> bool:
        while not settled():
            if stop() or (left := deadline - time.monotonic()) <= 0:
                return False
            while self._dispatcher.start(pool, turns(), left):
                pass
            if not self._dispatcher.busy_tactics:
                if next(iter(self._unstuck()), None) is None:
                    break
                continue
            for campaign, found, bounds in self._dispatcher.collect(pool, min(0.1, left)):
                if found or bounds:
                    self._record(News(campaign.scope.part, found, bounds))
                self._record_choice(campaign)
            self._share_distrust()
        return True

    def _share_distrust(self) -> None:
        """A source that has failed on one part is not trusted on any."""
        if (sources := distrusted(self.contradictions)) != self._distrusted:
            self._distrusted = sources
            for campaign in self._campaigns():
                campaign.distrust(sources)

    def _unstuck(self) -> Iterable[Campaign]:
        """With nothing left to scout, a sample moves on to bettering its points."""
        for campaign in self._campaigns():
            if isinstance(campaign, Sample) and campaign.scouting and campaign.ledger.found:
                self._stop_scouting([campaign])
                yield campaign

    def _all_polished(self) -> bool:
        busy = any(campaign.polishing in self._dispatcher.busy_tactics for campaign in self._workers)
        return not (busy or any(campaign.unpolished() for campaign in self._workers))

    def _record_choice(self, campaign: Campaign) -> None:
        if self.sampling and isinstance(campaign, Sample) and not campaign.scouting:
            chosen, part = campaign.reported().tolist(), campaign.scope.part
            if len(chosen) != len(self._chosen.get(part, ())):
                self._record(News(part, [], [], chosen))
            self._chosen[part] = chosen

    def _stop_scouting(self, campaigns: Iterable[Campaign]) -> None:
        for campaign in campaigns:
            if isinstance(campaign, Sample) and campaign.scouting:
                self._merge()
                campaign.stop_scouting()
                self._record_choice(campaign)

    def _campaign(
        self, problem: Problem, scope: Scope, sampling: Sampling | None, method: str = ""
    ) -> Campaign:
        method = self.method if not method else "sums" if self.method != "evolve" else "none"
        settings = problem, scope, method, Ledger(problem, not sampling, self._floors), self._rng
        return Sample(*settings, sampling=sampling) if sampling else Exhaustive(*settings)

    def _campaigns(self) -> list[Campaign]:
        return [*self.parts, self.whole]

    def _standing(self) -> tuple[Scores, np.ndarray, Scores]:
        """The points, which are proved, and the most that their parts' bounds let each gain."""
        self._merge()
        points = self.whole.reported()
        gains = np.full(len(points), inf)
        if self.complete or not self._may_prove:
            return points, np.full(len(points), self.complete), gains
        if self.parts and len(points):
            gains = most_gains(self.parts, points, self.whole.worth)
        return points, self.whole.ledger.bounds.prove(points) | (gains == 0), gains

    def _merge(self) -> None:
        editions = [part.ledger.edition for part in self.parts]
        if editions != self._merged and all(part.ledger.found for part in self.parts):
            self._merged = editions
            self.whole.ledger.replace_plans(summed(self.problem, self.parts))
        self._share_distrust()
