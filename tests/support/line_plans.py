"""A tiny scenario of each line model, and every plan of such scenarios.

Orders end at the same station, so that some best loading is whole and only whole ones need be listed.
"""

from itertools import combinations, pairwise, product

import numpy as np

from pareto_rail.models.line.types import Working
from pareto_rail.models.line.workings import to_rows
from pareto_rail.railway.timetable import Call, Train
from tests.support import lines
from tests.support.lines import journey

SHARED_CARS = {
    "model": "shared-cars",
    "period": ["10:00", "10:06"],
    "headway": {"min": 2, "max": 3},
    "cars": 3,
    "freight_cars": 1,
    "car_capacity": 10,
    "unit_space": 5,
    "handling": "20s",
    "price": 10,
    "costs": {"train": 7, "car": 2, "handling": 3, "storage": 1},
    "stations": lines.stops("A", "B", "C"),
    "orders": [journey("A", "C", 2, 3, id="x"), journey("B", "C", 4, 2, id="y", latest="10:08")],
    "passengers": [journey("A", "B", 0, 30, until="10:06")],
}


def shared_cars_plans(model):
    case = model.case
    for slots in (own for n in (1, 2, 3) for own in combinations(range(1, case.slots + 1), n)):
        fewest, most = case.given.freight_cars
        for cars in product(range(fewest, most + 1), repeat=len(slots)):
            trains = list(zip(slots, cars, strict=True))
            if not model.check(model.rows((trains, []))):
                for split in product(*(lines.splits(order.volume, len(slots)) for order in case.orders)):
                    loads = [
                        (o, s, n) for o, own in enumerate(split) for s, n in zip(slots, own, strict=True) if n
                    ]
                    yield model.rows((trains, loads))


DEDICATED_TRAINS = {
    "model": "dedicated-trains",
    "period": ["10:00", "10:07"],
    "headway": {"min": 2, "max": 3},
    "trains": 3,
    "train_capacity": 2,
    "freight_cars": [1, 2],
    "car_capacity": 1,
    "max_wait": {"orders": 6, "passengers": 5},
    "costs": {"train": 9, "car": 2, "storage": 4, "waiting": 3},
    "stations": lines.stops("A", "B", "C"),
    "orders": [journey("A", "C", 1, 2)],
    "passengers": [journey("A", "C", 1, 2), journey("B", "C", 4, 1)],
}


def dedicated_trains_plans(model):
    case = model.case
    fewest, most = case.given.freight_cars
    formations = product((0, *range(fewest, most + 1)), repeat=case.given.trains)
    for slots, cars in product(combinations(range(1, case.slots + 1), case.given.trains), formations):
        if not all(case.least <= b - a <= case.most for a, b in pairwise(slots)):
            continue
        ways = []
        for freight, demands in enumerate((case.passengers, case.orders)):
            own = [slot for slot, n in zip(slots, cars, strict=True) if bool(n) == freight]
            splits = product(*(lines.splits(demand.volume, len(own), exactly=True) for demand in demands))
            ways.append(
                [
                    [(d, s, n) for d, w in enumerate(way) for s, n in zip(own, w, strict=True) if n]
                    for way in splits
                ]
            )
        yield from (model.rows((list(zip(slots, cars, strict=True)), *loads)) for loads in product(*ways))


def calls(train, *times, passenger_cars=1):
    rows = [
        {"train": train, "station": s, "arrival": f"10:{a:02}", "departure": f"10:{d:02}"}
        for s, (a, d) in zip("ABC", times, strict=True)
    ]
    return [rows[0] | {"cars": 2, "passenger_cars": passenger_cars}, *rows[1:]]


HSR_EXPRESS = {
    "model": "hsr-express",
    "headway": 1,
    "shift": 1,
    "dwell": [1, 3],
    "handling": 1,
    "car_capacity": 2,
    "max_cars": 3,
    "spare_cars": 1,
    "costs": {"car": 15, "unserved": 10, "dwell": 4},
    "stations": [{"id": name} for name in "ABC"],
    # The fast train follows the slow one all the way, and can overtake it at B.
    "base": calls("slow", (10, 10), (14, 15), (19, 19)) + calls("fast", (14, 14), (17, 17), (20, 20)),
    "orders": [journey("A", "C", 13, 3, id="x", latest="10:14"), journey("B", "C", 17, 2, id="y")],
}


def express_rows(model, slow=(0, 1), fast=0, cars=(2, 2), loads=({}, {})):
    """`slow` is its shift and its dwell, and `fast` its shift, in minutes."""
    (shift, dwell), orders = slow, {order.id: order for order in model.case.orders}
    times = [
        (10 + shift, 14 + shift, 14 + shift + dwell, 18 + shift + dwell),
        (14 + fast, 17 + fast, 17 + fast, 20 + fast),
    ]
    workings = []
    for name, minutes, length, load in zip(("slow", "fast"), times, cars, loads, strict=True):
        a, b, c, d = (36000 + round(60 * minute) for minute in minutes)
        train = Train(name, "mixed", (Call("A", None, a), Call("B", b, c), Call("C", d, None)))
        workings.append(Working(train, length, {orders[key]: n for key, n in load.items() if n}))
    return to_rows(workings)


def hsr_express_plans(model):
    x, y = model.case.orders
    for shift, dwell, fast, cars in product((-1, 0, 1), (1, 2, 3), (-1, 0, 1), [(2, 2), (3, 2), (2, 3)]):
        if not model.check(express_rows(model, (shift, dwell), fast, cars)):
            for (x1, x2), (y1,) in product(lines.splits(x.volume, 2), lines.splits(y.volume, 1)):
                yield express_rows(model, (shift, dwell), fast, cars, ({"x": x1, "y": y1}, {"x": x2}))


SHORT_TURN = {
    "model": "short-turn",
    "period": ["10:00:00", "10:00:12"],
    "headway": "2s",
    "turnback_gap": "1s",
    "trains": 4,
    "full_trains": 1,
    "other_full_trains": [2],
    "short_turn": ["A", "B"],
    "stations": lines.stops("A", "B", "C", dwell="1s", run="2s", turnback="1s"),
}


def short_turn_measures(run, turn, gap, trains=4, deviation=12):
    """The objectives of every plan with 1 or 2 full-length trains. It uses no code of the product."""
    points = []
    for full in (1, 2):

        def masks(times, lead, spread):
            return sum({1 << (t + lead + 1 + d) for t in times for d in spread})

        fulls = [
            (masks(down, 0, (-1, 0, 1)), masks(up, run + 1, (-1, 0, 1)), *values)
            for down, up, *values in _one_service(full, 2 * run + 1, turn, gap, deviation)
        ]
        shorts = np.array(
            [
                (masks(down, 0, [0]), masks(up, 0, [0]), *v)
                for down, up, *v in _one_service(trains - full, run, turn, gap, deviation)
            ],
            dtype=int,
        ).reshape(-1, 4)
        found = set()
        for down, up, *values in fulls:
            clear = shorts[(shorts[:, 0] & down == 0) & (shorts[:, 1] & up == 0)]
            found.update(map(tuple, (clear[:, 2:] + values).tolist()))
        points += [{"unevenness": a, "trainsets": b, "outer_trains": full} for a, b in found]
    return points


def _one_service(count, journey, turn, gap, deviation):
    """Every timetable of a service over 12 seconds, played through for its unevenness and trainsets."""

    def trainsets(inward, outward):
        events = sorted([(t + journey, "in") for t in inward] + [(t, "out") for t in outward])
        standing, freed, fresh, begun = None, -99, 0, False
        for time, kind in events:
            if kind == "in":
                if time < freed + gap or (standing is not None and time <= outward[-1]):
                    return None
                standing, begun = time, True
            elif begun and (standing is None or time < standing + turn):
                return None
            else:
                standing, freed, fresh = None, time, fresh + (not begun)
        return fresh

    even = 12 // count
    options = [
        t
        for t in combinations(range(12), count)
        if t[0] <= even and all(b - a >= 2 and abs(b - a - even) <= deviation for a, b in pairwise(t))
    ]
    for down, up in product(options, repeat=2):
        if None not in (units := (trainsets(down, up), trainsets(up, down))):
            yield down, up, sum((b - a - even) ** 2 for t in (down, up) for a, b in pairwise(t)), sum(units)
