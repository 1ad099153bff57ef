"""The rules of the flow model, checked on a plan's rows. It shares no code with the program."""

from collections import Counter, defaultdict
from collections.abc import Iterator, Mapping, Sequence

from pareto_rail.railway.checker.counts import check_numbers
from pareto_rail.railway.network import Railway
from pareto_rail.railway.timetable import Link, place_name
from pareto_rail.railway.violation import Violation

Place = tuple[str, ...]
"""A station, or the two of a section."""


def violations(railway: Railway, rows: Sequence[Mapping[str, str]]) -> Iterator[Violation]:
    for row in rows:
        if row["service"] not in railway.services:
            yield Violation("route", f"there is no service '{row['service']}'")
            return
        if not row["trains"].isdecimal():
            yield Violation("trains", f"'{row['trains']}' is no number of trains", (row["service"],))
            return
    trains = trains_of(rows)
    yield from check_numbers(railway, [(name, None, number) for name, number in trains.items()])
    for place, own in users(railway, trains).items():
        if (most := capacity(railway, place)) is not None and own.total() > most:
            what = "trains" if place[1:] else "arrivals and departures"
            detail = f"{own.total()} {what}, of at most {most}"
            yield Violation("capacity", detail, tuple(own), place_name(place))


def trains_of(rows: Sequence[Mapping[str, str]]) -> Counter[str]:
    trains = Counter[str]()
    for row in rows:
        trains[row["service"]] += int(row["trains"])
    return +trains


def users(railway: Railway, trains: Counter[str]) -> dict[Place, Counter[str]]:
    """A train on a section is also a departure from one station and an arrival at the next."""
    uses: dict[Place, Counter[str]] = defaultdict(Counter)
    for name, number in trains.items():
        for link in railway.services[name].links:
            for place in (link, (link.origin,), (link.destination,)):
                uses[place][name] += number
    return uses


def capacity(railway: Railway, place: Place) -> int | None:
    return (railway.sections[place] if isinstance(place, Link) else railway.stations[place[0]]).capacity
