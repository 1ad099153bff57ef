"""Seeded generators for the inputs that the papers do not publish.

They draw only on `Random.random`, whose stream Python keeps the same from release to release.
`python -m benchmarks.instances` writes the generated tables in `configs/` again.
"""

import csv
from bisect import bisect
from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from itertools import accumulate, combinations, pairwise
from pathlib import Path
from random import Random

from pareto_rail.railway.timetable import clock

Table = list[dict[str, object]]


def write_table(path: Path, table: Table) -> None:
    with path.open("w", newline="", encoding="utf-8") as file:
        writer = csv.DictWriter(file, list(table[0]), lineterminator="\n")
        writer.writeheader()
        writer.writerows(table)


def pick(rng: Random, weights: Iterable[float]) -> int:
    totals = list(accumulate(weights))
    return bisect(totals, rng.random() * totals[-1])


def between(rng: Random, least: int, most: int) -> int:
    return least + int(rng.random() * (most - least + 1))


def shares(rng: Random, total: int, weights: Sequence[float]) -> list[int]:
    """Whole parts of the total, each at least 1."""
    bounds = list(accumulate(weights))
    drawn = Counter(bisect(bounds, rng.random() * bounds[-1]) for _ in range(total - len(weights)))
    return [1 + drawn[part] for part in range(len(weights))]


def apportion(total: int, weights: Sequence[int]) -> list[int]:
    """Whole parts of the total, each less than 1 from its exact share."""
    bounds = [round(total * so_far / sum(weights)) for so_far in accumulate(weights, initial=0)]
    return [end - start for start, end in pairwise(bounds)]


def time_text(seconds: int) -> str:
    return clock(seconds).removesuffix(":00")


def line13_passengers(seed: int = 1) -> Table:
    """4,675 trips in an hour. The paper counts 52 pairs; ten stations have 45, and all are used.

    Each station's hour starts when a train of 10:00 would reach it, and is split into quarters.
    """
    rng, reached = Random(seed), [0, 120, 360, 540, 660, 840, 1080, 1200, 1380]
    groups = [(*pair, quarter) for pair in combinations(range(10), 2) for quarter in range(4)]
    volumes = shares(rng, 4675, [0.5 + rng.random() for _ in groups])
    table: Table = []
    for (origin, destination, quarter), volume in zip(groups, volumes, strict=True):
        start = 10 * 3600 + reached[origin] + 900 * quarter
        times = {"ready": time_text(start), "until": time_text(start + 900)}
        table.append({"from": origin + 1, "to": destination + 1, **times, "volume": volume})
    return table


BATONG_SIZES = {
    # Trains, slots, then groups and total of freight and of passengers.
    "I": (11, 60, (339, 726), (469, 7927)),
    "II": (20, 124, (192, 936), (889, 10914)),
    "III": (30, 199, (605, 1278), (1206, 18378)),
    "IV": (40, 266, (902, 1977), (1502, 23439)),
}


def batong_demand(size: str, seed: int = 1) -> dict[str, Table]:
    """The paper's counts, in the shape that it describes: heavier early on, and most riders going to the end.

    Demand falls by half, and ends ten minutes before the period does, so that a last train of each kind fits.
    """
    rng, (_, slots, freight, passengers) = Random(seed), BATONG_SIZES[size]
    depots = (1, 4, 7, 9, 11, 13) if size == "II" else range(1, 14)
    minutes = [2 - minute / (slots - 10) for minute in range(slots - 10)]

    def table(stations: Iterable[int], to_end: float, groups: int, total: int) -> Table:
        pairs = list(combinations(stations, 2))
        weights = [to_end if destination == 13 else 1 for _, destination in pairs]
        drawn: set[tuple[int, int, int]] = set()
        while len(drawn) < groups:
            drawn.add((pick(rng, minutes), *pairs[pick(rng, weights)]))
        volumes = shares(rng, total, [1] * groups)
        return [
            {"from": a, "to": b, "ready": time_text(36000 + 60 * minute + 150 * (a - 1)), "volume": volume}
            for (minute, a, b), volume in zip(sorted(drawn), volumes, strict=True)
        ]

    return {"orders": table(depots, 1, *freight), "passengers": table(range(1, 14), 8, *passengers)}


def batong(size: str, seed: int = 1) -> dict[str, object]:
    """Overrides that turn the example into one of the paper's four sizes."""
    trains, slots, *_ = BATONG_SIZES[size]
    return {"trains": trains, "period": ["10:00", time_text(36000 + 60 * slots)], **batong_demand(size, seed)}


_JINGHU_RUNS = {
    "fast": (12, 14, 18, 22, 18, 9, 14, 11, 7, 13, 16, 15, 11, 12, 12, 14, 5, 6, 11, 5, 6, 9),
    "slow": (14, 17, 21, 26, 22, 10, 17, 13, 9, 15, 19, 18, 13, 15, 14, 17, 6, 8, 14, 6, 8, 10),
}
_JINGHU_LOADS = (
    *(656, 628, 1236, 1160, 1620, 2032, 1922, 2224, 2092, 1941, 2171),
    *(2317, 2386, 2407, 2378, 2252, 2076, 1835, 1520, 1156, 743, 247),
)
"""Of the 5,000 boxes, those that cross each section: the paper's table 3."""
_JINGHU_BOXES = 5000
_JINGHU_PLAN = {
    1: {6: 7, 11: 4, 16: 10, 23: 30},
    3: {6: 6, 11: 5, 13: 4, 16: 6, 23: 5},
    6: {11: 3, 13: 6, 16: 4, 23: 5},
    11: {16: 8, 23: 6},
    16: {23: 6},
}
"""Trains by origin and terminus."""
Calls = dict[int, tuple[int, int]]
"""Minutes of arrival and departure by station."""


def jinghu(trains: int = 115, boxes: int = _JINGHU_BOXES, seed: int = 1) -> dict[str, Table]:
    """The paper's line plan, running times, share of slow trains and section loads. The rest is drawn.

    A train stops at each station where others start or end with chance 0.7, and elsewhere with chance 0.2.
    Passengers need 6, 7 or all 8 of its cars from each stop, with chances 0.25, 0.6 and 0.15. An order has a
    window of 3 hours around the departure of a train that stops at both its ends, or anywhere in the day if
    none does. Fewer trains or boxes than the paper's are a random part of them.
    """
    rng = Random(seed)
    routes = [
        (start, end) for start, ends in _JINGHU_PLAN.items() for end, n in ends.items() for _ in range(n)
    ]
    routes = sorted(routes, key=lambda _: rng.random())[:trains]
    hubs = {*_JINGHU_PLAN, 13}
    laid: list[tuple[str, list[int], Calls]] = []
    for number, (start, end) in sorted(enumerate(routes), key=lambda route: route[1][0] - route[1][1]):
        speed = "slow" if number < round(trains / 4) else "fast"
        stops = [
            start,
            *(s for s in range(start + 1, end) if rng.random() < (0.7 if s in hubs else 0.2)),
            end,
        ]
        laid.append((speed, stops, _lay(rng, _JINGHU_RUNS[speed], stops, [calls for *_, calls in laid])))
    laid.sort(key=lambda train: train[2][train[1][0]])

    base: Table = []
    for number, (speed, stops, calls) in enumerate(laid, 1):
        for station, (arrival, departure) in calls.items():
            row: dict[str, object] = {
                "train": f"{'G' if speed == 'fast' else 'D'}{number}",
                "service": speed,
                "station": station,
            }
            row["arrival"] = time_text(60 * arrival) if station != stops[0] else None
            row["departure"] = time_text(60 * departure) if station != stops[-1] else None
            row["cars"] = 8 if station == stops[0] else None
            row["passenger_cars"] = 6 + pick(rng, (0.25, 0.6, 0.15)) if station in stops[:-1] else None
            base.append(row)
    orders: Table = []
    journeys = _journeys(rng, [stops for _, stops, _ in laid])
    for number, (origin, destination, volume) in enumerate(sorted(journeys, key=lambda _: rng.random()), 1):
        if not (volume := min(volume, boxes)):
            break
        boxes -= volume
        leaving = [calls[origin][1] for _, stops, calls in laid if origin in stops and destination in stops]
        departure = leaving[between(rng, 0, len(leaving) - 1)] if leaving else between(rng, 6 * 60, 23 * 60)
        ready = 60 * (departure - between(rng, 0, 180))
        window = {"ready": time_text(ready), "latest": time_text(ready + 3 * 3600)}
        orders.append({"id": number, "from": origin, "to": destination, **window, "volume": volume})
    return {"base": base, "orders": orders}


def _journeys(rng: Random, stops: list[list[int]]) -> Iterator[tuple[int, int, int]]:
    """Origins, destinations and volumes of about 20 boxes, which add up to the published loads.

    The loads fix how many more boxes join at a station than leave it. The remaining boxes take the place of
    others on the way, at each station in proportion to the trains that stop there.
    """
    gains = [after - before for before, after in pairwise((0, *_JINGHU_LOADS, 0))]
    halts = [sum(station in own for own in stops) for station in range(2, 23)]
    exchanged = [0, *apportion(_JINGHU_BOXES - sum(max(gain, 0) for gain in gains), halts), 0]
    direct = Counter(pair for own in stops for pair in combinations(own, 2))
    aboard: list[tuple[int, int]] = []
    for station, (gain, both) in enumerate(zip(gains, exchanged, strict=True), 1):
        leaving, joining = both + max(-gain, 0), both + max(gain, 0)
        while leaving:
            # Pairs with more direct trains have more orders. One with none is the last resort.
            chances = [direct[origin, station] or 1e-9 for origin, _ in aboard]
            origin, volume = aboard.pop(pick(rng, chances))
            if volume > leaving:
                aboard.append((origin, volume - leaving))
                volume = leaving
            leaving -= volume
            yield origin, station, volume
        if joining:
            sizes = [0.1 + rng.random() for _ in range(max(1, joining // 20))]
            aboard += [(station, volume) for volume in shares(rng, joining, sizes)]


def _lay(rng: Random, runs: Sequence[int], stops: list[int], others: list[Calls]) -> Calls:
    """Of 40 departures drawn from the day, the one that stands least and keeps 4 minutes from all others."""
    taken = {s: [(o[s][1], o[s + 1][0]) for o in others if s in o and s + 1 in o] for s in range(1, 23)}

    def journey(time: int) -> Calls | None:
        calls: Calls = {}
        arrival = time
        for start, end in pairwise(stops):
            for dwell in range(2, 16) if calls else [0]:
                times = list(accumulate(runs[start - 1 : end - 1], initial=arrival + dwell))
                if all(
                    min(a - c, b - d) >= 4 or min(c - a, d - b) >= 4
                    for station, (a, b) in enumerate(pairwise(times), start)
                    for c, d in taken[station]
                ):
                    break
            else:
                return None
            calls |= {station: (at, at) for station, at in enumerate(times, start)} | {
                start: (arrival, times[0])
            }
            arrival = times[-1]
        return calls if arrival <= 24 * 60 else None

    while not (found := [calls for _ in range(40) if (calls := journey(between(rng, 6 * 60, 23 * 60)))]):
        pass
    return min(found, key=lambda calls: sum(departure - arrival for arrival, departure in calls.values()))


def bundled() -> dict[str, Table]:
    """The generated tables in `configs/`."""
    metro, railway = batong_demand("I"), jinghu()
    return {
        "line13-passengers.csv": line13_passengers(),
        "batong-orders.csv": metro["orders"],
        "batong-passengers.csv": metro["passengers"],
        "jinghu-timetable.csv": railway["base"],
        "jinghu-boxes.csv": railway["orders"],
    }


if __name__ == "__main__":
    for name, table in bundled().items():
        write_table(Path(__file__).parents[1] / "configs" / name, table)
