"""The exchange rates around the present point."""

from dash import html

from pareto_rail.decision.trade_offs import exchange, neighbour
from pareto_rail.front.measure import Measure
from pareto_rail.wording import story
from pareto_rail.wording.words import Words, signed
from pareto_rail_explorer.visit import Visit
from pareto_rail_explorer.widgets import Piece, dot, hint, link


def rates(visit: Visit) -> list[Piece]:
    t = visit.t
    cards = [_card(visit, gain) for gain in range(len(visit.points.objectives))]
    advice = t("The cheapest ways to improve each objective from the present point. Click one to take it.")
    return [html.H3(t("What does one more cost?")), hint(advice), *cards]


def _card(visit: Visit, gain: int) -> Piece:
    """The cheapest ways to improve the objective with the index `gain`."""
    t, points, here = visit.t, visit.points, visit.choice.row
    payers = (pay for pay in range(len(points.objectives)) if pay != gain)
    found = [*(exchange(points, here, gain, pay) for pay in payers), neighbour(points, here, gain)]
    offers = [_offer(visit, gain, row) for row in dict.fromkeys(found) if row is not None]
    title = html.H4([dot(gain), t("Better on {name}", name=t.noun(points.objectives[gain]))])
    best = hint(t("No point in this run is better on {names}.", names=t.noun(points.objectives[gain])))
    return html.Section([title, html.Div(offers or best, className="offers")], className="rate")


def _offer(visit: Visit, gain: int, row: int) -> Piece:
    t, points, here = visit.t, visit.points, visit.choice.row
    changes = points.values[row] - points.values[here]
    order = sorted((i for i, change in enumerate(changes) if change), key=lambda i: i != gain)
    terms = [_term(t, i, points.objectives[i], changes[i]) for i in order]
    broken = (
        None if visit.choice.allowed[row] else html.Small(t("Breaks a demand in force."), className="worse")
    )
    effects = [html.Small(effect) for effect in story.effects(t, points, here, row)]
    return link(
        [*terms, *effects, broken], visit.at_row(row).href, "offer", title=story.price(t, points, here, row)
    )


def _term(t: Words, index: int, objective: Measure, change: float) -> Piece:
    """One objective's change, counted as the headline counts it."""
    paired, name = objective.name in t.counting.each_way, t.noun(objective)
    said = t.how_often(name, paired) if objective.unit == "trains" else name
    return html.Span([dot(index), html.B(signed(change / 2 if paired else change)), " ", said])
