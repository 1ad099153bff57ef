"""The aggregate relaxation, with the moves of existing trains and one filling for each gap between them."""

from collections import Counter
from collections.abc import Iterator, Sequence

from pareto_rail.front.problem import Expression
from pareto_rail.models.timetable.bounds.aggregate import AggregateRelaxation
from pareto_rail.models.timetable.network.time_space import TimeSpaceNetwork
from pareto_rail.models.timetable.retiming.gaps import Corridor, Filling, Gap
from pareto_rail.models.timetable.retiming.movable import Movable
from pareto_rail.models.timetable.retiming.rows import MoveRows


class GapRelaxation(AggregateRelaxation):
    """Services that are in no corridor run as if every move were free."""

    def __init__(self, network: TimeSpaceNetwork, movable: Movable, corridors: Sequence[Corridor]) -> None:
        super().__init__(network)
        self.moves, self._movable = MoveRows(self, movable), movable
        self._numbers = {(group.service.id, group.departure): n for group, n in self._trains.items()}
        self._chosen: list[tuple[Corridor, Filling, Expression]] = []
        for corridor in corridors:
            chosen = [pair for gap in corridor.gaps for pair in self._choose_filling(gap)]
            self._chosen += [(corridor, *pair) for pair in chosen]
            for number, group in enumerate(corridor.groups):
                room = sum(filling.counts[number] * flag for filling, flag in chosen)
                self.require("gap", self._numbers[group] <= room)

    def trains(self) -> Iterator[tuple[str, int]]:
        """The service and the earliest departure of each train in the solution's fillings."""
        left = Counter({group: round(number.value or 0) for group, number in self._numbers.items()})
        for corridor, filling, flag in self._chosen:
            for number, departure in filling.trains if flag.value else ():
                if left[group := corridor.groups[number]]:
                    left[group] -= 1
                    yield group[0], departure

    def _choose_filling(self, gap: Gap) -> list[tuple[Filling, Expression]]:
        """At most one, and only if both existing trains leave it room."""
        chosen, moved = [(filling, self.model.choice.add()) for filling in gap.fillings], self.moves.moved
        self.require("one_filling", sum(flag for _, flag in chosen) <= 1)
        for train, sign, needs in (
            (gap.opening, -1, [filling.opening for filling in gap.fillings]),
            (gap.closing, 1, [filling.closing for filling in gap.fillings]),
        ):
            if train is None:
                continue
            for edge in sorted(set(needs)):
                needing = (
                    flag for (_, flag), need in zip(chosen, needs, strict=True) if sign * (need - edge) >= 0
                )
                yielding = (moved[train, m] for m in self._movable.blocks[train] if sign * (m - edge) >= 0)
                self.require("room", sum(needing) <= sum(yielding))
        return chosen
