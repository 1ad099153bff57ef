"""Why no more fits in one plan: its loads, its bottleneck and the trains in the way."""

import re
from collections import Counter
from collections.abc import Sequence

from pareto_rail.errors import InputError
from pareto_rail.figures.plans.network import place_label
from pareto_rail.models.protocol import Model, Rows
from pareto_rail.railway.network import Railway
from pareto_rail.railway.timetable import read_clock
from pareto_rail.railway.utilisation import Load, section_loads
from pareto_rail.report.facts import ReportTable
from pareto_rail.runs.plots import timetabled
from pareto_rail.wording.words import Words, percent, span

Period = tuple[int, int]
_NAMED = 6
"""How many trains or services a sentence lists."""


def read_period(text: str) -> Period:
    """A period written like `07:00-09:00`, in seconds."""
    try:
        start, end = map(read_clock, re.split(r"\s*[-–]\s*", text.strip()))
    except ValueError:
        raise InputError(f"'{text}' is not a period. Write it like 07:00-09:00.") from None
    if end <= start:
        raise InputError(f"The period '{text}' must end after it starts. Hours may pass 24.")
    return start, end


def loads(model: Model, rows: Rows, period: Period | None = None) -> list[Load]:
    if period and (timed := timetabled(model)):
        base, added = timed.trains(rows)
        return section_loads(model.railway, base + added, period)
    return model.loads(rows)


def bottleneck(t: Words, railway: Railway, found: Sequence[Load]) -> str:
    if not found or not found[0].utilisation:
        return t("No train runs in this period.")
    worst = found[0]
    users: Counter[str] = Counter()
    for service, count in worst.trains.items():
        users[service or t("existing")] += count
    named = [t("{n} {name}", n=count, name=name) for name, count in users.most_common() if count]
    place, share = place_label(railway, worst.place), percent(worst.utilisation)
    sentences = [t("The bottleneck is {place}, {share} occupied.", place=place, share=share)]
    if named:
        sentences.append(t("It carries {counts} trains.", counts=_some(t, named)))
    if ties := sum(load.utilisation == worst.utilisation for load in found[1:]):
        sentences.append(t("Other places as full: {n}.", n=ties))
    if railway.has_resources:
        sentences.append(t("That is of the sections alone: platforms or trainsets may be the real limit."))
    return t.paragraph(sentences)


def method(t: Words, model: Model, period: Period | None = None) -> str:
    """How occupancy is reckoned."""
    if not timetabled(model):
        return t("Occupancy is the share of the stated capacity in use.")
    hours = span(period or (model.railway.start, model.railway.end))
    ends = t("Trains must finish within the horizon, so a section can be full below 100%.")
    return t.paragraph([t("Occupancy by timetable compression (UIC 406), {span}.", span=hours), ends])


def occupancy(t: Words, model: Model, found: Sequence[Load], period: Period | None = None) -> ReportTable:
    """Busiest first. With existing trains, what they occupy by themselves stands beside it."""
    railway = model.railway
    header = [t("Place"), t("Trains"), t("Occupancy")]
    rows = [
        [place_label(railway, load.place), str(sum(load.trains.values())), percent(load.utilisation)]
        for load in found
    ]
    if railway.base:
        before = {load.place: load.utilisation for load in section_loads(railway, railway.base, period)}
        header[2:] = [t("Existing timetable"), t("With added trains")]
        for row, load in zip(rows, found, strict=True):
            row.insert(2, percent(before[load.place]))
    return ReportTable(header, rows, range(1, len(header)), frozenset({(0, len(header) - 1)}))


def blockers(t: Words, model: Model, rows: Rows) -> ReportTable | None:
    """For each service, where one more train would stick with all the others left as they are."""
    if not (timed := timetabled(model)):
        return None
    railway, lines = model.railway, []
    running = {row["service"] for row in rows}
    for service in railway.services:
        # Where none fits even alone, the added trains are not to blame.
        never = None if service in running else timed.blockers([], service)
        if blockage := never or timed.blockers(rows, service):
            causes = _some(t, [t("a closure")] if blockage.closed else blockage.trains)
            said = t("None fits at all: {causes}", causes=causes) if never else causes
            lines.append([service, place_label(railway, blockage.link), said])
        else:
            lines.append([service, "–", t("The sections have room.")])
    return ReportTable([t("One more of"), t("sticks on"), t("In its way")], lines)


def _some(t: Words, names: Sequence[str]) -> str:
    if len(names) <= _NAMED:
        return t.series(names)
    return t.series([*names[:_NAMED], t("{n} more", n=len(names) - _NAMED)])
