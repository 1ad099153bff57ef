"""The tabs beside the guide. Each is a function from a visit to what the tab holds."""

from collections.abc import Callable
from contextlib import suppress
from functools import partial
from typing import NamedTuple

from dash import html

from pareto_rail.decision.investment import has_options
from pareto_rail.errors import InputError
from pareto_rail.runs.presentation import own_views
from pareto_rail.wording.story import told_indicators
from pareto_rail_explorer.views import (
    delays,
    front,
    network,
    options,
    plan_views,
    rates,
    resources,
    shortlist,
    timetable,
    what_if,
)
from pareto_rail_explorer.visit import Visit
from pareto_rail_explorer.widgets import Piece, hint, link

View = Callable[[Visit], list[Piece]]


class Tab(NamedTuple):
    """One view, and whether it has anything to show of a run."""

    title: str
    draw: View
    applies: bool = True


def offered(visit: Visit) -> dict[str, Tab]:
    """The views that have something to show of this run, by name. The first is the default."""
    t, points = visit.t, visit.points
    several, listed = len(points) > 1, len(visit.shortlist)
    varying = any(points.spread(indicator.name) for indicator in told_indicators(points))
    timed = (visit.run.folder / "timetables.csv").exists()
    own, has_resources = {}, False
    with suppress(InputError):  # a damaged scenario is named by the view that needs it
        own, has_resources = own_views(visit.run.scenario._model), resources.offered(visit)
    every = {
        "front": Tab(t("Front"), front.front, several),
        "options": Tab(t("Options"), options.view, several and has_options(points)),
        "rates": Tab(t("Rates"), rates.rates, several),
        "indicators": Tab(t("Indicators"), front.across, varying),
        "table": Tab(t("Table"), _table_heading, several),
        "timetable": Tab(t("Timetable"), timetable.view, timed),
        **{name: Tab(t.of_model(title), partial(plan_views.view, title)) for name, title in own.items()},
        "network": Tab(t("Network"), network.view, not own),
        "delays": Tab(t("Delays"), delays.view, timed and not own),
        "resources": Tab(t("Resources"), resources.view, has_resources),
        "shortlist": Tab(f"{t('Shortlist')} ({listed})" if listed else t("Shortlist"), shortlist.shortlist),
        "what-if": Tab(t("What if"), what_if.what_if),
    }
    return {name: tab for name, tab in every.items() if tab.applies}


def present(visit: Visit) -> str:
    """The name of the view to show: the one asked for, if the run has it."""
    views, name = offered(visit), visit.address.view
    if name == "timetable" and name not in views:
        return "network"
    return name if name in views else next(iter(views))


def tabs(visit: Visit) -> Piece:
    shown = present(visit)
    links = [
        link(tab.title, visit.href(view=name), "view-tab", name == shown)
        for name, tab in offered(visit).items()
    ]
    return html.Nav(links)


def _table_heading(visit: Visit) -> list[Piece]:
    """The grid itself outlives redraws, so that it keeps its order and filters."""
    return [
        hint(
            visit.t("Click a heading to sort, type under it to filter, and click a row to go to that point.")
        )
    ]
