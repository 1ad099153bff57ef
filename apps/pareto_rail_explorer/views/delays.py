"""What one late train does to the present point's timetable, and how it copes with random delays."""

from collections.abc import Sequence

from dash import html

from pareto_rail.decision.choice import Step, replay
from pareto_rail.figures.plans.delays import incident_diagram
from pareto_rail.figures.plans.diagram import height_for
from pareto_rail.railway.analysis.delays import by_cause
from pareto_rail.railway.timetable import Train
from pareto_rail.report import delays
from pareto_rail.runs.presentation import Analysed, analysed
from pareto_rail.wording import story
from pareto_rail.wording.words import time_of_day
from pareto_rail_explorer.views.timetable import corridor_menu
from pareto_rail_explorer.visit import Visit
from pareto_rail_explorer.widgets import Piece, graph, hint, link, menu, table, toolbar

_MINUTES = (1, 2, 3, 4, 5, 6, 8, 10, 12, 15, 20, 25, 30, 45, 60, 90, 120)


def view(visit: Visit) -> list[Piece]:
    t, model = visit.t, analysed(visit.model)
    if not model or not any(model.trains(visit.rows)):
        return [hint(t("No train runs in this period."))]
    if not delays.is_simulated(visit.run):
        more = t(
            "To simulate random delays at every point, give the scenario `delays`, or set them under What if."
        )
        return [*_one_late_train(visit, model), hint(t.paragraph([delays.caveat(t), more]))]
    summary = html.P(delays.summary(t, visit.run, visit.choice.point), id="punctuality")
    top = html.Div([summary, hint(delays.caveat(t))])
    return [top, _better_punctuality(visit), *_one_late_train(visit, model), *_spreaders(visit, model)]


def _better_punctuality(visit: Visit) -> Piece:
    """The guide's step to better punctuality, with its price told beforehand."""
    t, address = visit.t, visit.address.after(Step(improve=("punctuality",)))
    better = replay(visit.points, address.steps)[address.at]
    if better.dead_end:
        buffer = link(t("Try a larger buffer"), visit.href(view="what-if"))
        return html.Div([buffer, hint(story.clash(t, visit.points, better.dead_end))], className="offer-line")
    price = story.price_in_trains(t, visit.points, visit.choice.row, better.row, "punctuality")
    return html.Div([link(t("Improve punctuality"), address.href), hint(price)], className="offer-line")


def _one_late_train(visit: Visit, model: Analysed) -> list[Piece]:
    t, railway, late_by = visit.t, model.railway, visit.address.late_by
    base, added = model.trains(visit.rows)
    # An imported day has far more trains than the horizon shows.
    running = [train for train in base if train.arrival > railway.start and train.departure < railway.end]
    trains = sorted([*running, *added] or base, key=lambda train: train.departure)
    late = _late_train(visit, trains, added)
    incident = delays.simulation(visit.run, visit.choice.point).incident(late.id, late_by)

    names = [
        (f"{time_of_day(each.departure)} {t.numbered(each.id)}", visit.href(late_train=each.id), each is late)
        for each in trains
    ]
    amounts = [(t("{n} min", n=n), visit.href(late_by=n), n == late_by) for n in sorted({*_MINUTES, late_by})]
    corridor, corridors = corridor_menu(visit, railway, [late])
    figure = incident_diagram(t, railway, base, added, corridor, incident)
    revision = visit.address.run, visit.choice.point, corridor, late.id, late_by
    return [
        toolbar(menu(html.H3(t("Delay one train")), names), menu(t("by"), amounts), corridors),
        html.P(delays.incident_summary(t, railway, incident), id="incident"),
        graph("incident", figure, t("Time-distance diagram"), revision, height_for(railway, corridor, 400)),
        table(delays.incident_table(t, railway, incident)) if incident.knock_ons else None,
    ]


def _late_train(visit: Visit, trains: Sequence[Train], added: Sequence[Train]) -> Train:
    """The one that the user chose, if this plan has it; or else the one that spreads most delay."""
    wanted = [visit.address.late_train]
    if delays.is_simulated(visit.run):
        wanted += [name for name, _ in by_cause(delays.knock_ons(visit.run, visit.choice.point))]
    by_id = {train.id: train for train in trains}
    first = min(added or trains, key=lambda train: train.departure)
    return next((by_id[name] for name in wanted if name in by_id), first)


def _spreaders(visit: Visit, model: Analysed) -> list[Piece]:
    t, run, point = visit.t, visit.run, visit.choice.point
    title = t("What spreads the random delays")
    if not (figure := delays.chart(t, run, point)):
        return [html.H3(title), hint(t("No train holds up another."))]
    height = figure["layout"].pop("height")
    return [
        html.H3(title, className="apart"),
        graph("spreaders", figure, title, (visit.address.run, point), height),
        table(delays.who_delays_whom(t, model.railway, delays.knock_ons(run, point))),
    ]
