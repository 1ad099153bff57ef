"""The sections of a Netzgrafik's lines, put in running order."""

from collections import defaultdict
from collections.abc import Iterator
from itertools import pairwise
from typing import NamedTuple

from pareto_rail.exchange.netzgrafik.format import Netzgrafik, TimeLock, TrainrunSection

_End = tuple[int, int]
"""A section's id, and the node at one of its ends."""


class Hop(NamedTuple):
    """A section in one direction."""

    section: TrainrunSection
    forward: bool

    @property
    def nodes(self) -> tuple[int, int]:
        source, target = self.section.source_node_id, self.section.target_node_id
        return (source, target) if self.forward else (target, source)

    @property
    def times(self) -> tuple[TimeLock, TimeLock, TimeLock]:
        """The departure, the arrival and the travel time."""
        own = self.section
        if self.forward:
            return own.source_departure, own.target_arrival, own.travel_time
        return own.target_departure, own.source_arrival, own.backward_travel_time or own.travel_time


def backwards(chain: list[Hop]) -> list[Hop]:
    return [Hop(hop.section, not hop.forward) for hop in reversed(chain)]


class Chains:
    """Transitions join the sections. Where they are stale or missing, as from other tools, the nodes do."""

    def __init__(self, graph: Netzgrafik) -> None:
        self._sections = {section.id: section for section in graph.sections}
        self._of_line: dict[int, list[TrainrunSection]] = defaultdict(list)
        for section in graph.sections:
            self._of_line[section.trainrun_id].append(section)
        self._next: dict[_End, int] = {}
        self.stops: set[_End] = set()
        """Where a transition says that the line stops."""
        for node in graph.nodes:
            ports = {port.id: port.trainrun_section_id for port in node.ports}
            for each in node.transitions:
                pair = ports.get(each.port1_id), ports.get(each.port2_id)
                if self._join(node.id, *pair) and not each.is_non_stop_transit:
                    self.stops |= {(id, node.id) for id in pair if id is not None}
        for own in self._of_line.values():
            self._join_loose_ends(own)

    def of(self, line: int) -> Iterator[list[Hop]]:
        """Each unbroken part of a line, in the direction in which most of its sections are drawn."""
        left = {section.id: Hop(section, True) for section in self._of_line[line]}
        while left:
            # A ring starts where its times do.
            first = min(left.values(), key=lambda hop: hop.times[0].consecutive_time or 0)
            del left[first.section.id]
            chain = self._extended(backwards(self._extended([first], left)), left)
            yield chain if 2 * sum(hop.forward for hop in chain) > len(chain) else backwards(chain)

    def _extended(self, chain: list[Hop], left: dict[int, Hop]) -> list[Hop]:
        while (id := self._next.get((chain[-1].section.id, chain[-1].nodes[1]))) in left:
            section = left.pop(id).section
            chain.append(Hop(section, section.source_node_id == chain[-1].nodes[1]))
        return chain

    def _join_loose_ends(self, sections: list[TrainrunSection]) -> None:
        for before, after in pairwise(sections):
            if before.target_node_id == after.source_node_id:
                self._join(after.source_node_id, before.id, after.id)
        loose = defaultdict(list)
        for section in sections:
            for node in (section.source_node_id, section.target_node_id):
                if (section.id, node) not in self._next:
                    loose[node].append(section.id)
        for node, ids in loose.items():
            if len(ids) == 2:
                self._join(node, *ids)

    def _join(self, node: int, one: int | None, other: int | None) -> bool:
        pair = [self._sections[id] for id in {one, other} if id in self._sections]
        free = [
            section
            for section in pair
            if node in (section.source_node_id, section.target_node_id)
            and (section.id, node) not in self._next
        ]
        if len(free) < 2 or free[0].trainrun_id != free[1].trainrun_id:
            return False
        self._next[free[0].id, node], self._next[free[1].id, node] = free[1].id, free[0].id
        return True
