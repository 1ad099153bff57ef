"""Scenarios that the timetable model cannot take, refused before anything large is built."""

from collections.abc import Iterator
from itertools import product

from pareto_rail.errors import InputError, Mistake
from pareto_rail.railway.network import Railway, Service
from pareto_rail.railway.resources import Route
from pareto_rail.railway.separation import Separation
from pareto_rail.scenario.document import Document

MOST_CELLS = 5_000_000
"""Time steps times the sections of all routes."""
MOST_TRAINS = 20_000
"""That could leave the origins, a headway apart."""
MOST_PAIRS = 5_000_000
"""Of services on the same section, summed over sections: the decoder keeps the conflicts of each."""


def refuse_unworkable(document: Document, railway: Railway) -> None:
    """Raise `InputError` if the model would be too large, or a train would lock itself out of a station."""
    mistakes = list(_too_large(document, railway))
    for service in railway.services.values():
        if station := _locks_itself_out(railway, service):
            problem = f"It would need a circuit at {station} to leave before its own arrival has released it."
            mistakes.append(
                document.mistake(("services", service.id, "stops"), problem, "Lengthen its stop.")
            )
    if mistakes:
        raise InputError(*mistakes)


def _too_large(document: Document, railway: Railway) -> Iterator[Mistake]:
    duration, services = railway.end - railway.start, railway.services.values()
    steps, sections = duration // railway.step, sum(len(service.timings) for service in services)
    if steps * sections > MOST_CELLS:
        problem = (
            f"The model would not fit in memory: {steps:,} steps times {sections:,} sections on the services'"
            f" routes is more than {MOST_CELLS:,}."
        )
        yield document.mistake(("step",), problem, "Use a coarser step, a shorter horizon or fewer services.")

    least_headway = Separation(railway).least_headway
    trains = sum(duration // least_headway(link) for link in {service.links[0] for service in services})
    if trains > MOST_TRAINS:
        problem = f"Up to {trains:,} trains could start, and a plan may have {MOST_TRAINS:,}."
        yield document.mistake(("horizon",), problem, "Shorten the horizon, or check the headway's unit.")

    users = dict.fromkeys(railway.sections, 0)
    for service in services:
        for link in service.links:
            # Each end at which it may either wait or pass doubles the ways to run the section.
            users[link] += 2 ** sum(
                end in service.dwells and service.dwells[end].optional for end in link.ends
            )
    if (pairs := sum(count * count for count in users.values())) > MOST_PAIRS:
        problem = f"The services share sections in {pairs:,} pairs, and the limit is {MOST_PAIRS:,}."
        yield document.mistake(("services",), problem, "Use fewer services, or fewer places to wait.")


def _locks_itself_out(railway: Railway, service: Service) -> str | None:
    """The station at which each way out needs a circuit that the way in still holds, at the longest dwell."""
    for before, station, after in zip(service.route, service.route[1:], service.route[2:], strict=False):
        platforms, dwell = railway.stations[station].platforms, service.dwells.get(station)
        waits = [
            _wait_for_circuits(inward, outward, bool(platforms and platforms.sectional))
            for inward, outward in product(platforms.routes if platforms else (), repeat=2)
            if (inward.inward, inward.neighbour, inward.track) == (True, before, outward.track)
            and (outward.inward, outward.neighbour) == (False, after)
        ]
        if min(waits, default=0) > (dwell.longest if dwell else 0):
            return station
    return None


def _wait_for_circuits(inward: Route, outward: Route, sectional: bool) -> float:
    """The least dwell after which a train that came by the one route can leave by the other."""
    count = len(inward.circuits)
    staggered = inward.run if sectional else 0
    return max(
        (
            inward.release + outward.setup - staggered * (count - number) / count
            for number, circuit in enumerate(inward.circuits, 1)
            if circuit in outward.circuits
        ),
        default=0,
    )
