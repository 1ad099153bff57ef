"""The report's first page, for one who reads no further: the recommendation, its price and how sure it is."""

from typing import NamedTuple

from pareto_rail.decision.choice import Choice
from pareto_rail.decision.trade_offs import neighbour
from pareto_rail.figures.style import colour
from pareto_rail.report import delays, directions, facts, occupancy, options
from pareto_rail.runs.presentation import analysed
from pareto_rail.runs.run import Run
from pareto_rail.wording import story
from pareto_rail.wording.occupancy import judged
from pareto_rail.wording.places import line_section_label
from pareto_rail.wording.words import Words, number


class Tile(NamedTuple):
    """One objective of the recommended point, in large type."""

    value: str
    name: str
    unit: str
    best: str
    colour: str


def tiles(t: Words, run: Run, choice: Choice) -> list[Tile]:
    """Counted as the headline counts them, each beside the best that any point has."""
    points, splits, found = choice.points, directions.splits(run, choice.point), []
    for i, objective in enumerate(points.objectives):
        ways, unit = t.counting.ways(objective.name), t.spoken_unit(objective)
        if ways == 1 and choice.mix[i] and objective.name in splits:
            unit = splits[objective.name].said(t)
        value, best = number(choice.mix[i] / ways), number(points.utopia[i] / ways)
        beside = t("best found: {n}", n=best) if len(points) > 1 else ""
        found.append(Tile(value, t.name(objective), unit, beside, colour(i)))
    return found


def recommendation(t: Words, run: Run, choice: Choice) -> list[str]:
    """What the trains come to in all, and why this point."""
    points, railway = choice.points, run._model_of(choice.point).railway
    in_all = directions.in_all(t, run, directions.splits(run, choice.point))
    if len(points) == 1:
        why = ""
    elif choice.previous is None:
        why = t("Of {n} plans, this one comes nearest to the best of everything at once.", n=len(points))
    elif choice.demands:
        demands = t.series(story.demand(t, points, demand) for demand in choice.demands)
        why = t("It was chosen from {n} plans to keep {demands}.", n=len(points), demands=demands)
    else:
        why = t("It was chosen from {n} plans.", n=len(points))
    sentences = [
        options.builds(t, points, choice.row),
        t.paragraph([in_all, facts.existing_trains(t, railway)]),
        facts.beside_today(t, run, choice.row),
        options.against_nothing(t, run, choice.row),
        why,
    ]
    return list(filter(None, sentences))


def price(t: Words, run: Run, choice: Choice) -> list[str]:
    """What the nearest alternatives would trade, how full the line becomes, and how late its trains."""
    points, here = choice.points, choice.row
    nearby = (neighbour(points, here, gain) for gain in range(len(points.objectives)))
    sentences = [
        t(
            "Instead, you could have {trade} (point {n}).",
            n=points.numbers[row],
            trade=story.trade(t, points, here, row),
        )
        for row in dict.fromkeys(nearby)
        if row is not None
    ]
    if model := analysed(run._model_of(choice.point)):
        for fullest in model.occupancies(run._rows(choice.point))[:1]:
            place = line_section_label(t, model.railway, fullest)
            sentences.append(
                t("The occupancy of {place} is {judged}.", place=place, judged=judged(t, fullest))
            )
        base, added = model.trains(run._rows(choice.point))
        sentences.append(occupancy.peak(t, model.railway, base + added, None))
        if delays.is_simulated(run):
            sentences.append(delays.punctuality(t, run, choice.point))
    return list(filter(None, sentences))


def certainty(t: Words, run: Run, choice: Choice) -> list[str]:
    """What may be claimed of this point, and of the choice that it came from."""
    points = choice.points
    gap = float(points.table["gap"].iloc[choice.row])
    claims = [t("A separate check found that this plan keeps every rule of the scenario.")]
    if points.proven[choice.row]:
        claims.append(t("It is proved that no plan is better on one count without being worse on another."))
    elif 0 < gap < float("inf"):
        claims.append(
            t(
                "A plan may exist that is no worse on any count, and up to {gap}% better in all.",
                gap=story.gap_percent(gap),
            )
        )
    else:
        claims.append(t("A better plan may exist."))
    if len(points) > 1:
        whole = t("It is proved that no alternative worth having was missed.")
        claims.append(whole if run.complete else t("Alternatives worth having may have been missed."))
    return claims
