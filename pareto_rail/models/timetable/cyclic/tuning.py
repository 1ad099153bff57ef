"""The constants that steer and limit the solvers of repeating timetables. None changes what is proved."""

LARGEST_MODEL = 400_000
"""Constraints in one event model. Beyond this, stating the model takes longer than a solver is given."""

MOST_PARTS = 16
"""Independent groups of services that are searched apart. Each costs the search some bookkeeping."""
