"""The tuning constants of simulated annealing. Costs are in the worth of a typical train."""

MOST_SHAPES = 100
"""Of a plan's different dwells, so many become candidates. Their conflicts grow with the square."""
HOT, COLD = 0.33, 0.15
"""The first temperature lets trains change their order. Below the last, the timetable no longer changes."""
HEAT = (0.7, 1.1)
"""Each walk draws a factor on both from this range. A network does better hot, and a single line cool."""
QUENCH_SHARE, QUENCH_FACTOR = 0.06, 4
"""The last share of the time is so many times colder, which fills the places that chance has left empty."""
FIRST_PENALTY, LAST_PENALTY = 1, 4
"""For a unit or a track that lacks for a step. With less, the walk gets stuck with trains that cannot run."""
DRIFT = 0.03
"""The first cost of moving a train one step later. It fades, so that trains which have jammed come loose."""
STIFFNESS = 0.02
"""The cost of a count that misses its limit by one train. It is low, so that trains can change category."""
FINAL_STIFFNESS = 1.5
"""The same in the cold last share. It is more than a train is worth, so the limits are then kept."""
LIMIT_RATE, MOST_TIGHTENING = 0.1, 60
"""Each round tightens a limit by this share of what its count misses, up to so many trains in all."""
MARGIN = 1
"""Trains beyond each floor that the walk aims for, as the final program may have to drop a few."""
MOVES = 100_000
"""In one round. It takes about 10 ms, which is as often as the clock and the limits need attention."""
WALK_SHARE = 0.75
"""Of a task's time. The final program mostly ends within the rest, and may run over, or the walk is lost."""
