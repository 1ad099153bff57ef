import csv
import io
import random

import pytest

from pareto_rail.exchange import draft
from pareto_rail.railway.timetable import clock

NAMES = [
    "A",
    "D",
    "no",
    "007",
    "=x",
    "北京",
    "St. Pancras, Int'l",
    'The "Halt"',
    "a: b",
    "[c]",
    "#d",
    "-e",
    "null",
]


def random_timetable(rng):
    """Trains that wander among a few oddly named stations, at any hour and speed."""
    stations, trains = rng.sample(NAMES, rng.randint(2, 8)), {}
    for number in range(rng.randint(1, 8)):
        now, place, calls = rng.randrange(86400), rng.randrange(len(stations)), []
        pace = rng.choice([1, 300, 2000])
        for _ in range(rng.randint(2, 9)):
            dwell = rng.choice([0, 0, 45, 600])
            calls.append((stations[place], now, now + dwell))
            now += dwell + rng.randrange(pace)
            place = rng.choice([p for p in range(len(stations)) if 0 < abs(p - place) < 3])
        trains[f"{number:02}", rng.choice(["output", "slow", "Slow", "@x"])] = calls
    return trains


@pytest.mark.parametrize("seed", range(25))
def test_any_timetable_imports_to_a_valid_scenario_with_its_own_times(desk, seed, monkeypatch):
    rng = random.Random(seed)
    monkeypatch.setattr(draft, "MAX_INLINE", rng.choice([0, 300]))
    trains = random_timetable(rng)
    rows = [
        (*train, station, clock(arrival % 86400), clock(departure % 86400))
        for train, calls in trains.items()
        for station, arrival, departure in calls
    ]
    csv.writer(text := io.StringIO()).writerows([("train", "type", "station", "arr", "dep"), *rows])
    outcome = desk.imports("table", desk.file("t.csv", text.getvalue()), *["--single-track"] * (seed % 2))
    for (train, service), calls in trains.items():
        written = iter((s, d % 86400) for s, _, d in outcome.trains[train].calls[:-1])
        assert all((station, departure % 86400) in written for station, _, departure in calls[:-1])
        assert outcome.trains[train].service.casefold() == service.casefold()
