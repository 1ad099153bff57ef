"""The constants that steer and limit the solvers of repeating timetables. None changes what is proved."""

LARGEST_MODEL = 400_000
"""Constraints in one event model. Beyond this, stating the model takes longer than a solver is given."""

MOST_PARTS = 16
"""Independent groups of services that are searched apart. Each costs the search some bookkeeping."""

MOST_TRANSITIONS = 300
"""Variables for "this service follows that one" in the aggregate relaxation, which must solve in a moment."""

STRETCH_REACHES, MOST_STRETCHES = (0, 3), 4
"""Sections beyond a block's ends. Several bare blocks refute in milliseconds. One longer stretch also sees
the limits on waiting beside it, and much longer ones are as hard as the whole line."""

CACHED_JOURNEYS = 20_000
"""Sets of dwells whose times are kept. Evolution makes new ones without end, and memory must not grow so."""

# Growing stretches

LONG_LINE = 12
"""Sections on a route. On shorter lines a few stages would each be nearly as hard as the whole."""
GROWTHS, OVERLAPS = (3, 4, 5), (3, 4, 5)
"""Sections that a stage adds at each end, and those of the stage before that stay free. A stage is quick with
about eight free sections. Attempts draw their own, as a failed one would otherwise fail again."""
FIRST_BOTTLENECK_SHARE = 0.6
"""Of attempts that start at the most loaded block. What is fixed first should be the hardest to fit."""

# Path insertion

CONSTRUCTION_TRIES, MOST_EFFORT = 8, 8
"""Timetables in the first construction, and how many later ones each get so many more. Solvers must wait."""
AIM_CONCENTRATION = 0.7
"""Of the Dirichlet distribution of random aims. Below 1 it favours the edges of the front, which are many."""
LOYALTIES = (0.0, 0.8, 1.0)
"""Chances that the next train is of the last one's service. Flights pack well, but so do some mixtures."""
IMPATIENT_SHARE = 0.7
"""Of insertions, which first try a path without waiting."""
SCATTERED_SHARE = 0.2
"""Of insertions, which go to the edge of any free span and not behind a like train. It varies the order."""
INSERTION_TRIES = 4
"""Departures tried for one train. Only a lack of tracks, or its own repetitions, can make one fail."""
CROSSOVER_SHARE, SERVICE_REMOVAL_SHARE, MOST_REMOVED_SHARE = 0.3, 0.3, 0.6
"""Of children: those that take trains from the father, and those that lose a whole service. The others lose
up to this share of the cycle. Most changes stay small, so that a dense timetable survives them."""
REPAIR_SHARE = 0.7
"""Of children with a broken pair or round, which gain trains to mend it. The others drop those services."""

# Spreading

POLISH_SECONDS, POLISH_SECONDS_PER_CONSTRAINT = 0.15, 0.001
"""The most for one plan. A small plan is at its best by then, and more would only go into proving so."""
STATING_SECONDS_PER_CONSTRAINT = 1e-4
"""To state a model and presolve it. A model that would take all its time for that is left out."""
SPREADING_SHARE, STAGE_SHARE = 0.25, 0.5
"""Of a plan's time for the heuristics, and of what is then left for each stage of the solver but the last."""
LEAST_EVEN_TRIES, MOST_EVEN_TRIES = 2, 12
"""Even timetables laid for one plan. The least are few, as each point gets them even when time is up."""
MOST_DESCENT_ROUNDS = 6
"""Moves that change nothing measured are taken too, as they share out spare time. They may never end."""
REROUTING_TRIES = 12
"""Departures, evenly chosen, whose waiting is compared when a train is laid again."""
