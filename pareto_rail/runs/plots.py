"""A run's figures, by the names that `Run.plot` and the explorer give them."""

from __future__ import annotations

from collections.abc import Callable
from functools import partial

from pareto_rail.decision.choice import Choice
from pareto_rail.errors import InputError, did_you_mean
from pareto_rail.figures.fronts.indicators import indicators
from pareto_rail.figures.fronts.kinds import FrontFigure, front_figures
from pareto_rail.figures.plans.compressed import compressed
from pareto_rail.figures.plans.corridors import covering
from pareto_rail.figures.plans.delays import spreaders
from pareto_rail.figures.plans.diagram import diagram
from pareto_rail.figures.plans.network import occupancy_schematic, schematic
from pareto_rail.figures.plans.plan_views import plan_view_figure
from pareto_rail.figures.plans.resources import platforms, units
from pareto_rail.figures.style import Figure
from pareto_rail.models.plan_views import Listing, PlanView
from pareto_rail.models.protocol import Model, Rows, with_views
from pareto_rail.railway.works import Works
from pareto_rail.runs.presentation import Analysed, Timetabled, analysed, own_views, timetabled
from pareto_rail.wording.words import Words


def named_figure(
    t: Words, view: str, choice: Choice, plan: Callable[[], tuple[Model, Rows, Works]]
) -> Figure:
    """The plan is read only by the views that show it."""
    kinds = front_figures(choice.points)
    of_front: dict[str, FrontFigure] = {
        "front": next(iter(kinds.values())),
        **kinds,
        "indicators": indicators,
    }
    if view in of_front:
        return of_front[view](t, choice)
    model, rows, works = plan()
    of_plan: dict[str, Callable[[], Figure | None]] = {
        "network": lambda: schematic(t, model.railway, model.loads(rows), works)
    }
    if timed := timetabled(model):
        of_plan["timetable"] = partial(_diagram, t, timed, rows)
    if full := analysed(model):
        of_plan |= _analyses(t, full, rows, works)
    if own := with_views(model):
        for name, title in own_views(model).items():
            of_plan[name] = partial(_first_chart, t, own.plan_views[title], rows)
    if view not in of_plan:
        raise InputError(f"This run has no view '{view}'. {did_you_mean(view, [*of_front, *of_plan])}")
    if (figure := of_plan[view]()) is None:
        raise InputError(f"Point {choice.point} has nothing to show in the view '{view}'.")
    return figure


def _diagram(t: Words, model: Timetabled, rows: Rows) -> Figure:
    base, added = model.trains(rows)
    return diagram(t, model.railway, base, added, covering(model.railway, added or base)[0])


def _analyses(t: Words, model: Analysed, rows: Rows, works: Works) -> dict[str, Callable[[], Figure | None]]:
    railway, (base, added) = model.railway, model.trains(rows)

    def fullest() -> Figure | None:
        found = model.occupancies(rows)
        return compressed(t, railway, found[0]) if found else None

    def delays() -> Figure | None:
        found = model.simulation(rows).knock_ons()
        return spreaders(t, railway, base + added, found) if found else None

    figures: dict[str, Callable[[], Figure | None]] = {
        "network": lambda: occupancy_schematic(t, railway, model.occupancies(rows), works),
        "compressed": fullest,
    }
    if railway.delays:
        figures["delays"] = delays
    if any(station.platforms for station in railway.stations.values()):
        figures["platforms"] = partial(platforms, t, railway, added)
    if railway.fleet:
        figures["units"] = partial(units, t, railway, added)
    return figures


def _first_chart(t: Words, show: Callable[[Rows], PlanView], rows: Rows) -> Figure:
    return plan_view_figure(t, next(part for part in show(rows).parts if not isinstance(part, Listing)))
