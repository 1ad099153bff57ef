"""Plans without branching: sequences of trains from dynamic programming or small changes, then loaded."""

import time
from collections.abc import Iterable, Sequence
from functools import lru_cache
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from pareto_rail.front.problem import Scores
from pareto_rail.models.dedicated_trains.plans import DedicatedTrainsPlan
from pareto_rail.models.dedicated_trains.schema import DedicatedTrainsCase
from pareto_rail.models.dedicated_trains.sequences import cheapest, step_costs
from pareto_rail.models.dedicated_trains.traffic import FREIGHT, PASSENGER, LineTraffic
from pareto_rail.models.line.loading import listed
from pareto_rail.models.line.plans import Loads, SlotTrain, whole_trains

Trains = Sequence[SlotTrain]
_TRIES = 20
"""Most random changes break a headway or a window, so a child gets several."""


class _Loading(NamedTuple):
    loads: Loads
    peaks: dict[int, float]
    """By slot: the train's load on its fullest section."""


class DedicatedTrainsDecoder:
    """Builds a timetable for each weighting of passengers against freight, and varies it locally."""

    def __init__(
        self,
        case: DedicatedTrainsCase,
        traffics: Sequence[LineTraffic],
        weightings: Sequence[tuple[float, float]],
    ) -> None:
        self._case, self._traffics = case, traffics
        # A trace of the other objective keeps an end of the front from being dominated.
        self._weightings = [(passenger or 1e-6, freight or 1e-6) for passenger, freight in weightings]
        self._load = lru_cache(64)(self._loading)

    def construct(
        self, aims: Scores, effort: int, rng: np.random.Generator, deadline: float
    ) -> Iterable[DedicatedTrainsPlan]:
        case, fresh = self._case, not effort and not len(aims)
        for turn in range(len(self._weightings)):
            passenger, freight = self._weightings[turn if fresh else rng.integers(len(self._weightings))]
            if len(self._weightings) > 1 and not fresh:
                passenger *= rng.lognormal(0, 0.5)
            delays = [wait * (1 if fresh else rng.lognormal(0, 0.7)) for wait in (case.most, 2 * case.most)]
            # Overflow that cannot be carried in time calls for a timetable with less of it.
            for caution in (1, 1000):
                costs = step_costs(case, self._traffics, (passenger, freight), [caution * d for d in delays])
                _, timetable = cheapest(case, self._traffics, costs)
                cars = {PASSENGER: 0, FREIGHT: case.given.freight_cars[1]}
                if plan := self._loaded([SlotTrain(slot, cars[kind]) for slot, kind in timetable]):
                    yield plan
                    break
            if time.monotonic() > deadline:
                return

    def vary(
        self, mother: DedicatedTrainsPlan, father: DedicatedTrainsPlan, aim: Scores, rng: np.random.Generator
    ) -> DedicatedTrainsPlan:
        for _ in range(_TRIES):
            trains = self._changed(list(mother.trains), father.trains, rng)
            if trains != list(mother.trains) and (plan := self._loaded(trains)):
                return plan
        return mother

    def finish(self, plan: DedicatedTrainsPlan) -> DedicatedTrainsPlan:
        return plan

    def _changed(self, trains: list[SlotTrain], father: Trains, rng: np.random.Generator) -> list[SlotTrain]:
        start = int(rng.integers(len(trains)))
        stretch = slice(start, start + int(rng.geometric(0.4)))
        slots, cars = map(list, zip(*trains[stretch], strict=True))
        fewest, most = self._case.given.freight_cars
        match rng.integers(6):
            case 0:
                slots, cars = map(list, zip(*father[stretch], strict=True))
            case 1:
                cars = cars[1:] + cars[:1]
            case 2:
                cars[0] = 0 if cars[0] and rng.random() < 0.7 else int(rng.integers(fewest, most + 1))
            case _:
                move = int(rng.choice([-2, -1, -1, 1, 1, 2]))
                slots = [slot + move for slot in slots]
        trains[stretch] = map(SlotTrain, slots, cars)
        return trains

    def _loaded(self, trains: Trains) -> DedicatedTrainsPlan | None:
        case = self._case
        spaced = all(
            case.least <= later - earlier <= case.most for (earlier, _), (later, _) in pairwise(trains)
        )
        if not (trains and spaced and trains[0].slot >= 1 and trains[-1].slot <= case.slots):
            return None
        riders = self._load(PASSENGER, tuple(train for train in trains if not train.freight_cars))
        goods = riders and self._load(FREIGHT, tuple(train for train in trains if train.freight_cars))
        if not (riders and goods):
            return None
        fewest = case.given.freight_cars[0]
        needed = {
            s: max(fewest, np.ceil(peak / case.given.car_capacity - 1e-7)) for s, peak in goods.peaks.items()
        }
        formed = whole_trains((slot, needed.get(slot, 0)) for slot, _ in trains)
        return DedicatedTrainsPlan(formed, riders.loads, goods.loads)

    def _loading(self, kind: int, trains: tuple[SlotTrain, ...]) -> _Loading | None:
        """None if these trains of one kind cannot carry all its traffic."""
        traffic, given, slots = self._traffics[kind], self._case.given, [slot for slot, _ in trains]
        amounts = traffic.loading(
            slots, [cars * given.car_capacity or given.train_capacity for _, cars in trains]
        )
        if amounts is None:
            return None
        peaks = (amounts.T @ traffic.rides).max(axis=1)
        return _Loading(listed(amounts, slots), dict(zip(slots, peaks, strict=True)))
