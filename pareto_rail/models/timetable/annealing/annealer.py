"""Simulated annealing (Kirkpatrick, Gelatt and Vecchi 1983) of a whole day's trains.

The walk chooses trains that do not conflict on the line, and keeps the other rules only roughly. The
time-indexed program then takes the best of those trains that keep them all.
"""

import time
from collections import Counter

import numpy as np

from pareto_rail.front.problem import INFINITY, Objective, Scores
from pareto_rail.models.timetable.annealing import tuning
from pareto_rail.models.timetable.annealing.catalogue import Catalogue
from pareto_rail.models.timetable.annealing.kernel import Landscape, State, walk
from pareto_rail.models.timetable.mip.selection import best_among
from pareto_rail.models.timetable.network.paths import Paths
from pareto_rail.models.timetable.network.time_space import TimeSpaceNetwork


class Annealer:
    """Tries each cooling schedule, and then takes the one that has lately gained most."""

    def __init__(self, network: TimeSpaceNetwork, objectives: tuple[Objective, ...]) -> None:
        self._network, self._objectives = network, objectives
        self._gains: dict[tuning.Schedule, float] = {}

    def improve(self, plan: Paths, aim: Scores, rng: np.random.Generator, seconds: float) -> list[Paths]:
        """An aim just beyond the plan asks only that no count falls, as any of them may have room to rise."""
        network, floor = self._network, aim.copy()
        for axis, objective in enumerate(network.objectives):
            floor[axis] -= aim[axis] == network.total(objective, plan) + 1
        plan = _with_fewer_units(network, plan, floor)
        untried = [schedule for schedule in tuning.SCHEDULES if schedule not in self._gains]
        schedule = (
            untried[0] if untried else max(self._gains, key=lambda own: self._gains[own] + rng.random())
        )
        plans = _anneal(network, self._objectives, plan, floor, schedule, rng, seconds)
        gain = max([0, *(len(each) - len(plan) for each in plans)])
        self._gains[schedule] = tuning.MEMORY * self._gains.get(schedule, 0) + gain
        return plans


def _anneal(
    network: TimeSpaceNetwork,
    objectives: tuple[Objective, ...],
    plan: Paths,
    floor: Scores,
    schedule: tuning.Schedule,
    rng: np.random.Generator,
    seconds: float,
) -> list[Paths]:
    """Plans with as great a total as can be found. If it can, one scores at least `floor`."""
    catalogue = Catalogue(network, plan, floor)
    if not len(catalogue.landscape.candidates):
        return []
    _cool(catalogue.landscape, catalogue.state, schedule, rng, tuning.WALK_SHARE * seconds)
    chosen, counted = catalogue.chosen(), np.arange(len(floor)) < len(network.objectives)
    weights = np.where(counted, [objective.resolution for objective in objectives], 0.0)
    plans = best_among(network, objectives, chosen, weights, np.where(counted, -INFINITY, floor), seconds)
    short = [
        objective
        for objective, least in zip(network.objectives, floor, strict=False)
        if plans and network.total(objective, plans[0]) < least
    ]
    if short:
        # A unit that has no slack loses a round trip for one minute's shortage. Its former day may still fit.
        worked = (path for path in plan if network.templates[path.service].service.unit is not None)
        chosen += [path for path in worked if any(path.service in objective.weights for objective in short)]
        plans += best_among(network, objectives, chosen, weights, floor, (1 - tuning.WALK_SHARE) * seconds)
    return plans


def _cool(
    landscape: Landscape, state: State, schedule: tuning.Schedule, rng: np.random.Generator, seconds: float
) -> None:
    """Limits are tightened while their counts miss them, as in the augmented Lagrangian method."""
    lower, upper = state.lower.copy(), state.upper.copy()
    most = tuning.MOST_TIGHTENING * np.sqrt(tuning.STIFFNESS / landscape.stiffness)
    final_stiffness = landscape.stiffness * tuning.FINAL_STIFFNESS / tuning.STIFFNESS
    raised, lowered = np.zeros((2, len(lower)))
    # The first call may have to compile the walk, which must not count as time spent cooling.
    walk(landscape, state, 0, 1.0, 1.0, 0.0, 0)
    began, done = time.monotonic(), 0.0
    while done < 1:
        temperature = schedule.hot * (schedule.cold / schedule.hot) ** done
        if done > 1 - tuning.QUENCH_SHARE:
            temperature /= tuning.QUENCH_FACTOR
            state.lower[:], state.upper[:], landscape.stiffness[:] = lower, upper, final_stiffness
        penalty = schedule.penalty * (tuning.LAST_PENALTY / schedule.penalty) ** done
        drift = schedule.drift * np.cos(done * np.pi / 2)
        walk(landscape, state, tuning.MOVES, temperature, penalty, drift, int(rng.integers(2**31)))
        raised = (raised + tuning.LIMIT_RATE * (lower - state.counts)).clip(0, most)
        lowered = (lowered + tuning.LIMIT_RATE * (state.counts - upper)).clip(0, most)
        state.lower[:], state.upper[:] = lower + raised, upper - lowered
        done = (time.monotonic() - began) / max(seconds, 1e-9)


def _with_fewer_units(network: TimeSpaceNetwork, plan: Paths, floor: Scores) -> Paths:
    """Without the least used units of a minimised fleet, if it has more than the floor allows."""
    units = [(network.templates[path.service].service.unit, path.unit) for path in plan]
    trains = Counter(unit for unit in units if unit[0] is not None and network.fleet[unit[0]].minimise)
    dropped = {unit for unit, _ in trains.most_common()[max(0, -int(floor[-1])) :] if network.counts_units}
    return tuple(path for path, unit in zip(plan, units, strict=True) if unit not in dropped)
