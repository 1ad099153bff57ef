"""The front, and the indicators across it."""

from dash import html

from pareto_rail.decision.points import DISTANCE, Points
from pareto_rail.figures.fronts.bars import MOST_ROWS, bars
from pareto_rail.figures.fronts.grid import grid
from pareto_rail.figures.fronts.indicators import indicators
from pareto_rail.figures.fronts.investment import investment
from pareto_rail.figures.fronts.kinds import front_figures
from pareto_rail.figures.fronts.marks import CROWDED
from pareto_rail.figures.fronts.objectives import slices, space, staircase
from pareto_rail.figures.fronts.parallel import parallel
from pareto_rail.front.measure import Measure
from pareto_rail.wording.story import told_indicators
from pareto_rail_explorer.visit import Visit
from pareto_rail_explorer.widgets import Piece, graph, hint, link, menu, toolbar


def front(visit: Visit) -> list[Piece]:
    """The front, in the kind of figure that the user chose."""
    t, choice, address = visit.t, visit.choice, visit.address
    count = len(visit.points.objectives)
    titles = {
        "investment": t("Investment"),
        "staircase": t("Staircase"),
        "bars": t("Bars"),
        "grid": t("Grid"),
        "slices": t("Slices"),
        "parallel": t("Parallel axes"),
        "space": t("3D"),
    }
    kinds, crowded = list(front_figures(visit.points)), len(visit.points) > CROWDED
    kind = address.plot if address.plot in kinds else kinds[0]
    switch = [link(titles[name], visit.href(plot=name), "", name == kind) for name in kinds]
    tools = [html.Div(switch, className="switch") if len(kinds) > 1 else None]

    tints = {DISTANCE.name: DISTANCE, **visit.points.measures}
    # In space, shading tells near from far; but beside another run, colour must tell the runs apart.
    shaded = DISTANCE.name if kind == "space" and not visit.overlays else ""
    tint = tints.get(shaded if address.tint is None else address.tint)
    held = axis_index(visit, count - 1)
    if kind == "parallel":
        figure = parallel(t, choice)
        advice = t(
            "Each line is a point of the front. Click a dot to go to the best-balanced point with that value."
        )
    elif kind == "investment":
        figure = investment(t, choice)
        advice = t("Each row is the cheapest way found to run its trains. Click one to go to it.")
        if len(visit.points) > MOST_ROWS:
            advice = t.paragraph(
                [advice, t("These are the {n} points nearest the utopia point.", n=MOST_ROWS)]
            )
    elif kind == "bars":
        figure = bars(t, choice)
        advice = t("Each row is a point, and none beats another. Click one to go to it.")
    elif kind == "grid":
        figure = grid(t, choice, held)
        advice = t("Each number is a point, which has the two values on the axes too. Click one to go to it.")
        tools.append(axis_menu(visit, t("Numbers"), held))
    elif kind == "slices":
        figure = slices(t, choice, held, tint)
        advice = t("Each line holds one objective at the value by its end. Click a point to go to it.")
        tools.append(axis_menu(visit, t("Hold"), held))
    elif kind == "space":
        figure = space(t, choice, overlays(visit), tint)
        advice = t("No point here beats another. Drag to turn; click one to go to it.")
    else:
        figure = staircase(t, choice, others=overlays(visit), tint=tint)
        advice = t("No point here beats another. Click one to go to it.")
    if kind in ("staircase", "slices", "space"):
        tools.append(_tint_menu(visit, list(tints.values()), tint))
    merged = t("Marks that would overlap are drawn as one.") if crowded else ""
    revision = address.run, kind in ("slices", "grid") and held
    return [
        toolbar(*tools),
        graph(kind, figure, t("The front"), revision),
        hint(t.paragraph([advice, merged])),
    ]


def across(visit: Visit) -> list[Piece]:
    """The indicators across the front."""
    t, against = visit.t, axis_index(visit, 0)
    figure = indicators(t, visit.choice, against)
    drawn = graph("indicators", figure, t("Indicators"), (visit.address.run, against), 500)
    level = [m for m in told_indicators(visit.points) if not visit.points.spread(m.name)]
    same = (
        hint(t("The same for every point: {names}.", names=t.series(map(t.noun, level)))) if level else None
    )
    return [toolbar(axis_menu(visit, t("Against"), against), same), drawn]


def overlays(visit: Visit) -> dict[str, Points]:
    """The compared fronts, by names that differ."""
    named: dict[str, Points] = {}
    for key, run in visit.overlays.items():
        label = visit.label(key)
        named[f"{label} ({len(named) + 1})" if label in named else label] = run._points
    return named


def axis_index(visit: Visit, default: int) -> int:
    """The objective that the user chose for an axis."""
    axis = visit.address.axis
    return axis if axis is not None and axis < len(visit.points.objectives) else default


def axis_menu(visit: Visit, label: str, chosen: int) -> Piece:
    objectives = enumerate(visit.points.objectives)
    return menu(label, [(visit.t.name(m), visit.href(axis=i), i == chosen) for i, m in objectives])


def _tint_menu(visit: Visit, tints: list[Measure], tint: Measure | None) -> Piece:
    t = visit.t
    options = [(t.name(m), visit.href(tint=m.name), m == tint) for m in tints]
    return menu(t("Shade by"), [(t("nothing"), visit.href(tint=""), tint is None), *options])
