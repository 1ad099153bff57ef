"""Bound a long line by the LP of a part: a few of its stations, or some of its services.

Trains keep the starts that they have on the stretch, and all rules elsewhere are dropped.
"""

from collections.abc import Iterator, Mapping
from dataclasses import replace
from itertools import count, groupby

from pareto_rail.front.problem import Program
from pareto_rail.models.counts import WeightedCount
from pareto_rail.models.timetable import tuning
from pareto_rail.models.timetable.network.paths import PathTemplate, renumbered
from pareto_rail.models.timetable.network.time_space import TimeSpaceNetwork
from pareto_rail.railway.rules import Rule

Stretch = Mapping[str, range]
"""The stages of each service that runs on it."""


def stretches(network: TimeSpaceNetwork) -> list[Stretch]:
    """The smallest first: each objective's trains alone on their whole routes, and all trains on short ones.

    Without tracks the short ones are left out, as the sequences on single sections then bound as well.
    """
    templates = network.templates
    found: list[Stretch] = [
        {name: range(len(templates[name].stages)) for name in sorted(own)}
        for own in dict.fromkeys(
            frozenset(each.weights.keys() & templates.keys()) for each in network.objectives
        )
        if 0 < len(own) < len(templates)
    ]
    stages, length = max((template.stages for template in templates.values()), key=len), tuning.STRETCH_STAGES
    if Rule.TRACKS in network.rules and len(stages) > length:
        # Each overlaps the next by a stage, so that every station lies inside one.
        for first in range(len(stages) - length, 1 - length, 1 - length):
            own = stages[max(first, 0) :][:length]
            pairs = {frozenset(movement.link.ends) for stage in own for movement in stage[0].movements}
            found.append(
                {name: on for name, template in templates.items() if (on := _within(template, pairs))}
            )

    def size(stretch: Stretch) -> int:
        legs = (
            leg for name, own in stretch.items() for n in own for leg in network.templates[name].stages[n]
        )
        return sum(leg.starts.bit_count() for leg in legs)

    return sorted((each for each in found if size(each) <= tuning.MOST_STRETCH_STARTS), key=size)


def stretch_program(network: TimeSpaceNetwork, stretch: Stretch) -> Program:
    """A train counts for every objective whose period it might have left in."""
    from pareto_rail.models.timetable.mip.program import TimeIndexed

    part = _cut_out(network, stretch)
    program, trains = TimeIndexed(part), {}
    for name in network.templates:
        trains[name] = program.model.level.add()
        trains[name].setub(network.ceiling(WeightedCount(name, {name: 1})))
        if name in stretch:
            runs = [
                each for leg in part.templates[name].stages[0] for each in program.runs[leg.index].values()
            ]
            program.require("stretch", trains[name] <= sum(runs))
    for one, other in network.pairs:
        program.require("pair", trains[one] == trains[other])
    objectives = [
        objective.resolution
        * sum(weight * trains[name] for name, weight in objective.weights.items() if name in trains)
        for objective in network.objectives
    ]
    if network.counts_units:
        objectives.append(0)
    # Every variable counts trains, and no two trains enter a section in the same step.
    largest = len(network.templates) * (network.horizon + 1)
    return Program(program.model, objectives, largest=largest)


def _within(template: PathTemplate, pairs: set[frozenset[str]]) -> range:
    """Its longest run of stages that each use a section between one of the pairs of stations."""

    def runs() -> Iterator[range]:
        uses = [
            any(frozenset(own.link.ends) in pairs for own in stage[0].movements) for stage in template.stages
        ]
        for inside, own in groupby(range(len(uses)), uses.__getitem__):
            if inside:
                numbers = list(own)
                yield range(numbers[0], numbers[-1] + 1)

    return max(runs(), key=len, default=range(0))


def _cut_out(network: TimeSpaceNetwork, stretch: Stretch) -> TimeSpaceNetwork:
    """It has no objectives, demands or pairs."""
    indices, templates, cut_at = count(), {}, set()
    for name, own in stretch.items():
        template = network.templates[name]
        service, first, last = template.service, template.places[own.start], template.places[own.stop]
        cut_at |= {service.route[place] for place in (first, last) if 0 < place < len(service.route) - 1}
        service = replace(
            service,
            route=service.route[first : last + 1],
            timings=service.timings[first:last],
            lines=service.lines[first:last],
        )
        stages, choices = template.stages[own.start : own.stop], template.choices[own.start : own.stop - 1]
        templates[name] = renumbered(PathTemplate(service, stages, choices), indices)
    # A train does not start or end where it is cut, so it would be given the wrong tracks there.
    stations = {
        name: replace(station, platforms=None) if name in cut_at else station
        for name, station in network.railway.stations.items()
    }
    return TimeSpaceNetwork(replace(network.railway, stations=stations, pairs=()), templates)
