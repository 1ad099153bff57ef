"""How full one plan leaves the railway: line sections in a timetable, and single places in a flow."""

from collections import Counter
from collections.abc import Sequence

from pareto_rail.figures.plans.diagram import category_of
from pareto_rail.railway.analysis.occupancy import Occupancy, Period, busiest_hours, occupancies
from pareto_rail.railway.network import Railway
from pareto_rail.railway.timetable import Train
from pareto_rail.railway.utilisation import Load
from pareto_rail.report.facts import ReportTable
from pareto_rail.wording.occupancy import judged, share
from pareto_rail.wording.places import line_section_label, place_label
from pareto_rail.wording.words import Words, minutes, percent, span


def verdict(t: Words, railway: Railway, found: Sequence[Occupancy]) -> str:
    """The fullest line section against its limit, who uses it, and how full existing trains alone make it."""
    if not found:
        return t("No train runs in this period.")
    fullest = found[0]
    users = Counter(
        _kind(t, railway, each.train.service, each.train.departure)
        if railway.service_of(each.train)
        else t("existing")
        for each in fullest.traversals
    )
    sentences = [
        t(
            "The fullest line section is {place}. Its occupancy is {judged}.",
            place=line_section_label(t, railway, fullest),
            judged=judged(t, fullest),
        ),
        _carries(t, users),
    ]
    if len(found) > 1 and (above := sum(each.above_limit for each in found)):
        sentences.append(t("Line sections above the limit: {n} of {count}.", n=above, count=len(found)))
    if today := occupancies(railway, railway.base, fullest.period):
        sentences.append(
            t(
                "With the existing trains alone, the fullest is {place}, at {share}.",
                place=line_section_label(t, railway, today[0]),
                share=share(today[0]),
            )
        )
    return t.paragraph(sentences)


def peak(t: Words, railway: Railway, trains: Sequence[Train], period: Period | None) -> str:
    """A long period's mean hides its busiest hours. Empty for a short period or a cycle."""
    if not (busiest := busiest_hours(railway, trains, period)):
        return ""
    return t(
        "In the busiest hours, {span}, the occupancy of {place} is {judged}.",
        span=span(busiest.period),
        place=line_section_label(t, railway, busiest),
        judged=judged(t, busiest),
    )


def others(t: Words, shares: Sequence[float]) -> str:
    """The range of all but the fullest, which comes first. In print it stands for a table of them."""
    if len(shares) < 2:
        return ""
    least, most = percent(shares[-1]), percent(shares[1])
    if least == most:
        return t("Elsewhere it is {share}.", share=most)
    return t("Elsewhere it is from {least} to {most}.", least=least, most=most)


def method(t: Words, railway: Railway, period: Period | None) -> str:
    """How occupancy is found."""
    if railway.cycle:
        first = t("Occupancy by timetable compression (UIC 406), over one cycle.")
    else:
        hours = span(period or (railway.start, railway.end))
        first = t("Occupancy by timetable compression (UIC 406), {span}.", span=hours)
    how = t(
        "A line section ends where a train starts, ends, joins, leaves, overtakes or crosses. "
        "Its trains keep their order and are pushed together as far as the rules allow, without the buffer."
    )
    return t.paragraph([first, how])


def line_sections(t: Words, railway: Railway, found: Sequence[Occupancy]) -> ReportTable:
    """The fullest first. Those above the limit are stressed."""
    header = [t("Line section"), t("Trains"), t("Minutes"), t("Occupancy")]
    rows = [
        [line_section_label(t, railway, each), str(len(each.traversals)), minutes(each.seconds), share(each)]
        for each in found
    ]
    above = frozenset((row, 3) for row, each in enumerate(found) if each.above_limit)
    return ReportTable(header, rows, range(1, 4), above)


def bottleneck(t: Words, railway: Railway, loads: Sequence[Load]) -> str:
    """In a flow: the place that uses most of its stated capacity."""
    if not loads or not loads[0].utilisation:
        return t("No train runs in this period.")
    worst = loads[0]
    place, used = place_label(t, railway, worst.place), percent(worst.utilisation)
    sentences = [t("The bottleneck is {place}, with {share} in use.", place=place, share=used)]
    users = Counter(_kind(t, railway, service) for service, n in worst.trains.items() for _ in range(n))
    sentences.append(_carries(t, users))
    if ties := sum(load.utilisation == worst.utilisation for load in loads[1:]):
        sentences.append(t("Other places as full: {n}.", n=ties))
    return t.paragraph(sentences)


def utilisation(t: Words, railway: Railway, loads: Sequence[Load]) -> ReportTable:
    """In a flow: each place, the busiest first."""
    rows = [
        [place_label(t, railway, load.place), str(sum(load.trains.values())), percent(load.utilisation)]
        for load in loads
    ]
    return ReportTable([t("Place"), t("Trains"), t("Utilisation")], rows, range(1, 3), frozenset({(0, 2)}))


def _kind(t: Words, railway: Railway, service: str, departure: int | None = None) -> str:
    """The category that gives such a train its colour, unless there is only one; or else its service."""
    index = category_of(railway, service, departure) if len(railway.categories) > 1 else None
    return t.label(service if index is None else railway.categories[index].name)


def _carries(t: Words, by_kind: Counter[str]) -> str:
    named = [t("{n} {name}", n=count, name=name) for name, count in by_kind.most_common()]
    trains = t.how_often(t("{counts} trains", counts=t.some(named)))
    return t("It carries {trains}.", trains=trains) if named else ""
