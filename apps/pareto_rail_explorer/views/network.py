"""How full the present point leaves the railway, and why no more fits."""

from collections.abc import Sequence

from dash import html

from pareto_rail.figures.plans.compressed import compressed
from pareto_rail.figures.plans.diagram import height_for
from pareto_rail.figures.plans.network import occupancy_schematic, schematic
from pareto_rail.figures.style import Figure
from pareto_rail.railway.analysis.occupancy import Occupancy, occupancies
from pareto_rail.railway.network import Railway
from pareto_rail.railway.works import Works
from pareto_rail.report import capacity, occupancy
from pareto_rail.report.facts import ReportTable
from pareto_rail.runs.presentation import Analysed, analysed
from pareto_rail.wording.occupancy import share
from pareto_rail.wording.places import line_section_label
from pareto_rail_explorer.views.resources import scheduling
from pareto_rail_explorer.views.timetable import period_menus
from pareto_rail_explorer.visit import Visit
from pareto_rail_explorer.widgets import Piece, graph, hint, link, menu, table, toolbar

_LISTED = 12
_OFFERED = 60
"""Line sections in the menu of the compressed diagram."""


def view(visit: Visit) -> list[Piece]:
    """A timetable's reasons take longer to find than its occupancy, so they wait until they are asked for."""
    t, reasons = visit.t, visit.address.reasons
    if not (timed := analysed(visit.model)):
        return _of_flow(visit)
    parts = [
        link(t("Occupancy"), visit.href(reasons=False), "", not reasons),
        link(t("Why no more fits"), visit.href(reasons=True), "", reasons),
    ]
    switch = html.Div(parts, className="switch")
    if reasons:
        found = table(capacity.reasons(t, timed, visit.rows))
        return [toolbar(switch), html.Div(found, id="blockers"), hint(capacity.caveat(t))]
    return _of_timetable(visit, timed, switch)


def _of_timetable(visit: Visit, model: Analysed, switch: Piece) -> list[Piece]:
    t, railway, period = visit.t, model.railway, visit.address.period
    base, added = model.trains(visit.rows)
    found = occupancies(railway, base + added, period)
    hours = [] if railway.cycle else period_menus(visit, railway, period)
    listed = occupancy.line_sections(t, railway, found[:_LISTED])
    works = visit.run._works_of(visit.choice.point)
    drawn = occupancy_schematic(t, railway, found, works)
    whole = [_beside(visit, drawn, listed, len(found), occupancy.method(t, railway, period))]
    fullest = _compressed(visit, railway, found)
    return [
        toolbar(switch, *hours),
        html.P(occupancy.verdict(t, railway, found), id="bottleneck"),
        html.P(occupancy.peak(t, railway, base + added, period)),
        # The schematic leads where it shows what the point builds.
        *(fullest + whole if works == Works() else whole + fullest),
    ]


def _of_flow(visit: Visit) -> list[Piece]:
    t, model = visit.t, visit.model
    railway, loads = model.railway, model.loads(visit.rows)
    listed = occupancy.utilisation(t, railway, loads[:_LISTED])
    method = t("Utilisation is the share of the stated capacity in use.")
    return [
        html.H3(t("Why no more fits")),
        html.P(occupancy.bottleneck(t, railway, loads), id="bottleneck"),
        scheduling(visit),
        _beside(
            visit,
            schematic(t, railway, loads, visit.run._works_of(visit.choice.point)),
            listed,
            len(loads),
            method,
        ),
    ]


def _compressed(visit: Visit, railway: Railway, found: Sequence[Occupancy]) -> list[Piece]:
    """The line section that the user chose, if this plan has it, or else the fullest."""
    if not found:
        return []
    t, address = visit.t, visit.address
    shown = next((each for each in found if tuple(each.links[0]) == address.line_section), found[0])
    options = [
        (
            f"{share(each)} {line_section_label(t, railway, each)}",
            visit.href(line_section=tuple(each.links[0])),
            each is shown,
        )
        for each in found[:_OFFERED]
    ]
    title, revision = t("Compressed diagram"), (address.run, visit.choice.point, shown.links, shown.period)
    height = height_for(railway, shown.stations, 270) + 30
    return [
        toolbar(menu(title, options)),
        graph("compressed", compressed(t, railway, shown), title, revision, height),
    ]


def _beside(visit: Visit, drawn: Figure, listed: ReportTable, count: int, method: str) -> Piece:
    """The schematic, and beside it the table of the fullest of `count` places."""
    t, unlisted = visit.t, count - len(listed.rows)
    rest = t("Places not listed, none of them busier: {n}.", n=unlisted) if unlisted else ""
    facts = html.Div([table(listed), hint(t.paragraph([method, rest]))])
    return html.Div([graph("network", drawn, t("Network")), facts], className="beside apart")
