"""The operating rules, checked on clock times. No solver imports this package, and it imports no solver."""

from pareto_rail.railway.checker.timetables import base_conflicts, check_timetable

__all__ = ["base_conflicts", "check_timetable"]
