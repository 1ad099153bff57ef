"""What a point builds, how it compares with doing nothing, and what each option is good for."""

from collections.abc import Iterable, Sequence

from pareto_rail.decision import investment
from pareto_rail.decision.investment import COST
from pareto_rail.decision.points import Points
from pareto_rail.report.facts import ReportTable, side_by_side
from pareto_rail.runs.run import Run
from pareto_rail.scenario.railway.options import Option
from pareto_rail.wording import story
from pareto_rail.wording.words import Words, number


def builds(t: Words, points: Points, row: int) -> str:
    """What a point builds, as a sentence. Empty for a run without options."""
    if not investment.has_options(points):
        return ""
    if not (options := investment.built(points, row)):
        return t("Nothing is built.")
    return t("To be built: {options}.", options=_names(t, options))


def against_nothing(t: Words, run: Run, row: int) -> str:
    """What could run with nothing spent. Empty for a point that costs nothing."""
    points = run._points
    if not investment.has_options(points) or not points.value(row, COST):
        return ""
    if (free := investment.doing_nothing(points, row)) is not None:
        return t("With nothing spent, the nearest plan has {mix}.", mix=_runs(t, points, free))
    if run.complete and run.info["command"] != "solve":
        return t("With nothing spent, no plan meets the scenario's minimums.")
    return ""


def beside_nothing(t: Words, run: Run, row: int) -> ReportTable | None:
    """The point beside the nearest one that costs nothing, if those are two."""
    points = run._points
    if not investment.has_options(points) or (free := investment.doing_nothing(points, row)) in (None, row):
        return None
    table = side_by_side(t, run, [free or 0, row])
    table.header[1] = t("Doing nothing (point {n})", n=points.numbers[free])
    return table


def effects(t: Words, run: Run) -> ReportTable:
    """A row for each option: the points that build it alone, and those that need it with others."""
    points, variants = run._points, run.scenario._variants
    lines = []
    for option in variants.options if variants else ():
        alone, together = investment.effect(points, option.id, option.needs)
        lines.append(
            [
                t.heading(option.id),
                number(option.cost),
                _verdict(t, run, option, bool(alone), bool(together)),
                _listed(t, [_runs(t, points, row) for row in alone]),
                _listed(t, [_with_others(t, points, row, option) for row in together], 1),
            ]
        )
    header = [t("Option"), t("Cost"), t("Worth building?"), t("Alone it buys"), t("With others it buys")]
    return ReportTable(header, lines, range(1, 2), frozenset((line, 0) for line in range(len(lines))))


def gains_alone(t: Words, alone: Run | None) -> str:
    """What an option adds to doing nothing, from a run in which it is the only choice."""
    rows = [row for row in range(len(alone.front)) if investment.built(alone._points, row)] if alone else []
    if alone and rows:
        return t(
            "Beside doing nothing it allows: {mixes}",
            mixes=_listed(t, [_runs(t, alone._points, r) for r in rows]),
        )
    if alone is None or alone.complete:
        return t("Beside doing nothing it allows nothing more. That is proved.")
    return t("Beside doing nothing, no gain was found in the time.")


def caveat(t: Words, run: Run) -> str:
    """What the table of effects means."""
    meaning = t(
        "An option buys a timetable if it is part of the cheapest way to run it. "
        "What another choice gives at no greater cost is not listed."
    )
    return meaning if run.complete else t.paragraph([meaning, t("This front may lack some points.")])


def _verdict(t: Words, run: Run, option: Option, alone: bool, together: bool) -> str:
    needs = _names(t, sorted(option.needs - {option.id}))
    if alone:
        return t("Yes, with what it needs: {options}", options=needs) if needs else t("Yes, even alone")
    if together:
        return t("Only with others")
    if run.complete:
        return t("Never: the same can be had without it, at no greater cost")
    return t("Not in any point found so far")


def _names(t: Words, options: Iterable[str]) -> str:
    return t.series(map(t.heading, options))


def _runs(t: Words, points: Points, row: int) -> str:
    return story.mix(t, points, points.mix(row), with_cost=False)


def _with_others(t: Words, points: Points, row: int, option: Option) -> str:
    others = _names(t, (each for each in investment.built(points, row) if each != option.id))
    blanks = {"mix": _runs(t, points, row), "options": others, "cost": number(points.value(row, COST))}
    return t("{mix} (with {options}, {cost} in all)", **blanks)


def _listed(t: Words, mixes: Sequence[str], most: int = 3) -> str:
    more = [t("and {n} more", n=len(mixes) - most)] if mixes[most:] else []
    return t("; ").join([*mixes[:most], *more]) or "–"
