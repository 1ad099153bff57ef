"""The four models of one line: random tiny scenarios, and their fronts from a list of all plans.

The freight models' plans are judged by their checkers, which share no code with their programs and bounds.
"""

from typing import ClassVar

from tests.oracle.product import model_of
from tests.oracle.truth import Case, Objective, Truth
from tests.support import line_plans
from tests.support.lines import journey, measured, stops

_CENTS = 0.0051
_MEAN_WAIT = Objective("mean_wait", -1, "min", resolution=0.001)


class LineCase(Case):
    KEPT: ClassVar = {0: 0.2, 1: 0.4}

    def __init__(self, data, folder):
        super().__init__(data, folder)
        super().load()
        self.model = model_of(self.scenario)
        self.measures = self.measure_all()

    def load(self):
        """Listing the plans has loaded it."""

    def truth(self, single=False):
        objectives = self.objectives(single)
        points = (tuple(o.sign * each[o.name] for o in objectives) for each in self.candidates(single))
        return Truth(objectives, points)

    def candidates(self, single):
        return self.measures

    def admits(self, rows, point, single):
        if self.model.check(rows):
            return False
        values, objectives = self.model.measure(rows), self.objectives(single)
        return all(
            abs(o.sign * values[o.name] - v) <= o.rounding for o, v in zip(objectives, point, strict=True)
        )


def _prices(rng, features, **usual):
    """Near the usual ones, or with `costly` up to ten thousand times those, to the cent."""
    scale = 10 ** rng.randint(2, 4) if "costly" in features else 1
    cents = 100 if "costly" in features else 1
    return {name: rng.randint(0, 2 * price * scale * cents) / cents for name, price in usual.items()}


class SharedCars(LineCase):
    def __init__(self, rng, features, folder):
        costs = _prices(rng, features, price=10, train=7, car=2, handling=3, storage=1)
        changes = {
            "price": costs.pop("price"),
            "costs": costs,
            "freight_cars": rng.choice([1, 1, 2, [0, 1], [1, 2]]),
            "handling": rng.choice(["20s", "30s", 1]),
            "orders": [
                journey("A", "C", rng.randint(0, 4), rng.randint(1, 2)),
                journey("B", "C", rng.randint(2, 7), 1, latest="10:08"),
            ],
            "passengers": [
                journey("A", "C", 0, rng.choice([10, 20]), until="10:05"),
                journey("B", "C", rng.randint(3, 8), rng.randint(1, 12)),
            ],
        }
        super().__init__(line_plans.SHARED_CARS | changes, folder)

    def measure_all(self):
        return measured(self.model, line_plans.shared_cars_plans(self.model))

    def objectives(self, single):
        profit = Objective("profit", 1, "money", _CENTS, 0.1)
        room = [Objective("room_left", 1, "places", _CENTS, 0.1)] * isinstance(
            self.data["freight_cars"], list
        )
        return [profit] if single else [profit, _MEAN_WAIT, Objective("trains", -1, "trains"), *room]


class DedicatedTrains(LineCase):
    def __init__(self, rng, features, folder):
        changes = {
            "costs": _prices(rng, features, train=9, car=2, storage=4, waiting=3),
            "freight_cars": rng.choice([1, 2, [1, 2]]),
            "train_capacity": rng.randint(2, 3),
            "max_wait": {"orders": rng.randint(4, 6), "passengers": rng.randint(3, 5)},
            "orders": [journey(rng.choice("AB"), "C", rng.randint(1, 4), rng.randint(1, 2))],
            "passengers": [
                journey("A", "C", rng.randint(0, 3), rng.randint(1, 2)),
                journey("B", "C", rng.randint(3, 7), 1),
            ],
        }
        super().__init__(line_plans.DEDICATED_TRAINS | changes, folder)

    def measure_all(self):
        return measured(self.model, line_plans.dedicated_trains_plans(self.model))

    def objectives(self, single):
        cost = Objective("cost" if single else "freight_cost", -1, "money", _CENTS, 1)
        return [cost] if single else [cost, _MEAN_WAIT]


class HsrExpress(LineCase):
    def __init__(self, rng, features, folder):
        ready = rng.randint(9, 15)
        changes = {
            "costs": _prices(rng, features, car=8, unserved=10, dwell=4),
            "freight_weight": rng.choice([0.2, 0.5, 0.8]),
            "car_capacity": rng.randint(1, 2),
            "spare_cars": rng.randint(0, 1),
            "orders": [
                journey("A", "C", ready, 2, id="x", latest=f"10:{ready + rng.choice([0, 0, 4]):02}:30"),
                journey("B", "C", rng.randint(14, 18), rng.randint(1, 2), id="y"),
            ],
        }
        super().__init__(line_plans.HSR_EXPRESS | changes, folder)

    def measure_all(self):
        return measured(self.model, line_plans.hsr_express_plans(self.model))

    def objectives(self, single):
        if single:
            return [Objective("cost", -1, "money", _CENTS, 0.1)]
        return [Objective("freight_cost", -1, "money"), Objective("retiming", -1, "min")]


class ShortTurn(LineCase):
    def __init__(self, rng, features, folder):
        run, turn, gap = rng.randint(1, 4), rng.randint(1, 3), rng.randint(1, 3)
        trains, deviation = rng.choice([3, 3, 4]), rng.choice([1, 2, 12])
        self.sizes = run, turn, gap, trains, deviation
        changes = {
            "stations": stops("A", "B", "C", dwell="1s", run=f"{run}s", turnback=f"{turn}s"),
            "turnback_gap": f"{gap}s",
            "trains": trains,
            "max_deviation": f"{deviation}s",
        }
        super().__init__(line_plans.SHORT_TURN | changes, folder)

    def measure_all(self):
        return line_plans.short_turn_measures(*self.sizes)

    def candidates(self, single):
        return [
            each for each in self.measures if not single or each["outer_trains"] == self.data["full_trains"]
        ]

    def objectives(self, single):
        others = [Objective("trainsets", -1, "units"), Objective("outer_trains", 1, "trains")]
        return [Objective("unevenness", -1, "s²"), *([] if single else others)]
