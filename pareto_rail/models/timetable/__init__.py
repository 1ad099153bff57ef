"""The timetable model: how many trains fit, each with times that keep the operating rules."""

from pareto_rail.models.timetable.model import TimetableModel, horizon_model
from pareto_rail.models.timetable.plans import TimetablePlans
from pareto_rail.scenario.document import Document
from pareto_rail.scenario.railway.reading import read_railway

__all__ = ["TimetableModel", "read"]


def read(document: Document) -> TimetablePlans:
    return horizon_model(document, read_railway(document, timed=True))
