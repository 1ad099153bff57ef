"""The timetable model: how many trains fit, each with times that keep the operating rules."""

from pareto_rail.models.timetable.model import TimetableModel, horizon_model
from pareto_rail.models.timetable.plans import TimetablePlans
from pareto_rail.scenario.document import Document
from pareto_rail.scenario.railway.reading import read_railway

__all__ = ["TimetableModel", "read"]


def read(document: Document) -> TimetablePlans:
    """The model of a cycle or of a horizon, whichever the scenario has."""
    railway = read_railway(document, timed=True)
    if not railway.cycle:
        return horizon_model(document, railway)
    # It is imported late, so that other scenarios start sooner.
    from pareto_rail.models.timetable.cyclic.model import cyclic_model

    return cyclic_model(document, railway)
