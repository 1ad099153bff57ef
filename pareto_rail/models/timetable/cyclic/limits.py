"""Repeating timetables that are too large, refused before anything large is built."""

from collections import Counter
from collections.abc import Iterator

from pareto_rail.errors import InputError, Mistake
from pareto_rail.railway.network import Railway
from pareto_rail.railway.separation import Separation
from pareto_rail.railway.timetable import Link
from pareto_rail.scenario.document import Document

MOST_STEPS = 6_000
"""In a cycle. A whole day in steps of 15 seconds is within it."""
MOST_TRAINS = 1_000
"""That could leave the origins in a cycle, a headway apart."""
MOST_PAIRS = 100_000
"""Of services on the same section, summed over sections: the solvers keep the separations of each pair."""


def refuse_too_large(document: Document, railway: Railway) -> None:
    """Raise `InputError` with each limit that the scenario breaks."""
    if mistakes := list(_mistakes(document, railway)):
        raise InputError(*mistakes)


def _mistakes(document: Document, railway: Railway) -> Iterator[Mistake]:
    services = railway.services.values()
    if (steps := railway.cycle // railway.step) > MOST_STEPS:
        problem = f"The cycle has {steps:,} steps, and the limit is {MOST_STEPS:,}."
        yield document.mistake(("step",), problem, "Use a coarser step or a shorter cycle.")

    starting, separation = Counter[Link](), Separation(railway)
    for service in services:
        limits = railway.cycle, service.maximum, max(service.frequencies, default=None)
        starting[service.links[0]] += min(limit for limit in limits if limit is not None)
    trains = sum(
        min(most, railway.cycle // separation.least_headway(link)) for link, most in starting.items()
    )
    if trains > MOST_TRAINS:
        problem = f"Up to {trains:,} trains could start in a cycle, and the limit is {MOST_TRAINS:,}."
        hint = "Shorten the cycle, give the services a `max`, or use a `horizon`."
        yield document.mistake(("cycle",), problem, hint)

    users = Counter(link for service in services for link in service.links)
    if (pairs := sum(count * count for count in users.values())) > MOST_PAIRS:
        problem = (
            f"The services share sections in {pairs:,} pairs, and the limit in a cycle is {MOST_PAIRS:,}."
        )
        yield document.mistake(
            ("services",), problem, "Use fewer services, or a shorter stretch of the line."
        )
