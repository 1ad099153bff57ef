"""Where existing trains may move.

A train moves as a whole, by whole steps. Two that conflict today may stay so only if they move together.
"""

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import replace
from itertools import chain, combinations

from pareto_rail.models.timetable.network.conflicts import Through, blocked_by, steps_between
from pareto_rail.models.timetable.network.paths import Stay, stays_between
from pareto_rail.models.timetable.network.time_space import TimeSpaceNetwork
from pareto_rail.models.timetable.retiming.tracks import RetimedTracks
from pareto_rail.railway.network import Railway
from pareto_rail.railway.separation import Movement, Separation, movements
from pareto_rail.railway.timetable import Link

Moves = dict[int, int]
"""Steps, by the train's place in the base. Trains that stay are left out."""


class Movable:
    """Where each existing train may go, and what it rules out there."""

    def __init__(self, network: TimeSpaceNetwork) -> None:
        self.network, railway = network, network.railway
        self.reach = railway.shift // railway.step
        self.blocks: dict[int, dict[int, dict[int, int]]] = {}
        """For each train that can matter and each of its moves, the starts of each leg that it rules out."""
        self.conflicts = self._conflicting_differences()
        """For each pair of trains, the differences between their moves that would make them conflict."""
        self.stations = {
            name: RetimedTracks(railway, name, station.platforms)
            for name, station in railway.stations.items()
            if station.platforms
        }
        self.pinned = sorted(self._crowded({}))
        """The trains that cannot move, as they are at a crowded station."""
        steps = range(-self.reach, self.reach + 1)
        blocks = [
            {move: self._ruled_out(train, move) for move in steps} for train in range(len(railway.base))
        ]
        # A train matters if it holds a track, or is in the way of an added train or of one that matters.
        pending = [train for train, own in enumerate(blocks) if own[0] or any(own.values())]
        pending += [train for station in self.stations.values() for train in station.trains]
        while pending:
            if (train := pending.pop()) not in self.blocks:
                self.blocks[train] = {m: b for m, b in blocks[train].items() if self._may_move(train, m)}
                pending += self.conflicts[train]

    def free(self, moves: Moves) -> list[int]:
        """The starts of each leg that the existing trains leave after these moves."""
        starts = self.network.starts()
        for train, blocks in self.blocks.items():
            for leg, steps in blocks[moves.get(train, 0)].items():
                starts[leg] &= ~steps
        return starts

    def after(self, moves: Moves) -> TimeSpaceNetwork:
        """What the existing trains leave free after these moves, on the line and on station tracks."""
        railway = self.network.railway
        base = tuple(train.shifted(moves.get(n, 0) * railway.step) for n, train in enumerate(railway.base))
        return replace(self.network.allowing(self.free(moves)), railway=replace(railway, base=base))

    def allowed(self, moves: Moves) -> bool:
        """Whether the moves bring no train into a closure, a new conflict or a crowded station."""
        return self._crowded(moves).isdisjoint(moves) and all(
            move in self.blocks[train]
            and all(moves.get(other, 0) - move not in bad for other, bad in self.conflicts[train].items())
            for train, move in moves.items()
        )

    def pushed(self, moves: Moves, train: int, move: int) -> Moves | None:
        """The moves with this one, and with the trains that it runs into pushed along."""
        moves, pending = {**moves, train: move}, [train]
        push = 1 if move > 0 else -1
        for _ in range(4 * len(self.blocks)):
            if not pending:
                break
            train = pending.pop()
            for other, bad in self.conflicts[train].items():
                while moves.get(other, 0) - moves[train] in bad:
                    moves[other] = moves.get(other, 0) + push
                    pending.append(other)
            if any(abs(steps) > self.reach for steps in moves.values()):
                return None
        moves = {train: steps for train, steps in moves.items() if steps}
        return moves if self.allowed(moves) else None

    def _ruled_out(self, train: int, move: int) -> dict[int, int]:
        ruled_out = self.network.ruled_out(self.network.railway.base[train], move)
        return {
            leg: both for leg, steps in ruled_out.items() if (both := steps & self.network.legs[leg].starts)
        }

    def _crowded(self, moves: Moves) -> set[int]:
        return {train for station in self.stations.values() for train in station.crowded(moves)}

    def _may_move(self, train: int, move: int) -> bool:
        """Whether the train is free to move, and meets no closure there that it is not in today."""
        railway = self.network.railway

        def shut(delay: int) -> set[Link]:
            return {
                link
                for link, entry, leave in railway.base[train].passages()
                for closes, opens in railway.sections[link].closed
                if closes - leave < delay < opens - entry
            }

        return not move or (train not in self.pinned and shut(move * railway.step) <= shut(0))

    def _conflicting_differences(self) -> dict[int, dict[int, set[int]]]:
        railway = self.network.railway
        conflicts: dict[int, dict[int, set[int]]] = defaultdict(lambda: defaultdict(set))
        for one, other, low, high in _conflict_intervals(railway):
            first, last = steps_between(low, high, railway.step)
            bad = set(range(max(first, -2 * self.reach), min(last, 2 * self.reach) + 1)) - {0}
            if one != other and bad:
                conflicts[one][other] |= bad
                conflicts[other][one] |= {-difference for difference in bad}
        return conflicts


def _conflict_intervals(railway: Railway) -> Iterator[tuple[int, int, int, int]]:
    """Two existing trains, and two times: they conflict if the second runs later by any time in between."""
    separation = Separation(railway, with_buffer=False)
    tracks: dict[Link, list[tuple[int, Movement]]] = defaultdict(list)
    stays: dict[Through, list[tuple[int, Stay]]] = defaultdict(list)
    for number, train in enumerate(railway.base):
        own = movements(railway, train)
        for movement in own:
            tracks[min(separation.shared_with(movement.link))].append((number, movement))
        for stay in stays_between(railway, own):
            stays[stay.inward, stay.onward].append((number, stay))
    for uses in tracks.values():
        for (one, fixed), (other, moved) in combinations(uses, 2):
            yield one, other, *separation.conflict(fixed, moved)
    for one, stay in chain.from_iterable(stays.values()):
        for through, low, high in blocked_by(railway, separation, stay):
            for other, second in stays.get(through, ()):
                yield one, other, low - second.departure, high - second.arrival
