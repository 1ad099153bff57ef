"""The moves of existing trains as variables and rows of an integer program."""

from __future__ import annotations

from collections import defaultdict

import pyomo.environ as pyo

from pareto_rail.front.problem import Expression
from pareto_rail.models.timetable.mip.program import TimeIndexed
from pareto_rail.models.timetable.mip.rows import RowBuilder
from pareto_rail.models.timetable.network import bits
from pareto_rail.models.timetable.retiming.movable import Movable, Moves


class MoveRows:
    """Each existing train makes one move, which conflicts with no other move."""

    def __init__(self, rows: RowBuilder, movable: Movable) -> None:
        self._movable = movable
        keys = [(train, move) for train, blocks in movable.blocks.items() for move in blocks]
        moved = self.moved = rows.model.moved = pyo.Var(keys, domain=pyo.Binary, initialize=0)
        for train, blocks in movable.blocks.items():
            rows.require("one_move", sum(moved[train, move] for move in blocks) == 1)
            for other, bad in movable.conflicts[train].items():
                for move in blocks:
                    if moves := [moved[other, m] for m in movable.blocks[other] if m - move in bad]:
                        rows.require("moved_trains", moved[train, move] + sum(moves) <= 1)

    @property
    def minutes(self) -> Expression:
        """The objective `shift`."""
        steps = sum(abs(move) * chosen for (_, move), chosen in self.moved.items())
        return self._movable.network.railway.step / 60 * steps

    def read(self) -> Moves:
        return {train: move for (train, move), chosen in self.moved.items() if move and chosen.value}

    def write(self, moves: Moves) -> None:
        for (train, move), chosen in self.moved.items():
            chosen.value = int(moves.get(train, 0) == move)

    def keep_clear_of(self, added: TimeIndexed) -> None:
        """No move conflicts with an added train, and every train finds a track."""
        movable, moved = self._movable, self.moved
        for train, blocks in movable.blocks.items():
            in_the_way = defaultdict(list)
            for move, legs in blocks.items():
                for leg, steps in legs.items():
                    for start in bits.each(steps & added.network.legs[leg].starts):
                        in_the_way[leg, start].append(moved[train, move])
            for (leg, start), moves in in_the_way.items():
                added.require("existing_train", added.runs[leg][start] + sum(moves) <= 1)
        choices = {train: list(own) for train, own in movable.blocks.items() if train not in movable.pinned}
        for station, tracks in movable.stations.items():
            for groups, step, keys, most in dict.fromkeys(tracks.limits(choices)):
                held = added.resources.tracks_held(station, groups, step)
                added.require("existing_track", held + sum(moved[key] for key in keys) <= most)
