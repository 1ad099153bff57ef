"""Networks with less in them. A corner that one of them cannot reach is out of reach."""

from collections import Counter
from collections.abc import Sequence
from functools import cached_property, partial

from pareto_rail.front.problem import Formulation, Scores
from pareto_rail.front.solvers.backend import Backend
from pareto_rail.models.timetable.cyclic import tuning
from pareto_rail.models.timetable.cyclic.bounds.blocks import Block, blocks
from pareto_rail.models.timetable.cyclic.network.numbers import needed_numbers, needs_of
from pareto_rail.models.timetable.cyclic.network.periodic import PeriodicNetwork
from pareto_rail.models.timetable.cyclic.pesp.formulation import Reader, state_numbers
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
        return self._state([self._droppable], backend, corner)

    def state_stretches(self, reach: int, backend: Backend, corner: Scores) -> Reader | None:
        """The bottlenecks, each by itself. Or only the first, with `reach` more sections at each end."""
        chosen = self.bottlenecks[:1] if reach else self.bottlenecks
        return self._state([self._stretch(block, reach) for block in chosen], backend, corner)

    @cached_property
    def bottlenecks(self) -> list[Block]:
        """The most loaded blocks. The first of each set of services comes before the second of any."""
        rank, ranked = Counter[tuple[str, ...]](), []
        for block in blocks(self._network):
            ranked.append((rank[block.services], block))
            rank[block.services] += 1
        return [block for _, block in sorted(ranked, key=lambda entry: entry[0])[: tuning.MOST_STRETCHES]]

    @cached_property
    def _droppable(self) -> PeriodicNetwork:
        return self._network.without_circulation()

    def _state(self, networks: Sequence[PeriodicNetwork], backend: Backend, corner: Scores) -> Reader | None:
        numbers = needed_numbers(self._droppable, needs_of(self._droppable, corner))
        models = [model for own in networks if (model := state_numbers(own, backend, corner, numbers))]
        for model in models:
            model.fix_rotation()
        return (lambda: None) if models else None

    def _stretch(self, block: Block, reach: int) -> PeriodicNetwork:
        templates = self._network.templates
        return self._network.stretch(
            {
                name: (max(first - reach, 0), min(last + reach, templates[name].terminus))
                for name, first, last in block.chain
            }
        )
