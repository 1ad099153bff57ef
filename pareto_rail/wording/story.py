"""A choice in plain words: where it stands, what each step cost, and what blocks it."""

import math
from collections.abc import Callable, Sequence
from dataclasses import replace

from pareto_rail.decision.choice import Choice, Step
from pareto_rail.decision.investment import COST
from pareto_rail.decision.limits import DeadEnd, Limit, Relaxation
from pareto_rail.decision.points import Mix, Points
from pareto_rail.front.measure import Measure
from pareto_rail.wording.counting import Counting
from pareto_rail.wording.words import Words, number

_SIDE_EFFECTS = 2
"""How many indicators a price mentions unasked."""
_OF_DELAYS = ("punctuality", "mean_delay", "knock_on_delay")
_UNTOLD = ("trains", "trains_down", "trains_up")
"""A price has said these already, by category."""
_NAMED_BY_UNIT = ("trains", "fleet")
"""`26 trains and 8 trainsets` needs no further names."""


def mix(t: Words, points: Points, values: Mix, with_cost: bool = True) -> str:
    """The objectives' values at one point, as a phrase. The buffer and the cost of options come last."""
    pairs = dict(zip(points.objectives, values, strict=True))
    last = {m.name: pairs.pop(m) for m in list(pairs) if (m.name, m.unit) in ((COST, ""), ("buffer", "min"))}
    phrase = _objectives(t, list(pairs.items()))
    if (buffer := last.get("buffer")) is not None:
        with_buffer = t("{mix}, with {n} min of buffer", mix=phrase, n=number(buffer))
        phrase = with_buffer if buffer else t("{mix}, with no buffer", mix=phrase)
    if with_cost and (cost := last.get(COST)) is not None:
        phrase = (
            t("{mix}, at a cost of {n}", mix=phrase, n=number(cost))
            if cost
            else t("{mix}, at no cost", mix=phrase)
        )
    return phrase


def _objectives(t: Words, pairs: Sequence[tuple[Measure, float]]) -> str:
    counted, rest = [(m, v) for m, v in pairs if _counts(m)], [(m, v) for m, v in pairs if not _counts(m)]
    others = [
        _amount(t, m, v)
        if m.name in _NAMED_BY_UNIT and m.unit and not t.own(m.name)
        else t("{name} {amount}", name=t.noun(m) if counted or n else t.name(m), amount=_amount(t, m, v))
        for n, (m, v) in enumerate(rest)
    ]
    if t.counting != Counting():
        # No one says "0 expresses an hour", unless nothing runs at all.
        counted = [(measure, value) for measure, value in counted if value] or counted
        trains = _as_spoken(
            t, counted, lambda name, n: t("{n} {name}", n=number(n), name=t.trains_of(name, n))
        )
        return t.series([*trains, *others])
    counts = [t("{n} {name}", n=number(v), name=t.noun(m)) for m, v in counted]
    return t.series([*counts, *others]) if others else t("{counts} trains", counts=t.series(counts))


def told_indicators(points: Points) -> list[Measure]:
    """Where a run has occupancy, that takes the place of the use of the busiest section alone."""
    replaced = "bottleneck_utilisation" if "occupancy" in points.measures else None
    return [measure for measure in points.indicators if measure.name != replaced]


def opening(t: Words, points: Points) -> str:
    """Why the choice starts where it does."""
    if len(points) == 1:
        return t("This run has one plan, so there is nothing to trade.")
    # Bare numbers would be the columns' totals, beside a headline that counts each way.
    utopia = mix(t, points, points.utopia) if t.counting.each_way else t.series(map(number, points.utopia))
    return t(
        "The best of each at once would be {utopia}: the utopia point, which no plan here reaches. "
        "Of {n} points this one comes nearest, so start here.",
        utopia=utopia,
        n=f"{len(points):,}",
    )


def outcome(t: Words, choice: Choice) -> str:
    """What the last step brought."""
    points, before = choice.points, choice.previous
    if before is None:
        return opening(t, points)
    if choice.dead_end:
        return clash(t, points, choice.dead_end)
    if choice.step.cheapest:
        if points.proven[choice.row]:
            return t("No point of this run does that at a lower cost.")
        return t("This is the cheapest way found. A cheaper one may exist.")
    sentences = []
    if choice.unmet:
        names = t.series(t.noun(points.measure(name)) for name in choice.unmet)
        sentences.append(t("No point improves all you named: this one is no better on {names}.", names=names))
    sentences.append(price(t, points, before.row, choice.row, choice.step.improve))
    if choice.withdrawn:
        dropped = t.series(demand(t, points, d) for d in choice.withdrawn)
        sentences.append(t("No longer demanded: {demands}.", demands=dropped))
    return t.paragraph(sentences)


def price(t: Words, points: Points, old: int, new: int, named: tuple[str, ...] = ()) -> str:
    """What the step from one row to another gains and loses."""
    if old == new:
        return t("The point stays the same.")
    cost = _cost_in_trains(t, points, old, new) if set(named) & set(_OF_DELAYS) else ""
    return t.paragraph(
        [t("You get {trade}.", trade=trade(t, points, old, new)), *effects(t, points, old, new, named), cost]
    )


def trade(t: Words, points: Points, old: int, new: int) -> str:
    """Like `2 more expresses for 3 fewer locals`."""
    changes = list(zip(points.objectives, (points.values[new] - points.values[old]).tolist(), strict=True))
    if all(_counts(m) and m.name in t.counting.each_way for m, change in changes if change):
        # So that "an hour each way" is said once.
        halves = [(m, change / 2) for m, change in changes]
        return t.how_often(_exchanged(replace(t, counting=Counting()), halves), each_way=True)
    return _exchanged(t, changes)


def _exchanged(t: Words, changes: Sequence[tuple[Measure, float]]) -> str:
    gains = _changes(t, [(m, change) for m, change in changes if change * m.sign > 0])
    losses = _changes(t, [(m, change) for m, change in changes if change * m.sign < 0])
    return t("{gains} for {losses}", gains=gains, losses=losses)


def price_in_trains(t: Words, points: Points, old: int, new: int, name: str) -> str:
    """What the step from one row to another does to one indicator, and how many trains that costs."""
    change = points.value(new, name) - points.value(old, name)
    return t.paragraph([_effect(t, points.measure(name), change), _cost_in_trains(t, points, old, new)])


def _cost_in_trains(t: Words, points: Points, old: int, new: int) -> str:
    if "trains" not in points.measures:
        return ""
    lost = points.value(old, "trains") - points.value(new, "trains")
    if lost > 0:
        return t("In all, that costs {trains}.", trains=t.quantity(points.measure("trains"), lost))
    return t("In all, that costs no train.")


def effects(t: Words, points: Points, old: int, new: int, named: tuple[str, ...] = ()) -> list[str]:
    """On the indicators that were named, and on the others that move most for their range."""
    shown = [m for m in points.indicators if m.name in named or m in told_indicators(points)]
    change = {m: points.value(new, m.name) - points.value(old, m.name) for m in shown}
    moved = [measure for measure in change if abs(change[measure]) > 1e-9]
    unasked = [measure for measure in moved if measure.name not in (*named, *_UNTOLD)]
    unasked.sort(key=lambda measure: -abs(change[measure]) / points.spread(measure.name))
    told = [measure for measure in moved if measure.name in named] + unasked[:_SIDE_EFFECTS]
    return [_effect(t, measure, change[measure]) for measure in told]


def demand(t: Words, points: Points, demand: Limit) -> str:
    """A limit, as a phrase."""
    measure = points.measure(demand.name)
    blanks = {"name": t.noun(measure), "amount": _amount(t, measure, demand.bound)}
    return {
        ">=": t("{name} at least {amount}", **blanks),
        ">": t("{name} above {amount}", **blanks),
        "<=": t("{name} at most {amount}", **blanks),
        "<": t("{name} below {amount}", **blanks),
    }[demand.relation]


def request(t: Words, points: Points, step: Step) -> str:
    """A step as the history lists it."""
    if step.cheapest:
        wanted = t.series(demand(t, points, limit) for limit in step.limits)
        return t("The cheapest way to have {demands}", demands=wanted) if wanted else t("The cheapest point")
    parts = []
    if step.pick is not None:
        parts.append(t("Pick a point"))
    if step.near is not None:
        parts.append(t("Aim for about {values}", values=t.series(map(number, step.near))))
    if step.improve:
        parts.append(t("Improve {names}", names=t.series(t.noun(points.measure(n)) for n in step.improve)))
    if step.limits:
        parts.append(t("Keep {demands}", demands=t.series(demand(t, points, d) for d in step.limits)))
    if step.withdraw:
        parts.append(t("Withdraw {demands}", demands=t.series(demand(t, points, d) for d in step.withdraw)))
    return t(". ").join(parts) or t("Start nearest the utopia point")


def clash(t: Words, points: Points, dead_end: DeadEnd) -> str:
    """Why no point meets the demands."""
    limits = t.series(demand(t, points, limit) for limit in dead_end.clash)
    names = t(" or ").join(t.noun(points.measure(wish.name)) for wish in dead_end.wishes)
    if names and limits:
        return t("No point is better on {names} while keeping {limits}.", names=names, limits=limits)
    if names:
        return t("No point in this run is better on {names}.", names=names)
    if len(dead_end.clash) > 1:
        return t("These demands clash: {limits}.", limits=limits)
    return t("No point in this run has {limits}.", limits=limits)


def remedy(t: Words, points: Points, relaxation: Relaxation) -> str:
    """One way out of a dead end."""
    old, new = demand(t, points, relaxation.old), demand(t, points, relaxation.new)
    if not relaxation.amount:
        return t("Allow {new}, in place of {old}", old=old, new=new)
    amount = _amount(t, points.measure(relaxation.old.name), relaxation.amount)
    return t("Relax by {amount}, to {new}", amount=amount, new=new)


def refusal(t: Words, choice: Choice, dead_end: DeadEnd) -> str:
    """A dead end and the ways out of it, for the command line and for Python."""
    lines = [clash(t, choice.points, dead_end)]
    lines += [f"{remedy(t, choice.points, relaxation)}." for relaxation in dead_end.relaxations]
    return "\n".join([*lines, t("Or go back: without that step the choice is point {n}.", n=choice.point)])


def status(t: Words, points: Points, row: int) -> str:
    """Whether a point is proven, and its gap if it is not."""
    if points.proven[row]:
        return t("proven")
    gap = float(points.table["gap"].iloc[row])
    if not gap or math.isinf(gap):
        return t("not proven")
    return t("not proven, gap {gap}%", gap=gap_percent(gap))


def gap_percent(gap: float) -> str:
    """Rounded up, so that it is still a bound."""
    return number(math.ceil(round(gap * 1000, 6)) / 10)


def _counts(measure: Measure) -> bool:
    """Whether it counts the trains of one category."""
    return measure.unit == "trains" and measure.name not in ("trains", "output")


def _amount(t: Words, measure: Measure, value: float) -> str:
    return number(value) if measure.unit == "value" else t.quantity(measure, value)


def _as_spoken(
    t: Words, counts: Sequence[tuple[Measure, float]], say: Callable[[str, float], str]
) -> list[str]:
    """Numbers of trains, each said by `say`. Paired ones are halved, and share one `an hour each way`."""
    paired = [say(t.noun(m), n / 2) for m, n in counts if m.name in t.counting.each_way]
    single = [say(t.noun(m), n) for m, n in counts if m.name not in t.counting.each_way]
    phrases = [t.how_often(t.series(paired), each_way=True)] if paired else []
    return [*phrases, t.how_often(t.series(single))] if single and t.counting.cycle else phrases + single


def _changes(t: Words, changes: Sequence[tuple[Measure, float]]) -> str:
    def trains(name: str, change: float) -> str:
        noun = t.trains_of(name, abs(change))
        if change > 0:
            return t("{n} more {trains}", n=number(change), trains=noun)
        return t("{n} fewer {trains}", n=number(-change), trains=noun)

    def other(measure: Measure, change: float) -> str:
        name, amount = t.noun(measure), _amount(t, measure, abs(change))
        if change > 0:
            return t("{name} up by {amount}", name=name, amount=amount)
        return t("{name} down by {amount}", name=name, amount=amount)

    counted = _as_spoken(t, [(m, change) for m, change in changes if _counts(m)], trains)
    return t.series([*counted, *(other(m, change) for m, change in changes if not _counts(m))])


def _effect(t: Words, measure: Measure, change: float) -> str:
    name, amount = t.name(measure), _amount(t, measure, abs(change))
    if measure.unit == "%":
        amount = t("{n} percentage points", n=number(round(abs(change), 1) or abs(change)))
    if change > 0:
        return t("{name} rises by {amount}.", name=name, amount=amount)
    return t("{name} falls by {amount}.", name=name, amount=amount)
