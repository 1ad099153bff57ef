"""Lagrangian relaxation: price the headways, and let each unit go its own way.

Liao (2021, section 3.3) relaxes the coupling of units and trains instead (eq. 3-37), and repairs in
another way.

At any prices, what they would raise plus what each unit could then earn on its best day bounds every plan.
Each section has its least headway. The rules on single track, loops, platforms and numbers of trains are
simply dropped, which keeps the bound valid.
"""

import time
from collections.abc import Iterator, Sequence

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view
from numpy.typing import NDArray

from pareto_rail.front.problem import Scores
from pareto_rail.models.timetable import tuning
from pareto_rail.models.timetable.heuristics.insertion import PathInserter
from pareto_rail.models.timetable.mip.cliques import section_users, timing_points
from pareto_rail.models.timetable.network import bits
from pareto_rail.models.timetable.network.paths import PASS, Path, PathTemplate
from pareto_rail.models.timetable.network.time_space import TimeSpaceNetwork
from pareto_rail.railway.resources import UnitType

Values = NDArray[np.float64]
"""By leg and start."""
_NEVER = -1e30
"""The worth of a start that is not allowed: far below the worth of any plan, yet safe to add up."""


class Lagrangian:
    """A bound on `weights @ scores`, which falls as the prices improve."""

    def __init__(self, network: TimeSpaceNetwork, weights: Scores) -> None:
        self._network, self._steps = network, network.horizon + 1
        self._timing_points = timing_points(network, section_users(network))
        self._prices = [np.zeros(self._steps + headway) for headway, _ in self._timing_points]
        self._unit_price = float(weights[-1]) if network.counts_units else 0
        self._worth = np.zeros((len(network.legs), self._steps))
        for objective, weight in zip(network.objectives, weights, strict=False):
            first, last = network.period(objective)
            for name in objective.weights.keys() & network.templates.keys():
                for leg in network.templates[name].stages[0]:
                    self._worth[leg.index, first : max(first, last + 1)] += weight * objective.weights[name]
        self._open = self._openings(network.starts())
        self.bound = np.inf
        self.attained = 0.0
        """The best plan's worth, by which the steps are sized."""
        self._usage: list[Values] = []
        self._pace = tuning.FIRST_PACE

    def descend(self, deadline: float) -> None:
        """The volume algorithm (Barahona and Anbil 2000): step against the average overuse of each clique.

        All units of a type take the same best day, so a single routing says little of where prices should go.
        """
        failures = 0
        while time.monotonic() < deadline or self.bound == np.inf:
            prices = self._next_prices()
            earned, runs = self._route(self._worth - self._charges(prices) + self._open)
            usage = self._cliques(runs)
            blend = max(tuning.LEAST_BLEND, min(tuning.MOST_BLEND, self._pace / 4))
            self._usage = [
                old + blend * (new - old) for old, new in zip(self._usage, usage, strict=False)
            ] or usage
            if (bound := earned + sum(map(np.sum, prices))) < self.bound:
                self.bound, self._prices, failures = bound, prices, 0
                self._pace = min(self._pace * tuning.PACE_GROWTH, tuning.MOST_PACE)
            elif (failures := failures + 1) % tuning.FAILURES_BEFORE_DECAY == 0:
                self._pace = max(self._pace * tuning.PACE_DECAY, tuning.LEAST_PACE)

    def repair(self, inserter: PathInserter, rng: np.random.Generator) -> list[Path]:
        """Give each unit in turn its best day at these prices, among the starts that the others have left."""
        network, free, paths = self._network, inserter.free_around([]), list[Path]()
        # A slight preference for early starts packs the trains, and leaves the gaps in one piece.
        haste = np.arange(self._steps) / self._steps * rng.uniform(0, 0.05) * self._worth.max()
        values = self._worth - rng.uniform(0.3, 1) * self._charges(self._prices) - haste
        for kind, fleet in network.fleet.items():
            stock = dict(fleet.depots)
            for _ in range(fleet.size):
                days = _Days(network, kind, values + self._openings(free.starts))
                origins = [station for station in days.stations if not fleet.depots or stock.get(station)]
                if not origins or days.earning(origin := max(origins, key=days.earning)) <= self._cost(fleet):
                    break
                stock[origin] = stock.get(origin, 0) - 1
                for number, wanted in enumerate(days.follow(origin)):
                    service, departures = wanted.service, bits.since(wanted.departure)
                    most = network.templates[service].service.maximum
                    path = inserter.find_path(free, service, departures, wanted.dwells, new_unit=number == 0)
                    if not path or (most is not None and sum(p.service == service for p in paths) >= most):
                        break
                    inserter.occupy(free, path)
                    paths.append(path)
        return paths

    def _cost(self, fleet: UnitType) -> float:
        """Of using one more unit."""
        return self._unit_price if fleet.minimise else 0

    def _next_prices(self) -> list[Values]:
        """One step from the best prices so far, sized by the distance to the best plan (Polyak's rule)."""
        if not self._usage:
            return self._prices
        pairs = zip(self._usage, self._prices, strict=True)
        slopes = [np.where((usage > 1) | (prices > 0), usage - 1, 0) for usage, prices in pairs]
        distance = max(self.bound - self.attained, 0.01 * abs(self.bound))
        size = self._pace * distance / (sum(slope @ slope for slope in slopes) + 1e-9)
        return [(prices + size * slope).clip(0) for prices, slope in zip(self._prices, slopes, strict=True)]

    def _openings(self, starts: list[int]) -> Values:
        """0 for each start that is allowed, and a prohibitive value for the others."""
        size = self._steps // 8 + 1
        packed = np.frombuffer(
            b"".join(starts[leg.index].to_bytes(size, "little") for leg in self._network.legs), np.uint8
        )
        allowed = np.unpackbits(packed.reshape(-1, size), axis=1, bitorder="little")[:, : self._steps]
        return np.where(allowed, 0, _NEVER)

    def _charges(self, prices: Sequence[Values]) -> Values:
        """What each start pays. Clique c of a timing point is the `headway` steps that end at c."""
        charges = np.zeros_like(self._worth)
        for (headway, offsets), own in zip(self._timing_points, prices, strict=True):
            passing = np.convolve(own, np.ones(headway), "valid")[: self._steps]
            for leg, offset in offsets.items():
                charges[leg.index, : self._steps - offset] += passing[offset:]
        return charges

    def _cliques(self, runs: Values) -> list[Values]:
        """How many of these runs are in each clique."""
        usage = []
        for headway, offsets in self._timing_points:
            passing = np.zeros(self._steps + 1)
            for leg, offset in offsets.items():
                passing[offset : self._steps] += runs[leg.index, : self._steps - offset]
            usage.append(np.convolve(passing, np.ones(headway)))
        return usage

    def _route(self, values: Values) -> tuple[float, Values]:
        """What all units and all trains that need none earn at best, and the legs that they run."""
        network, earned, runs = self._network, 0.0, np.zeros_like(values)

        def run(paths: Iterator[Path], times: int) -> None:
            for path in paths:
                for leg, start in network.templates[path.service].follow(path):
                    runs[leg.index, start] += times

        for kind, fleet in network.fleet.items():
            days, left = _Days(network, kind, values), fleet.size
            for origin in sorted(days.stations, key=days.earning, reverse=True):
                units = min(left, fleet.depots.get(origin, 0)) if fleet.depots else left
                if units and (profit := days.earning(origin) - self._cost(fleet)) > 0:
                    earned, left = earned + units * profit, left - units
                    run(days.follow(origin), units)
        days = _Days(network, None, values)
        for template in days.templates:
            profits = days.leaving(template)
            earned += profits.clip(0).sum()
            run((days.path(template, int(start))[0] for start in np.flatnonzero(profits > 0)), 1)
        return earned, runs


class _Days:
    """Longest paths in the time-space network: the most that a unit can earn from each place and step."""

    def __init__(self, network: TimeSpaceNetwork, kind: str | None, values: Values) -> None:
        self._network, self._kind, steps = network, kind, network.horizon + 1
        self.templates = [c for c in network.templates.values() if c.service.unit == kind and c.departures]
        self.stations = sorted(
            {station for c in self.templates for station in (c.service.route[0], c.service.route[-1])}
        )
        turns = {
            name: min(network.turnaround(kind, name), steps) if kind is not None else 0
            for name in self.stations
        }
        self._turns, length = turns, 4 * steps
        self._ready = {station: np.zeros(length) for station in self.stations}
        self._legs = {leg: np.full(length, _NEVER) for c in self.templates for leg in c.legs}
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
