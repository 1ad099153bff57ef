"""The tabs beside the guide. Each is a function from a visit to what the tab holds."""

from collections.abc import Callable
from contextlib import suppress
from functools import partial

from dash import html

from pareto_rail.errors import InputError
from pareto_rail.runs.plots import own_views
from pareto_rail_explorer.views import front, plan, rates, resources, shortlist, what_if
from pareto_rail_explorer.visit import Visit
from pareto_rail_explorer.widgets import Piece, hint, link

View = Callable[[Visit], list[Piece]]


def offered(visit: Visit) -> dict[str, tuple[str, View]]:
    """The views that have something to show of this run, with their titles. The first is the default."""
    t, points = visit.t, visit.points
    several, listed = len(points) > 1, len(visit.shortlist)
    own, has_resources = {}, False
    with suppress(InputError):  # a damaged scenario is named by the view that needs it
        own, has_resources = own_views(visit.run.scenario._model), resources.offered(visit)
    views: list[tuple[str, str, View, object]] = [
        ("front", t("Front"), front.front, several),
        ("rates", t("Rates"), rates.rates, several),
        ("indicators", t("Indicators"), front.across, any(points.spread(m.name) for m in points.indicators)),
        ("table", t("Table"), _table_heading, several),
        ("timetable", t("Timetable"), plan.timetable, (visit.run.folder / "timetables.csv").exists()),
        *((name, t.of_model(title), partial(plan.plan_view, title), True) for name, title in own.items()),
        ("network", t("Network"), plan.network, not own),
        ("resources", t("Resources"), resources.view, has_resources),
        ("shortlist", t("Shortlist") + f" ({listed})" * bool(listed), shortlist.shortlist, True),
        ("what-if", t("What if"), what_if.what_if, True),
    ]
    return {name: (title, view) for name, title, view, wanted in views if wanted}


def present(visit: Visit) -> str:
    views, name = offered(visit), visit.address.view
    if name == "timetable" and name not in views:
        return "network"
    return name if name in views else next(iter(views))


def tabs(visit: Visit) -> Piece:
    shown = present(visit)
    links = [
        link(title, visit.href(view=n), "view-tab", n == shown) for n, (title, _) in offered(visit).items()
    ]
    return html.Nav(links)


def _table_heading(visit: Visit) -> list[Piece]:
    """The grid itself outlives redraws, so that it keeps its order and filters."""
    return [
        hint(visit.t("Click a heading to sort, type under it to filter, and click a row to go to that mix."))
    ]
