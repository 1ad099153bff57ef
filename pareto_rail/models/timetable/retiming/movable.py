"""Where existing trains may move.

A train moves as a whole, by whole steps. Two that conflict today may stay so only if they move together.
"""

from collections import defaultdict
from itertools import combinations

from pareto_rail.models.timetable.network.time_space import TimeSpaceNetwork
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
        self.clashing = self._clashing_differences()
        """For each pair of trains, the differences between their moves that would make them conflict."""
        steps = range(-self.reach, self.reach + 1)
        blocks = [
            {move: self._ruled_out(train, move) for move in steps} for train in range(len(railway.base))
        ]
        # A train matters if it is in an added train's way, or in the way of one that matters.
        pending = [train for train, own in enumerate(blocks) if own[0] or any(own.values())]
        while pending:
            if (train := pending.pop()) not in self.blocks:
                self.blocks[train] = {m: b for m, b in blocks[train].items() if self._stays_open(train, m)}
                pending += self.clashing[train]

    def free(self, moves: Moves) -> list[int]:
        starts = self.network.starts()
        for train, blocks in self.blocks.items():
            for leg, steps in blocks[moves.get(train, 0)].items():
                starts[leg] &= ~steps
        return starts

    def allowed(self, moves: Moves) -> bool:
        return all(
            move in self.blocks[train]
            and all(moves.get(other, 0) - move not in bad for other, bad in self.clashing[train].items())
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
            for other, bad in self.clashing[train].items():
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

    def _stays_open(self, train: int, move: int) -> bool:
        railway = self.network.railway

        def shut(delay: int) -> set[Link]:
            return {
                link
                for link, entry, leave in railway.base[train].passages()
                for closes, opens in railway.sections[link].closed
                if closes - leave < delay < opens - entry
            }

        return shut(move * railway.step) <= shut(0)

    def _clashing_differences(self) -> dict[int, dict[int, set[int]]]:
        railway, tracks = self.network.railway, defaultdict(list)
        for number, train in enumerate(railway.base):
            for link, entry, leave in train.passages():
                track = frozenset(link) if railway.sections[link].single_track else link
                tracks[track].append((number, link, entry, leave))
        clashing: dict[int, dict[int, set[int]]] = defaultdict(lambda: defaultdict(set))
        for uses in tracks.values():
            for (one, link, entry, leave), (other, other_link, other_entry, other_leave) in combinations(
                uses, 2
            ):
                if link == other_link:
                    low, high = sorted((entry - other_entry, leave - other_leave))
                    margin = railway.sections[link].headway
                else:
                    low, high, margin = entry - other_leave, leave - other_entry, railway.clearance
                first = max((low - margin) // railway.step + 1, -2 * self.reach)
                last = min((high + margin - 1) // railway.step, 2 * self.reach)
                if one != other and (bad := set(range(first, last + 1)) - {0}):
                    clashing[one][other] |= bad
                    clashing[other][one] |= {-difference for difference in bad}
        return clashing
