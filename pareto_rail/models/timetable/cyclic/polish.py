"""Of the timetables for one point, one that a planner would draw."""

import time
from collections import Counter
from collections.abc import Callable

from pareto_rail.front.solvers.backend import Backend
from pareto_rail.models.timetable.cyclic import tuning
from pareto_rail.models.timetable.cyclic.heuristics.quality import Judge
from pareto_rail.models.timetable.cyclic.heuristics.spreading import Spreader
from pareto_rail.models.timetable.cyclic.network.periodic import PeriodicNetwork
from pareto_rail.models.timetable.cyclic.pesp.formulation import model_size
from pareto_rail.models.timetable.cyclic.pesp.polishing import Polishing
from pareto_rail.models.timetable.cyclic.plan import CyclicPlan


def polish(
    network: PeriodicNetwork,
    spreader: Spreader,
    judge: Judge,
    plan: CyclicPlan,
    new_backend: Callable[[], Backend] | None,
    seconds: float,
) -> CyclicPlan:
    """First the heuristics, and then a solver for each part of the quality that could be better."""
    counts = Counter(path.service for path in plan)
    size = model_size(network, {group: [counts[group[0]]] for group in network.paired})
    seconds = min(seconds, tuning.POLISH_SECONDS + size * tuning.POLISH_SECONDS_PER_CONSTRAINT)
    began = time.monotonic()
    deadline = began + seconds
    plan = spreader.spread(plan, began + seconds * (tuning.SPREADING_SHARE if new_backend else 1))
    if new_backend is None or size * tuning.STATING_SECONDS_PER_CONSTRAINT > seconds:
        return plan

    quality = judge.quality(plan)
    stages = [Polishing.least_waiting] if quality.waiting else []
    if quality.waiting or not judge.is_even(plan):
        stages.append(Polishing.most_even)
    stages.append(Polishing.most_spare)
    for stage in stages:
        if (left := deadline - time.monotonic()) <= 0:
            break
        if stage is Polishing.most_even and judge.is_even(plan):
            continue
        share = 1 if stage is stages[-1] else tuning.STAGE_SHARE
        found = stage(Polishing(new_backend(), network, plan, judge.flows), share * left)
        if found is not None and judge.quality(found) < judge.quality(plan):
            plan = found
    return spreader.descend(plan, deadline + seconds * tuning.SPREADING_SHARE)
