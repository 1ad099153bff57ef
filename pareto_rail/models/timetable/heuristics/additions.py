"""The ways in which a heuristic can add one train to a plan."""

from itertools import product
from typing import NamedTuple

from pareto_rail.models.timetable.heuristics.insertion import Dwells
from pareto_rail.models.timetable.network import bits
from pareto_rail.models.timetable.network.paths import PathTemplate
from pareto_rail.models.timetable.network.time_space import TimeSpaceNetwork

Counts = tuple[int, ...]
"""One number for each objective, or for each demand."""


class Addition(NamedTuple):
    """A train of one service, within departures that all count alike."""

    service: str
    departures: int
    gain: Counts
    """To the objectives."""
    supply: Counts
    """To the demands."""
    dwells: Dwells | None
    new_unit: bool | None = None
    """Whether it takes a unit that has not run yet; None if it needs no unit."""
    interval: int | None = None
    """It is the next train due for this demand for regular service."""

    @property
    def is_direct(self) -> bool:
        """It never waits."""
        return self.dwells is not None and None not in self.dwells

    @property
    def is_held(self) -> bool:
        """It waits at one station for long enough to be overtaken."""
        return self.dwells is not None and None in self.dwells


def additions(network: TimeSpaceNetwork, waiting: bool) -> list[Addition]:
    """Each service in each period: direct and, if trains may wait, as early as can be or held back."""
    found = []
    for name, template in network.templates.items():
        kind = template.service.unit
        for (first, last), new_unit in product(network.segments(), [None] if kind is None else [False, True]):
            departures = template.departures & bits.span(first, last)
            gain = tuple(network.gain(objective, name, first) for objective in network.objectives)
            supply = tuple(network.gain(demand, name, first) for demand in network.demands)
            # A train that counts for nothing may still bring a unit to where it is needed, or make up a pair.
            if not (departures and (any(gain + supply) or kind is not None or network.partners[name])):
                continue
            if network.counts_units:
                gain += (-1 if new_unit and network.fleet[str(kind)].minimise else 0,)
            addition = Addition(name, departures, gain, supply, None, new_unit)
            found += [addition._replace(dwells=dwells) for dwells in _dwells(network, template, waiting)]
            found += [
                addition._replace(interval=number)
                for number, (demand, _) in enumerate(network.longest_intervals)
                if name in demand.weights
            ]
    return found


def _dwells(network: TimeSpaceNetwork, template: PathTemplate, waiting: bool) -> list[Dwells | None]:
    found: list[Dwells | None] = [template.direct(0).dwells]
    if not (waiting and template.choices):
        return found
    found.append(None)
    for number, (choice, place) in enumerate(zip(template.choices, template.places[1:], strict=False)):
        headways = map(network.headways.least, template.service.links[place - 1 : place + 1])
        overtaken = max(choice.shortest, sum(headways))
        for dwell in sorted({overtaken, min(choice.longest, 2 * overtaken)}):
            if overtaken <= dwell <= choice.longest:
                found.append([dwell if each == number else None for each in range(len(template.choices))])
    return found
