"""The time-distance diagram of the present point, and the menus that say which part of it to show."""

from collections.abc import Sequence

from dash import html

from pareto_rail.figures.plans.corridors import Corridor, corridors, covering
from pareto_rail.figures.plans.diagram import diagram
from pareto_rail.figures.plans.timeline import Period, default_period
from pareto_rail.railway.network import Railway
from pareto_rail.railway.timetable import Train
from pareto_rail.report import facts
from pareto_rail.runs.presentation import timetabled
from pareto_rail.wording.places import place_label
from pareto_rail.wording.words import time_of_day
from pareto_rail_explorer.visit import Visit
from pareto_rail_explorer.widgets import Piece, graph, hint, link, menu, toolbar

_LEGIBLE = 150
"""More trains than this merge into one block, so the diagram opens on their first hours."""
_CYCLES = (1, 2, 3, 4, 6, 12)


def view(visit: Visit) -> list[Piece]:
    t, address = visit.t, visit.address
    if not (model := timetabled(visit.model)):
        return []
    railway, (base, added) = model.railway, model.trains(visit.rows)
    corridor, corridor_choice = corridor_menu(visit, railway, added or base)
    start, end = address.period or default_period(railway, base + added)
    if not (address.period or railway.cycle) and len(added) > _LEGIBLE:
        end = min(end, start + 4 * 3600)
    period = start, end
    times = [_cycles_menu(visit, railway, period)] if railway.cycle else period_menus(visit, railway, period)
    ways = {_direction(railway, train) for train in base + added}
    if address.direction in ways:
        base, added = (
            [train for train in trains if _direction(railway, train) == address.direction]
            for trains in (base, added)
        )
    figure = diagram(t, railway, base, added, corridor, period)
    advice = [
        t("Each line is a train, and a level stretch is a halt. Drag to zoom; double-click to zoom out."),
        facts.beside_today(t, visit.run, visit.choice.row),
    ]
    return [
        toolbar(corridor_choice, *times, _direction_switch(visit) if len(ways) > 1 else None),
        graph("diagram", figure, t("Time-distance diagram"), (address.run, corridor, address.period)),
        *map(hint, filter(None, advice)),
    ]


def corridor_menu(visit: Visit, railway: Railway, trains: Sequence[Train]) -> tuple[Corridor, Piece]:
    """The corridor to show, by default the one with most of these trains' running; and the menu of all."""
    lines, index = corridors(railway), visit.address.corridor
    shown = lines[index] if index is not None and index < len(lines) else covering(railway, trains)[0]
    options = [
        (_corridor_label(visit, railway, each, lines), visit.href(corridor=i), each == shown)
        for i, each in enumerate(lines)
    ]
    return shown, menu(visit.t("Corridor"), options) if len(lines) > 1 else None


def period_menus(visit: Visit, railway: Railway, period: Period | None) -> list[Piece]:
    """For the start and the end of a part of the horizon."""
    start, end = period or (railway.start, railway.end)
    step = 900 if railway.end - railway.start <= 4 * 3600 else 1800
    round_times = range(-(-railway.start // step) * step, railway.end, step)
    times = sorted({start, end, railway.start, railway.end, *round_times})
    starts = [
        (time_of_day(time), visit.href(period=(time, end)), time == start) for time in times if time < end
    ]
    ends = [
        (time_of_day(time), visit.href(period=(start, time)), time == end) for time in times if time > start
    ]
    return [menu(visit.t("From"), starts), menu(visit.t("to"), ends)]


def _direction(railway: Railway, train: Train) -> str:
    origin, second, terminus = (train.calls[place].station for place in (0, 1, -1))
    return railway.direction((origin, second if terminus == origin else terminus))


def _direction_switch(visit: Visit) -> Piece:
    t, shown = visit.t, visit.address.direction
    titles = {"": t("Both ways"), "down": t("Down"), "up": t("Up")}
    links = [link(title, visit.href(direction=way), "", way == shown) for way, title in titles.items()]
    return html.Div(links, className="switch")


def _cycles_menu(visit: Visit, railway: Railway, period: Period) -> Piece:
    shown = max(1, (period[1] - period[0]) // railway.cycle)
    options = [
        (str(n), visit.href(period=(0, n * railway.cycle)), n == shown) for n in sorted({*_CYCLES, shown})
    ]
    return menu(visit.t("Cycles shown"), options)


def _corridor_label(visit: Visit, railway: Railway, line: Corridor, lines: list[Corridor]) -> str:
    """By its ends, and by a station on the way if another corridor has the same ends."""
    ends = place_label(visit.t, railway, (line[0], line[-1]))
    twins = [other for other in lines if other != line and {other[0], other[-1]} == {line[0], line[-1]}]
    if own := [station for station in line if twins and all(station not in twin for twin in twins)]:
        return visit.t("{ends} via {station}", ends=ends, station=place_label(visit.t, railway, own[:1]))
    return ends
