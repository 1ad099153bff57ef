"""Networks with less in them. A corner that one of them cannot reach is out of reach."""

from collections import Counter
from dataclasses import replace
from functools import cached_property, partial

from pareto_rail.front.problem import Formulation, Scores
from pareto_rail.front.solvers.backend import Backend
from pareto_rail.models.timetable.cyclic import tuning
from pareto_rail.models.timetable.cyclic.bounds.blocks import Block, blocks
from pareto_rail.models.timetable.cyclic.network.periodic import PeriodicNetwork
from pareto_rail.models.timetable.cyclic.pesp.formulation import Reader, state_corner
from pareto_rail.models.timetable.support import Support
from pareto_rail.railway.rules import Rule

SUPPORT = Support(
    "relaxations of a repeating timetable",
    relaxed={
        Rule.CYCLE,
        Rule.FREQUENCIES,
        Rule.PAIRS,
        Rule.LONGEST_INTERVAL,
        Rule.HEADWAY_RULES,
        Rule.BUFFER,
        Rule.SINGLE_TRACK,
        Rule.NO_LOOP,
        Rule.LINES,
        Rule.CLOSURES,
        Rule.EXISTING_TRAINS,
        Rule.TRACKS,
        Rule.NO_THROUGH_TRACK,
        Rule.PLATFORMS,
        Rule.THROATS,
        Rule.FLEET,
    },
)
"""Of these and of the aggregate relaxation."""


class Relaxations:
    """Formulations that only refute. Their readers give no plan."""

    def __init__(self, network: PeriodicNetwork) -> None:
        self._network = network

    def formulations(self) -> list[Formulation]:
        """Those that may refute a corner much sooner than the exact model."""
        railway, found = self._network.railway, list[Formulation]()
        if any(len(template.links) > 1 for template in self._network.templates.values()):
            found += [partial(self.state_stretches, reach) for reach in tuning.STRETCH_REACHES]
        if railway.fleet or railway.longest_intervals:
            found.append(self.state_without_circulation)
        return found

    def state_without_circulation(self, backend: Backend, corner: Scores) -> Reader | None:
        return (lambda: None) if state_corner(self._droppable, backend, corner) else None

    def state_stretches(self, reach: int, backend: Backend, corner: Scores) -> Reader | None:
        """The most loaded blocks, each by itself and without tracks, with `reach` sections at each end."""
        stretches = [self._stretch(block, reach) for block in self._bottlenecks[: 1 if reach else None]]
        stated = [state_corner(self._droppable, backend, corner, stretch) for stretch in stretches]
        return (lambda: None) if any(stated) else None

    @cached_property
    def _droppable(self) -> PeriodicNetwork:
        """Trainsets need only have the time for their trains, and `every` only asks for so many trains.

        Any train can then be dropped, so the model of a corner has no more trains than the corner asks for.
        """
        demands = tuple(replace(demand, every=0) for demand in self._network.demands)
        return replace(self._network, circulates=False, demands=demands)

    @cached_property
    def _bottlenecks(self) -> list[Block]:
        """The most loaded block of each set of services comes before the second of any."""
        rank, ranked = Counter[tuple[str, ...]](), []
        for block in blocks(self._network):
            ranked.append((rank[block.services], block))
            rank[block.services] += 1
        return [block for _, block in sorted(ranked, key=lambda entry: entry[0])[: tuning.MOST_STRETCHES]]

    def _stretch(self, block: Block, reach: int) -> PeriodicNetwork:
        network = self._droppable
        places = dict.fromkeys(network.templates, (0, 0))
        for name, first, last in block.chain:
            places[name] = max(first - reach, 0), min(last + reach, network.templates[name].terminus)
        templates = {
            name: own.stretch(*places[name], network.ring) for name, own in network.templates.items()
        }
        return replace(network, templates=templates, stations={})
