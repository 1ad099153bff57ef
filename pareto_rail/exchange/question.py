"""What an imported scenario asks: which trains may be added, when, and among which existing ones."""

import math
from dataclasses import dataclass, replace
from itertools import pairwise

from pareto_rail.errors import InputError
from pareto_rail.exchange import existing, tuning
from pareto_rail.exchange.candidates import Offer, Offers, propose
from pareto_rail.exchange.draft import minutes
from pareto_rail.exchange.narrowing import Choices
from pareto_rail.exchange.running import RunningTimes
from pareto_rail.exchange.source import Source, Trip
from pareto_rail.exchange.study import Study
from pareto_rail.railway.network import Railway, Service


@dataclass(frozen=True)
class Question:
    """The services on offer, the hours, and the trains that are there already."""

    offers: Offers
    hours: tuple[int, int]
    existing: list[Trip]


def offer(source: Source, times: RunningTimes, choices: Choices) -> Offers:
    return propose(source, _models(source, choices), times, _longest_journey(choices))


def _models(source: Source, choices: Choices) -> list[Trip]:
    """The trains after which added ones are modelled."""
    running = source.trips
    if choices.hours:
        running = [trip for trip in (*source.trips, *source.neighbours) if trip.runs_in(choices.hours)]
    if not (models := [trip for trip in running if trip.asked]):
        raise InputError("No train is left to import. Widen --hours, or --from and --to.")
    return models


def ask(source: Source, railway: Railway, offers: Offers, times: RunningTimes, choices: Choices) -> Question:
    """`railway` has the network and its rules, but no services yet."""
    models = _models(source, choices)
    if choices.cycle:
        question, full = _in_cycle(source, railway, offers, choices.cycle, choices)
    else:
        question, full = _in_horizon(source, railway, offers, models, choices)
        # A whole network has more to show than a line that is full all day.
        if choices == Choices(single_track=choices.single_track) and len(full) == len(offers.chosen):
            used = offers.sections
            if others := [trip for trip in models if used.isdisjoint(pairwise(trip.route))]:
                elsewhere = propose(source, others, times, _longest_journey(choices))
                other, blocked = _in_horizon(source, railway, elsewhere, others, choices)
                if len(blocked) < len(elsewhere.chosen):
                    source.notes.append(
                        f"The busiest line has no free path at any hour for: {_labels(source, full)}."
                        " Another line is studied."
                    )
                    question, full = other, blocked
    source.assumptions += question.offers.assumptions
    _note_local_time(source, question.offers)
    if choices.empty:
        source.notes.append("The existing trains are left out. They only show the railway and its services.")
        return question
    if full:
        source.notes.append(
            f"No path is free among the existing trains for: {_labels(source, full)}."
            " So no train of that kind can be added. Try other --hours, or --empty."
        )
    if choices.cycle:
        return question
    # Twice the headway leaves room for the buffer, and for a planner who tries a longer headway.
    margin = 2 * _headway(railway)
    span = question.hours[0] - margin, question.hours[1] + margin
    return replace(question, existing=(existing.of_hours if choices.hours else existing.of_day)(source, span))


def _in_horizon(
    source: Source, railway: Railway, offers: Offers, models: list[Trip], choices: Choices
) -> tuple[Question, list[Service]]:
    """With a service of each kind that finds no path."""
    study = Study(replace(railway, services=offers.services), [*source.trips, *source.neighbours])
    day = min(trip.start for trip in models), max(trip.end for trip in models)
    hours = choices.hours or study.busy_hours(day, need_room=not choices.empty)
    if study.journey > hours[1] - hours[0]:
        least = minutes(study.journey)
        raise InputError(f"--hours is too short for a train to run. Give at least {least:g} minutes.")
    return Question(offers, hours, []), study.full(hours)


def _in_cycle(
    source: Source, railway: Railway, offers: Offers, cycle: int, choices: Choices
) -> tuple[Question, list[Service]]:
    """Passenger trains may run at any equal interval that lies on the grid, and that the headway allows."""
    most = max(cycle // (_headway(railway) + railway.buffer), 1)
    counts = tuple(n for n in range(1, most + 1) if cycle % (n * railway.step) == 0)

    def regular(offer: Offer) -> Offer:
        return tuple(replace(s, frequencies=counts) if s.passengers else s for s in offer)

    offers = replace(
        offers, chosen=list(map(regular, offers.chosen)), spares=list(map(regular, offers.spares))
    )
    railway = replace(railway, services=offers.services)
    trips = (
        []
        if choices.empty
        else existing.of_cycle(source, cycle, choices.hours, offers.sections, _headway(railway))
    )
    end = cycle + Study(railway, []).journey + tuning.SPARE_TIME
    study = Study(railway, existing.repeated(trips, cycle, end))
    return Question(offers, (0, cycle), trips), study.full((0, end))


def _headway(railway: Railway) -> int:
    return max(section.headway for section in railway.sections.values())


def _labels(source: Source, services: list[Service]) -> str:
    return "; ".join(source.labels[service.id] for service in services)


def _longest_journey(choices: Choices) -> float:
    if choices.hours and not choices.cycle:
        fitting = (choices.hours[1] - choices.hours[0]) * 9 // 10
        return fitting if choices.origin else min(fitting, tuning.LONGEST_JOURNEY)
    return math.inf if choices.origin else tuning.LONGEST_JOURNEY


def _note_local_time(source: Source, offers: Offers) -> None:
    stations = {station: None for service in offers.services.values() for station in service.route}
    if other := next((station for station in stations if source.local_times.get(station)), None):
        hours = source.local_times[other] / 3600
        source.notes.append(
            f"All times, --hours too, are in the feed's time zone. Add {hours:+g} hours for the local time"
            f" at {source.name_of(other)}."
        )
