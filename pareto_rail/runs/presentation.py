"""What the figures, reports and pages of a run need to know of its model, and the words that they use."""

from __future__ import annotations

from typing import TYPE_CHECKING, Protocol, cast

from pareto_rail.errors import InputError
from pareto_rail.models.protocol import Model, Rows, with_views
from pareto_rail.railway.analysis.blockers import Blocker
from pareto_rail.railway.analysis.delays import Simulation
from pareto_rail.railway.analysis.occupancy import Occupancy
from pareto_rail.railway.network import Railway
from pareto_rail.railway.timetable import Train
from pareto_rail.wording.counting import Counting
from pareto_rail.wording.places import route_labels
from pareto_rail.wording.words import Words

if TYPE_CHECKING:
    from pareto_rail.runs.run import Run


class Timetabled(Model, Protocol):
    """A model whose plans have times."""

    def trains(self, rows: Rows) -> tuple[list[Train], list[Train]]:
        """The existing trains and the added ones."""


class Analysed(Timetabled, Protocol):
    """The timetable model, whose plans can also be compressed, delayed and tried with one more train."""

    def occupancies(self, rows: Rows) -> list[Occupancy]: ...

    def railway_of(self, rows: Rows) -> Railway:
        """With the existing trains as they run in the plan."""

    def simulation(self, rows: Rows) -> Simulation: ...

    def today(self) -> dict[str, float | None]:
        """The indicators of the existing trains by themselves."""

    def why_no_more(self, rows: Rows, service: str) -> Blocker: ...


def words_for(run: Run, language: str = "en") -> Words:
    """A language that counts trains as this run does. A damaged scenario is named where it is needed."""
    try:
        model = run.scenario._model
    except InputError:
        return Words(language)
    labels = route_labels(model.railway) | run.scenario._document.labels
    return Words(language, Counting.of(model.railway), with_views(model) is not None, labels)


def timetabled(model: Model) -> Timetabled | None:
    """The model, if its plans are timetables."""
    return cast(Timetabled, model) if model.plan_file == "timetables.csv" else None


def analysed(model: Model) -> Analysed | None:
    """The model, unless it has no timetables, or has rules and views of its own."""
    return cast(Analysed, model) if timetabled(model) and not with_views(model) else None


def own_views(model: Model) -> dict[str, str]:
    """The titles of a model's own views, by the names that addresses and `Run.plot` give them."""
    own = with_views(model)
    return {title.lower().replace(" ", "-"): title for title in own.plan_views} if own else {}
