"""Rule 8 in the time-indexed program: nothing overtakes or crosses at a station without a loop."""

from collections import defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field

from pareto_rail.front.problem import Expression
from pareto_rail.models.timetable.mip.resource_rows import ResourceRows
from pareto_rail.models.timetable.mip.rows import (
    RowBuilder,
    StationEvent,
    Timed,
    held_for,
    later,
    maximal,
    merged,
)
from pareto_rail.models.timetable.network.conflicts import Through, opposing
from pareto_rail.models.timetable.network.paths import Leg, PathTemplate
from pareto_rail.models.timetable.network.time_space import TimeSpaceNetwork


@dataclass
class _Traffic:
    """The trains on one way through a station."""

    arrivals: list[Timed] = field(default_factory=list)
    departures: list[Timed] = field(default_factory=list)
    standing: list[Timed] = field(default_factory=list)
    """From a step until the next."""
    without_dwell: list[Timed] = field(default_factory=list)
    """Needed only where there is no gap, as such a train then holds the line for no step."""


class LoopRows:
    """The running line at the station is a resource for one train."""

    def __init__(
        self,
        rows: RowBuilder,
        network: TimeSpaceNetwork,
        runs: Sequence[Timed],
        events: Mapping[StationEvent, Timed],
        resources: ResourceRows,
    ) -> None:
        """`runs` has the starts of each leg."""
        self._rows, self._network, self._runs = rows, network, runs
        self._events, self._resources = events, resources
        self._traffic: dict[Through, _Traffic] = defaultdict(_Traffic)
        for template in network.templates.values():
            self._add_fixed_stays(template)
            for place, choice in enumerate(template.choices, 1):
                if choice.standing:
                    self._add_variable_stay(template, place, choice.standing)
        for through, traffic in self._traffic.items():
            self._keep_following_apart(through, traffic)
            if (other_way := opposing(network.railway, through)) and other_way in self._traffic:
                self._keep_opposing_apart(traffic, self._traffic[other_way])

    def _add_fixed_stays(self, template: PathTemplate) -> None:
        for stage, choice in zip(template.stages, (*template.choices, None), strict=True):
            for leg in stage:
                varies = choice and choice.standing and leg.halts
                for stay in leg.stays[:-1] if varies else leg.stays:
                    traffic = self._traffic[stay.inward, stay.onward]
                    arrivals = later(self._runs[leg.index], stay.arrival)
                    traffic.arrivals.append(arrivals)
                    traffic.departures.append(later(self._runs[leg.index], stay.departure))
                    traffic.standing.append(held_for(arrivals, stay.departure - stay.arrival))
                    if stay.arrival == stay.departure:
                        traffic.without_dwell.append(arrivals)

    def _add_variable_stay(self, template: PathTemplate, place: int, leg: Leg) -> None:
        """The standing leg is taken at each step between an arrival and its departure."""
        name, choice, [stay] = template.service.id, template.choices[place - 1], leg.stays
        arrivals, departures = (self._events[StationEvent(name, place, side, True)] for side in (True, False))
        standing = self._runs[leg.index]
        coming, going = merged([arrivals, later(standing, 1)]), merged([departures, standing])
        for step in sorted({*coming, *going}):
            self._rows.require("standing", sum(coming.get(step, ())) == sum(going.get(step, ())))
        traffic = self._traffic[stay.inward, stay.onward]
        traffic.arrivals.append(arrivals)
        traffic.departures.append(departures)
        traffic.standing.append(standing)
        if choice.shortest == 0 and self._network.headways.track_gap(choice.station) == 0:
            # Only trains on the same group of tracks are sure to leave in their order.
            flows = self._resources.by_group(name, place, halts=True).values() or [(arrivals, departures)]
            traffic.without_dwell += [self._rows.without_dwell("standing", *flow) for flow in flows]

    def _keep_following_apart(self, through: Through, traffic: _Traffic) -> None:
        gap = self._network.headways.track_gap(through[0].destination)
        leaving = [held_for(merged(traffic.departures), gap)] if gap else traffic.without_dwell
        for clique in maximal(merged([*traffic.standing, *leaving])):
            self._at_most_one("no_overtaking", clique)

    def _keep_opposing_apart(self, traffic: _Traffic, other_way: _Traffic) -> None:
        """No train arrives while an opposing one is there, be it in the instant of its leaving."""
        arrivals = merged(traffic.arrivals)
        for present in (merged(other_way.standing), merged(other_way.departures)):
            for step in sorted(arrivals.keys() & present.keys()):
                self._at_most_one("no_crossing", arrivals[step] + present[step])

    def _at_most_one(self, rule: str, variables: list[Expression]) -> None:
        if len(variables) > 1:
            self._rows.require(rule, sum(variables) <= 1)
