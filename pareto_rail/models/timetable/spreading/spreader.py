"""A heuristic: of the timetables with the same scores, find one that waits little and runs evenly."""

import time
from operator import attrgetter
from random import Random

from pareto_rail.models.timetable.network.paths import Paths
from pareto_rail.models.timetable.spreading import ordering, tuning
from pareto_rail.models.timetable.spreading.draft import Draft
from pareto_rail.models.timetable.spreading.local_search import descend, threshold_accepting
from pareto_rail.models.timetable.spreading.setting import SpreadingContext
from pareto_rail.models.timetable.spreading.stretching import Stretcher

_RANK = attrgetter("rank")


def spread(setting: SpreadingContext, paths: Paths, thorough: bool, seconds: float) -> tuple[Paths, float]:
    """The timetable and its unevenness. It waits no more, and if it waits as much it is no less even."""
    deadline, draft = time.monotonic() + seconds, Draft(setting, paths)
    if paths:
        # A thorough pass that was cut short must not be kept in place of a quick one that was not.
        draft = _quickly(draft, deadline + tuning.GRACE_SECONDS if thorough else deadline)
        if thorough:
            draft = _thoroughly(draft, deadline)
    return tuple(draft.paths), draft.unevenness


def _quickly(original: Draft, deadline: float) -> Draft:
    """Share the trains among the services, order them, share out the slack, and mend what is left."""
    draft = best = original
    for step in (_shared_out, _interleaved, _stretched, _dealt):
        if time.monotonic() > deadline:
            break
        # A step may make things worse for the next to make them better.
        draft = step(draft)
        best = min(best, draft, key=_RANK)
    descend(best, deadline)
    return best


def _thoroughly(best: Draft, deadline: float) -> Draft:
    random, fruitless = Random(0), 0
    while fruitless < tuning.FRUITLESS_ROUNDS and time.monotonic() < deadline:
        threshold = tuning.THRESHOLD * best.unevenness / len(best.paths)
        draft = threshold_accepting(best, threshold, random, deadline)
        draft = _quickly(draft, deadline)
        gained = draft.rank < (best.waiting, best.unevenness * (1 - tuning.LEAST_ROUND_GAIN))
        best, fruitless = draft, 0 if gained else fruitless + 1
    return best


def _shared_out(draft: Draft) -> Draft:
    return draft.rewritten(ordering.shared_out(draft))


def _interleaved(draft: Draft) -> Draft:
    return draft.rewritten(ordering.interleaved(draft))


def _stretched(draft: Draft) -> Draft:
    return min((draft, *map(draft.rewritten, Stretcher(draft).candidates())), key=_RANK)


def _dealt(draft: Draft) -> Draft:
    return draft.rewritten(ordering.dealt(draft))
