"""Plans made of *flights*: like trains that follow each other a headway apart.

Room is lost wherever a fast train meets a slow one, so a full day is best sorted into a few flights. A whole
flight is laid with a few shifts of bits, however many trains it has, so a search over their order is quick.
"""

import time
from collections import Counter, defaultdict
from collections.abc import Sequence
from operator import sub
from random import Random
from typing import NamedTuple

import numpy as np

from pareto_rail.models.timetable.heuristics.beam import Addition, Mix
from pareto_rail.models.timetable.heuristics.insertion import Free, PathInserter
from pareto_rail.models.timetable.network import bits
from pareto_rail.models.timetable.network.paths import Path
from pareto_rail.models.timetable.network.time_space import TimeSpaceNetwork

_ALL = 10**9
_MANY_TRAINS = 150
_PATIENCE = 40
"""The search for one aim ends after so many fruitless changes for each kind of train."""


class Flight(NamedTuple):
    kind: int
    most: int = _ALL
    """It has no more trains than this, nor than are still needed."""
    late: bool = False
    """It is laid from the end of the day backwards."""


class Laid(NamedTuple):
    rank: tuple[float, ...]
    """The lower, the better."""
    order: list[Flight]
    departures: list[int]
    """Of each kind, as bits."""


class _Kind:
    """Trains of one service that never wait, and count alike."""

    def __init__(self, inserter: PathInserter, option: Addition) -> None:
        template = inserter.network.templates[option.service]
        self.path, self.counts = template.direct(0), option.gain + option.supply
        self.maximum = _ALL if template.service.maximum is None else template.service.maximum
        self._departures = option.departures
        self._legs = [(leg.index, start) for leg, start in template.follow(self.path)]
        ruled_out = defaultdict[int, int](int)
        lead = inserter.network.horizon + max(
            lead for leg, _ in self._legs for *_, lead in inserter.conflicts[leg]
        )
        for leg, start in self._legs:
            for other, steps, own_lead in inserter.conflicts[leg]:
                ruled_out[other] |= steps << start + lead - own_lead
        self._shadows = [
            (leg, first - lead, last - first)
            for leg, steps in ruled_out.items()
            for first, last in bits.spans(steps)
        ]
        """A departure at t rules out each leg's starts from t plus an offset, for a width."""
        self.size = sum(width + 1 for *_, width in self._shadows)
        near = 0
        for leg, start in self._legs:
            near |= ruled_out[leg] >> start
        self._spacing = bits.latest(near) - lead + 1

    def lay(self, free: Free, most: int, late: bool) -> int:
        """Take the room for up to `most` trains out of `free`, and return their departures."""
        if not most:
            return 0
        open_steps, taken, spacing = self._departures, 0, self._spacing
        for leg, start in self._legs:
            open_steps &= free[leg] >> start
        while open_steps and most:
            step = 1 << open_steps.bit_length() - 1 if late else open_steps & -open_steps
            open_steps &= max((step >> spacing - 1) - 1, 0) if late else -(step << spacing)
            taken, most = taken | step, most - 1
        smears: dict[int, int] = {}
        for leg, offset, width in self._shadows if taken else ():
            steps = smears.get(width) or smears.setdefault(width, bits.after(taken, 0, width))
            free[leg] &= ~(steps << offset if offset > 0 else steps >> -offset)
        return taken


def suits_flights(network: TimeSpaceNetwork) -> bool:
    """Flights know only the open line's rules. With few trains, the beam can try their orders one by one."""
    return network.most_trains >= _MANY_TRAINS and not (network.has_resources or network.longest_intervals)


class Flights:
    def __init__(self, inserter: PathInserter, options: Sequence[Addition]) -> None:
        self._inserter = inserter
        self._kinds = sorted((_Kind(inserter, option) for option in options), key=lambda kind: -kind.size)
        self._minimums = tuple(demand.minimum for demand in inserter.network.demands)
        self._orders: dict[Mix, list[Flight]] = {}
        """The best order for each earlier aim. It is mostly a good start for an aim nearby."""

    def towards(self, aim: Mix, rng: np.random.Generator, deadline: float) -> list[Path]:
        """Change the order of the flights, and keep each change that comes no further from the aim."""
        random, needs = Random(int(rng.integers(2**31))), aim + self._minimums
        nearest = sorted(self._orders, key=lambda other: sum(map(abs, map(sub, aim, other))))[:6]
        largest_first = [Flight(kind) for kind in range(len(self._kinds))]
        starts = [largest_first, *(self._orders[other] for other in nearest)]
        best = min(self._lay(order, needs) for order in starts)
        fruitless = 0
        while fruitless < _PATIENCE * len(self._kinds) and time.monotonic() < deadline:
            trial = self._lay(self._changed(best.order, random), needs)
            fruitless = 0 if trial.rank < best.rank else fruitless + 1
            best = trial if trial.rank <= best.rank else best
        self._orders[aim] = best.order
        return [
            kind.path._replace(departure=step)
            for kind, steps in zip(self._kinds, best.departures, strict=True)
            for step in bits.each(steps)
        ]

    def _lay(self, order: list[Flight], needs: Mix) -> Laid:
        """The flights in turn, and then whatever fits, the smallest trains first."""
        free, lacking, running = self._inserter.empty.copy(), list(needs), Counter[str]()
        departures, flown = [0] * len(self._kinds), []

        def fly(number: int, most: int, late: bool) -> bool:
            kind = self._kinds[number]
            steps = kind.lay(free, min(most, kind.maximum - running[kind.path.service]), late)
            departures[number] |= steps
            running[kind.path.service] += (trains := steps.bit_count())
            lacking[:] = [lack - trains * each for lack, each in zip(lacking, kind.counts, strict=True)]
            return bool(trains)

        for flight in order:
            counts = zip(lacking, self._kinds[flight.kind].counts, strict=True)
            needed = max(-(-lack // each) for lack, each in counts if each)
            if fly(flight.kind, min(max(needed, 0), flight.most), flight.late) or flight.most == _ALL:
                flown.append(flight)
        for number in reversed(range(len(self._kinds))):
            fly(number, _ALL, False)
        count = len(needs) - len(self._minimums)
        unmet, short = (sum(max(0, lack) for lack in some) for some in (lacking[count:], lacking[:count]))
        return Laid((unmet, short, sum(lacking[:count]), len(flown)), flown, departures)

    def _changed(self, order: list[Flight], random: Random) -> list[Flight]:
        """Each kind keeps one flight without a limit, so that every need can be met."""
        order = order.copy()
        for _ in range(random.choice((1, 1, 2, 3))):
            place, change = random.randrange(len(order)), random.randrange(6)
            flight, trains = order[place], int(random.expovariate(random.choice((0.5, 0.05)))) + 1
            if change < 2:
                order.insert(random.randrange(len(order)), order.pop(place))
            elif change == 2:
                order[place] = flight._replace(late=not flight.late)
            elif change == 3 or flight.most == _ALL:
                order.insert(random.randint(0, place), Flight(flight.kind, trains, random.random() < 0.5))
            elif change == 4:
                order[place] = flight._replace(most=max(1, flight.most + random.choice((-1, 1)) * trains))
            else:
                del order[place]
        return order
