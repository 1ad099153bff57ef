"""The guide's question for a front with options: what is the cheapest way to run so many trains?"""

from collections.abc import Mapping

from dash import html

from pareto_rail.decision.choice import Step
from pareto_rail.decision.investment import COST, at_least, has_options
from pareto_rail_explorer.address import Address
from pareto_rail_explorer.typed import read_number
from pareto_rail_explorer.visit import Visit
from pareto_rail_explorer.widgets import Piece, button, complaint, dot, field, remembered


def form(visit: Visit) -> Piece:
    """Paired trains are counted each way, as in the headline."""
    t, points, choice = visit.t, visit.points, visit.choice
    if not has_options(points) or len(points) == 1 or choice.dead_end:
        return None
    memory = remembered([visit.address.run, choice.mix])
    boxes = [
        field(
            [dot(i), t.name(objective), html.Br(), html.Small(t.spoken_unit(objective))],
            {"wanted": i},
            f"{choice.mix[i] / t.counting.ways(objective.name):.10g}",
            **memory,
        )
        for i, objective in enumerate(points.objectives)
        if objective.name != COST
    ]
    parts = [
        html.Summary(t("What is the cheapest way to run…?")),
        html.Div(boxes, className="fields"),
        complaint("cheapest"),
        button(t("Find the cheapest"), "cheapest", style="button"),
    ]
    return html.Details(parts, id="cheapest", open=choice.step.cheapest)


def asked(visit: Visit, boxes: Mapping[int, str]) -> Address:
    """A new question, so it replaces all demands in force. A blank box asks for nothing."""
    t, points, values = visit.t, visit.points, []
    for i, objective in enumerate(points.objectives):
        if objective.name != COST:
            value = read_number(t, t.name(objective), boxes.get(i, ""))
            anything = 0 if objective.sign > 0 else points.values[:, i].max()
            values.append(float(anything if value is None else value * t.counting.ways(objective.name)))
    step = Step(limits=at_least(points, values), withdraw=visit.choice.demands, cheapest=True)
    return visit.address.after(step)
