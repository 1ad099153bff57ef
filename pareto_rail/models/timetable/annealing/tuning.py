"""The tuning constants of simulated annealing. Costs are in the worth of a typical train."""

from typing import NamedTuple


class Schedule(NamedTuple):
    """How a walk begins, and how far it cools."""

    hot: float
    cold: float
    penalty: float
    """For a unit or a track that lacks for a step."""
    drift: float
    """The cost of moving a train one step later. It fades, so that trains which have jammed come loose."""


SCHEDULES = Schedule(0.33, 0.15, 1, 0.03), Schedule(0.17, 0.08, 0.25, 0.016)
"""A network needs heat to find its round trips. A full line needs to let its units run late for a while."""
MEMORY = 0.5
"""The share of a schedule's earlier gains that still counts after a walk."""
MOST_SHAPES = 100
"""Of a plan's different dwells, so many become candidates. Their conflicts grow with the square."""
QUENCH_SHARE, QUENCH_FACTOR = 0.06, 4
"""The last share of the time is so many times colder, which fills the places that chance has left empty."""
LAST_PENALTY = 4
"""For a unit or a track that lacks for a step. It is more than a train, so few shortages are left."""
INTERVAL_SEVERITY = 8
"""A step without a regular train costs so many such steps, as dropping trains cannot mend it."""
STIFFNESS = 0.03
"""The cost of a count that misses its limit by one train. It is low, so that trains can change category."""
FINAL_STIFFNESS = 1.5
"""The same in the cold last share. It is more than a train is worth, so the limits are then kept."""
LIMIT_RATE, MOST_TIGHTENING = 0.1, 60
"""Each round tightens a limit by this share of what its count misses, up to so many trains in all."""
MARGIN = 2
"""Trains beyond each floor that the walk aims for, as counts waver, and the final program may drop a few."""
MOVES = 100_000
"""In one round. It takes about 10 ms, which is as often as the clock and the limits need attention."""
WALK_SHARE = 0.75
"""Of a task's time. The final program mostly ends within the rest, and may run over, or the walk is lost."""
