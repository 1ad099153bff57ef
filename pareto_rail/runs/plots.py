"""A run's figures, by the names that `Run.plot` and the explorer give them."""

from __future__ import annotations

from collections.abc import Callable
from typing import TYPE_CHECKING, Protocol, cast

from pareto_rail.decision.choice import Choice
from pareto_rail.decision.points import DISTANCE
from pareto_rail.errors import InputError, did_you_mean
from pareto_rail.figures.fronts.indicators import indicators
from pareto_rail.figures.fronts.objectives import slices, space, staircase
from pareto_rail.figures.fronts.parallel import parallel
from pareto_rail.figures.plans.corridors import covering
from pareto_rail.figures.plans.diagram import diagram
from pareto_rail.figures.plans.network import schematic
from pareto_rail.figures.plans.plan_views import plan_view_figure
from pareto_rail.figures.plans.resources import platforms, units
from pareto_rail.figures.style import Figure
from pareto_rail.models.plan_views import Listing
from pareto_rail.models.protocol import Model, Rows, with_views
from pareto_rail.models.timetable.blockers import Blockage
from pareto_rail.railway.timetable import Train
from pareto_rail.wording.counting import Counting
from pareto_rail.wording.words import Words

if TYPE_CHECKING:
    from pareto_rail.runs.run import Run


class Timetabled(Model, Protocol):
    """A model whose plans have times."""

    def trains(self, rows: Rows) -> tuple[list[Train], list[Train]]:
        """The existing trains and the added ones."""

    def blockers(self, rows: Rows, service: str) -> Blockage | None: ...


def words_for(run: Run, language: str = "en") -> Words:
    """A language that counts trains as this run does. A damaged scenario is named where it is needed."""
    try:
        return Words(language, Counting.of(run.scenario._model.railway))
    except InputError:
        return Words(language)


def timetabled(model: Model) -> Timetabled | None:
    """The model, if its plans are timetables."""
    return cast(Timetabled, model) if model.plan_file == "timetables.csv" else None


def own_views(model: Model) -> dict[str, str]:
    """The titles of a model's own views, by the names that addresses and `Run.plot` give them."""
    own = with_views(model)
    return {title.lower().replace(" ", "-"): title for title in own.plan_views} if own else {}


def front_figure(t: Words, choice: Choice) -> Figure:
    """The view that suits the number of objectives."""
    count = len(choice.points.objectives)
    if count == 3:
        return space(t, choice, tint=DISTANCE)
    return staircase(t, choice) if count == 2 else parallel(t, choice)


def named_figure(t: Words, view: str, choice: Choice, plan: Callable[[], tuple[Model, Rows]]) -> Figure:
    """The plan is read only by the views that show it."""
    of_front: dict[str, Callable[[Words, Choice], Figure]] = {
        "front": front_figure,
        "parallel": parallel,
        "indicators": indicators,
    }
    if len(choice.points.objectives) == 3:
        of_front["slices"] = slices
    if view in of_front:
        return of_front[view](t, choice)
    model, rows = plan()
    timed = timetabled(model)
    if view == "network":
        return schematic(t, model.railway, model.loads(rows))
    if view == "timetable" and timed:
        base, added = timed.trains(rows)
        return diagram(t, model.railway, base, added, covering(model.railway, added or base)[0])
    charts = {"platforms": platforms, "units": units}
    if view in charts and timed and (chart := charts[view](t, model.railway, timed.trains(rows)[1])):
        return chart
    if (own := with_views(model)) and (title := own_views(model).get(view)):
        parts = own.plan_views[title](rows).parts
        return plan_view_figure(t, next(part for part in parts if not isinstance(part, Listing)))
    known = [*of_front, *own_views(model), "network"]
    if timed:
        known.append("timetable")
    raise InputError(f"This run has no view '{view}'. {did_you_mean(view, known)}")
