"""A plan as a list of genes, and the small changes that evolution makes to it."""

from collections.abc import Sequence
from enum import Enum, auto
from typing import NamedTuple

import numpy as np

from pareto_rail.models.timetable.heuristics.additions import Addition
from pareto_rail.models.timetable.heuristics.insertion import Dwells
from pareto_rail.models.timetable.network import bits
from pareto_rail.models.timetable.network.paths import Path
from pareto_rail.models.timetable.network.time_space import TimeSpaceNetwork
from pareto_rail.models.timetable.tuning import DWELL_MUTATION_RATE, MEAN_HOLD_BACK


class Gene(NamedTuple):
    """A train to insert at the first of its departures that is free."""

    service: str
    departures: int
    dwells: Dwells | None
    new_unit: bool | None = None


class _Change(Enum):
    INSERT = auto()
    REPLACE = auto()
    DROP = auto()
    MOVE = auto()
    CHANGE_DWELLS = auto()
    HOLD_BACK = auto()


_CHANGES = list(_Change)


class Mutation:
    """Changes the genes of a plan's trains, which are in order of departure."""

    def __init__(self, network: TimeSpaceNetwork, paths: Sequence[Path], genes: list[Gene]) -> None:
        self._network, self._paths, self.genes = network, paths, genes
        self.unchanged = len(genes)
        """So many of the first trains can stay as they are."""

    def apply(self, additions: Sequence[Addition], rng: np.random.Generator) -> None:
        """Make one change at a random place."""
        genes, addition = self.genes, additions[int(rng.integers(len(additions)))]
        here, there = (int(place) for place in rng.integers(len(genes) + 1, size=2))
        change = _CHANGES[rng.integers(len(_CHANGES))] if here < len(genes) else _Change.INSERT
        self.unchanged = min(self.unchanged, here)
        if change is _Change.INSERT:
            self._insert(here, addition)
        elif change is _Change.REPLACE:
            self._insert(here, addition)
            self._drop(here + 1 + len(self._network.partners[addition.service]), 1)
        elif change is _Change.DROP:
            self._drop(here, int(rng.integers(1, 4)))
        elif change is _Change.MOVE:
            moved = genes[here : here + rng.integers(1, 8)]
            del genes[here : here + len(moved)]
            there = min(there, len(genes))
            genes[there:there] = moved
            self.unchanged = min(self.unchanged, there)
        elif change is _Change.CHANGE_DWELLS:
            dwells = [
                int(rng.integers(choice.shortest, choice.longest + 1))
                if choice.longest and rng.random() < DWELL_MUTATION_RATE
                else None
                for choice in self._network.templates[genes[here].service].choices
            ]
            genes[here] = genes[here]._replace(dwells=dwells)
        elif here < len(self._paths):
            later = self._paths[here].departure + int(rng.geometric(1 / MEAN_HOLD_BACK))
            genes[here] = genes[here]._replace(departures=genes[here].departures & bits.since(later))

    def _insert(self, place: int, addition: Addition) -> None:
        """A train with its partners."""
        gene = Gene(addition.service, addition.departures, addition.dwells, addition.new_unit)
        partners = [Gene(partner, bits.ALL, None) for partner in self._network.partners[addition.service]]
        self.genes[place:place] = [gene, *partners]

    def _drop(self, place: int, count: int) -> None:
        """Some trains, each with the nearest train of each of its partners."""
        genes, dropped = self.genes, self.genes[place : place + count]
        del genes[place : place + count]
        for partner in (each for gene in dropped for each in self._network.partners[gene.service]):
            if own := [number for number, gene in enumerate(genes) if gene.service == partner]:
                nearest = min(own, key=lambda number: abs(number - place))
                del genes[nearest]
                self.unchanged = min(self.unchanged, nearest)
