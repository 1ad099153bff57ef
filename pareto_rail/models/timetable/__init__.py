"""The timetable model: how many trains fit, each with times that keep the operating rules."""

from pareto_rail.models.timetable.model import TimetableModel, read

__all__ = ["TimetableModel", "read"]
