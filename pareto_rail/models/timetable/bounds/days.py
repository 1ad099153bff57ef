"""Longest paths in the time-space network, for trains and for the days of units."""

from collections.abc import Iterator, Sequence

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view
from numpy.typing import NDArray

from pareto_rail.models.timetable.network.paths import PASS, Path, PathTemplate
from pareto_rail.models.timetable.network.time_space import TimeSpaceNetwork

Values = NDArray[np.float64]
"""By leg and start."""
NEVER = -1e30
"""The worth of a start that is not allowed: far below the worth of any plan, yet safe to add up."""


class Days:
    """The most that a unit can earn from each place and step."""

    def __init__(
        self,
        network: TimeSpaceNetwork,
        kind: str | None,
        values: Values,
        templates: Sequence[PathTemplate] = (),
    ) -> None:
        """With no `kind`, each train runs by itself. By default the `templates` are those of the kind."""
        self._network, self._kind, steps = network, kind, network.horizon + 1
        self.templates = templates or [
            c for c in network.templates.values() if c.service.unit == kind and c.departures
        ]
        self.stations = sorted(
            {station for c in self.templates for station in (c.service.route[0], c.service.route[-1])}
        )
        turns = {
            name: min(network.turnaround(kind, name), steps) if kind is not None else 0
            for name in self.stations
        }
        self._turns, length = turns, 4 * steps
        self._ready = {station: np.zeros(length) for station in self.stations}
        self._legs = {leg: np.full(length, NEVER) for c in self.templates for leg in c.legs}
        # No train ends and turns within a block, so a whole block of steps can be worked out at once.
        lasts = (leg.duration + turns[c.service.route[-1]] for c in self.templates for leg in c.stages[-1])
        block = min(lasts, default=steps) if kind is not None else steps
        for end in range(steps, 0, -block):
            begin = max(0, end - block)
            best = {station: np.zeros(end - begin) for station in self.stations}
            for template in self.templates:
                self._work_back(template, values, begin, end)
                for leg in template.stages[0] if kind is not None else ():
                    np.maximum(
                        best[template.service.route[0]],
                        self._legs[leg][begin:end],
                        out=best[template.service.route[0]],
                    )
            for station, ready in self._ready.items():
                ready[begin:end] = np.maximum(np.maximum.accumulate(best[station][::-1])[::-1], ready[end])

    def earning(self, station: str) -> float:
        """Of the best day that begins at the station."""
        return float(self._ready[station][0])

    def leaving(self, template: PathTemplate) -> Values:
        """The most that can be earned from each departure on."""
        return np.max([self._legs[leg] for leg in template.stages[0]], axis=0)

    def follow(self, station: str) -> Iterator[Path]:
        """The trains of the best day that begins at the station."""
        step = 0
        while (wanted := self._ready[station][step]) > 0:
            legs = [(c, leg) for c in self.templates if c.service.route[0] == station for leg in c.stages[0]]
            end = step + int(np.argmax(self._ready[station][step:] < wanted))
            template = max(legs, key=lambda pair: self._legs[pair[1]][end - 1])[0]
            path, arrival = self.path(template, end - 1)
            yield path
            station = template.service.route[-1]
            step = arrival + self._turns[station]

    def path(self, template: PathTemplate, departure: int) -> tuple[Path, int]:
        """The best journey from a departure, and its arrival."""
        leg, start, dwells = (
            max(template.stages[0], key=lambda leg: self._legs[leg][departure]),
            departure,
            [],
        )
        for choice, stage in zip(template.choices, template.stages[1:], strict=True):
            arrival, halts = start + leg.duration, leg.halts
            first, last = (
                (arrival + choice.shortest, arrival + choice.longest) if halts else (arrival, arrival)
            )
            options = [
                (first + int(self._legs[x][first : last + 1].argmax()), x)
                for x in stage
                if x.from_rest == halts
            ]
            start, leg = max(options, key=lambda option: self._legs[option[1]][option[0]])
            dwells.append(start - arrival if halts else PASS)
        return Path(template.service.id, departure, tuple(dwells)), start + leg.duration

    def _work_back(self, template: PathTemplate, values: Values, begin: int, end: int) -> None:
        """Work out what the template's legs earn from the starts of one block on."""
        terminus = template.service.route[-1]
        for number in range(len(template.stages) - 1, -1, -1):
            for leg in template.stages[number]:
                if not leg.starts:
                    continue
                first, last = begin + leg.duration, end + leg.duration
                if number == len(template.choices):
                    onward = self._ready[terminus][
                        first + self._turns[terminus] : last + self._turns[terminus]
                    ]
                else:
                    choice = template.choices[number]
                    least, most = (choice.shortest, choice.longest) if leg.halts else (0, 0)
                    nexts = [
                        self._legs[x][first + least : last + most]
                        for x in template.stages[number + 1]
                        if x.from_rest == leg.halts
                    ]
                    onward = nexts[0] if len(nexts) == 1 else np.maximum(*nexts)
                    onward = (
                        sliding_window_view(onward, most - least + 1).max(axis=1) if least < most else onward
                    )
                self._legs[leg][begin:end] = values[leg.index, begin:end] + onward
