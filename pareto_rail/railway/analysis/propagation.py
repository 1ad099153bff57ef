"""Delay propagation in max-plus algebra, for many samples at once.

Delays are seconds, in arrays with a row for each event and a column for each sample.
"""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from pareto_rail.railway.analysis.event_network import Activity, Closure, Wait

Seconds = NDArray[np.float64]
Numbers = NDArray[np.intp]
NO_CAUSE = -1
_TOLERANCE = 1e-6
"""Seconds. Rounding must not send a train that just clears a closure to its end."""


class _Level(NamedTuple):
    """Events that do not wait for one another. The other fields have a row for each activity of an event."""

    events: Numbers
    activities: Numbers
    """An event with fewer than the others repeats its last."""
    before: Numbers
    slack: Seconds


class Propagation:
    """Passes delays along activities, level by level in topological order."""

    def __init__(self, planned: Sequence[int], activities: Sequence[Activity], closures: Sequence[Closure]):
        self._planned, self._closures = np.array(planned, float), closures
        before = np.array([activity.before for activity in activities], np.intp)
        after = np.array([activity.after for activity in activities], np.intp)
        slack = np.array([activity.slack for activity in activities], float)
        self._own = np.array([activity.wait is Wait.JOURNEY for activity in activities], bool)
        depth = np.array(_depths(planned, activities), np.intp)
        self._circular = bool((depth[before] >= depth[after]).any())

        # The sort is stable, so a train's own activity stays the first of its event.
        order = np.lexsort((after, depth[after]))
        firsts = np.flatnonzero(np.diff(after[order], prepend=-1))
        counts = np.diff(firsts, append=len(order))
        events = after[order[firsts]]
        edges = [*np.flatnonzero(np.diff(depth[events], prepend=-1)), len(events)]
        self._levels = []
        for level in map(slice, edges, edges[1:]):
            rows = np.arange(counts[level].max())[:, None]
            numbers = order[firsts[level] + np.minimum(rows, counts[level] - 1)]
            self._levels.append(_Level(events[level], numbers, before[numbers], slack[numbers][..., None]))

    def spread(self, delays: Seconds) -> None:
        """Raise the delays to the least that keep every activity and closure."""
        unsettled = self._sweep_again(delays)
        while unsettled.size:
            part = delays[:, unsettled]
            still = self._sweep_again(part)
            delays[:, unsettled] = part
            unsettled = unsettled[still]

    def causes(self, delays: Seconds) -> NDArray[np.int32]:
        """For each event, the activity by which another train last held its train up, or `NO_CAUSE`."""
        causes = np.full(delays.shape, NO_CAUSE, np.int32)
        for events, activities, before, slack in self._levels:
            greatest = np.full((len(events), delays.shape[1]), _TOLERANCE)
            cause = causes[events]
            for numbers, earlier, spare in zip(activities, before, slack, strict=True):
                passed_on = delays[earlier] - spare
                inherited = np.where(self._own[numbers, None], causes[earlier], numbers[:, None])
                np.copyto(cause, inherited, where=passed_on > greatest, casting="unsafe")
                np.maximum(greatest, passed_on + _TOLERANCE, out=greatest)
            # A train that leaves its origin later than it is made to is itself to blame.
            cause[(delays[events] > greatest) & ~self._own[activities[0], None]] = NO_CAUSE
            causes[events] = cause
        return causes

    def _sweep_again(self, delays: Seconds) -> Numbers:
        """Pass over all events once, and return the samples that need another pass."""
        was = delays.copy() if self._circular else None
        for events, _, before, slack in self._levels:
            passed_on = delays[before]
            passed_on -= slack
            delays[events] = np.maximum(passed_on.max(axis=0), delays[events])
        changed = self._wait_for_openings(delays)
        if was is not None:
            changed |= (delays > was).any(axis=0)
        return np.flatnonzero(changed)

    def _wait_for_openings(self, delays: Seconds) -> NDArray[np.bool_]:
        """Hold back each train that would run into a closure. Say in which samples there was one."""
        changed = np.zeros(delays.shape[1], bool)
        for holds, spans in self._closures:
            first, last, lead, trail = map(np.array, zip(*holds, strict=True))
            planned_start = (self._planned[first] - lead)[:, None]
            start = planned_start + delays[first]
            end = (self._planned[last] + trail)[:, None] + delays[last]
            for closes, opens in spans:
                caught = (start < opens - _TOLERANCE) & (end > closes + _TOLERANCE)
                if caught.any():
                    delays[first] = np.maximum(delays[first], np.where(caught, opens - planned_start, 0))
                    changed |= caught.any(axis=0)
        return changed


def _depths(planned: Sequence[int], activities: Sequence[Activity]) -> list[int]:
    """For each event, the most activities on a way to it, by Kahn's topological sort.

    Trains that conflict, or meet at one instant, can wait for one another. Such a circle is cut at its
    earliest event, and further passes settle it.
    """
    successors: list[list[int]] = [[] for _ in planned]
    waiting, depths = [0] * len(planned), [0] * len(planned)
    for activity in activities:
        successors[activity.before].append(activity.after)
        waiting[activity.after] += 1
    ready = [event for event, count in enumerate(waiting) if not count]
    for earliest in sorted(range(len(planned)), key=planned.__getitem__):
        while ready or waiting[earliest] > 0:
            event = ready.pop() if ready else earliest
            waiting[event] = 0
            for successor in successors[event]:
                if waiting[successor]:
                    depths[successor] = max(depths[successor], depths[event] + 1)
                    waiting[successor] -= 1
                    if not waiting[successor]:
                        ready.append(successor)
    return depths
