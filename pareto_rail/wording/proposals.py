"""The name of each kind of proposed option, and the reason for it. Both are said later, in any language."""

from collections.abc import Callable

from pareto_rail.railway.analysis.occupancy import Occupancy
from pareto_rail.railway.network import Railway
from pareto_rail.railway.resource_use import Use
from pareto_rail.railway.timetable import Link
from pareto_rail.railway.utilisation import Load
from pareto_rail.wording.places import line_section_label, place_label
from pareto_rail.wording.words import Words, percent

Phrase = Callable[[Words], str]


def loop(railway: Railway, occupancy: Occupancy, station: str, crossing: bool) -> tuple[Phrase, Phrase]:
    def reason(t: Words) -> str:
        use = t("Trains could cross here.") if crossing else t("Faster trains could overtake here.")
        return t.paragraph([_fullness(t, railway, occupancy), use])

    def name(t: Words) -> str:
        if railway.stations[station].loop:
            return t("Let trains wait at {station}", station=place_label(t, railway, [station]))
        return t("Loop at {station}", station=place_label(t, railway, [station]))

    return name, reason


def doubling(railway: Railway, occupancy: Occupancy, link: Link) -> tuple[Phrase, Phrase]:
    return (
        lambda t: t(
            "Second track {place}", place="–".join(place_label(t, railway, [end]) for end in link.ends)
        ),
        lambda t: t.paragraph([_fullness(t, railway, occupancy), t("This part of it is single track.")]),
    )


def signals(railway: Railway, occupancy: Occupancy) -> tuple[Phrase, Phrase]:
    return (
        lambda t: t("Closer signals"),
        lambda t: t.paragraph(
            [_fullness(t, railway, occupancy), t("All headways become about a third shorter.")]
        ),
    )


def resource(railway: Railway, use: Use) -> tuple[Phrase, Phrase]:
    def name(t: Words) -> str:
        if use.kind == "fleet":
            return t("One more trainset ({name})", name=t.label(use.name))
        return t("One more track at {station}", station=place_label(t, railway, [use.name]))

    return name, lambda t: t("They are in use {share} of the time.", share=percent(use.utilisation))


def capacity(railway: Railway, load: Load) -> tuple[Phrase, Phrase]:
    return (
        lambda t: t("A quarter more capacity at {place}", place=place_label(t, railway, load.place)),
        lambda t: t("{share} of its capacity is in use.", share=percent(load.utilisation)),
    )


def _fullness(t: Words, railway: Railway, occupancy: Occupancy) -> str:
    place = line_section_label(t, railway, occupancy)
    return t("The line section {place} is {share} occupied.", place=place, share=percent(occupancy.share))
