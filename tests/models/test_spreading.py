"""Spreading keeps every rule and score, and makes intervals even where arithmetic says that it can."""

import json
from collections import Counter
from contextlib import suppress
from itertools import product
from random import Random

import numpy as np
import pytest

from pareto_rail import load_scenario, solve, sweep
from pareto_rail.errors import InputError
from pareto_rail.front.tuning import THOROUGHLY_SPREAD
from pareto_rail.models.timetable.network.paths import Path
from pareto_rail.models.timetable.spreading import spreader, tuning
from pareto_rail.models.timetable.spreading.draft import Draft
from pareto_rail.runs.storage import journal
from tests.oracle.families import FAMILIES
from tests.oracle.truth import Unsuitable
from tests.support.railways import START, line, write

HEADWAY, TRUNK_RUN = 4, 10
BRANCHES = {"X": 4, "Y": 8, "Z": 20}


def trunk(horizon, most=None, inbound=False):
    """Three routes that share A-B at one speed, and whose branches differ in length."""
    data = line("AB", run=TRUNK_RUN, horizon=horizon, headway=HEADWAY)
    data["stations"] += [{"id": name} for name in BRANCHES]
    data["sections"] += [{"from": "B", "to": name, "run": run} for name, run in BRANCHES.items()]
    data["services"] = [{"id": name, "route": ["A", "B", name]} for name in BRANCHES]
    for service, count in zip(data["services"], most or (), strict=False):
        service["max"] = count
    if inbound:
        data["sections"] = [{**each, "from": each["to"], "to": each["from"]} for each in data["sections"]]
        data["services"] = [{**each, "route": each["route"][::-1]} for each in data["services"]]
    return data


def departures(run, point=None):
    """By service, in minutes from the start."""
    rows = run.plan(run.front.point.iloc[0] if point is None else point)
    found = {}
    for row in rows.drop_duplicates("train").itertuples():
        hours, minutes, _ = map(int, row.departure.split(":"))
        found.setdefault(row.service, []).append(60 * hours + minutes - START)
    return {service: sorted(times) for service, times in found.items()}


def longest_in_means(times, last):
    """The time before the first train and after the last count as intervals."""
    intervals = np.diff([0, *times, last])
    return intervals.max() / intervals.mean()


def longest_on_trunk(run, horizon, point=None):
    by_service = departures(run, point).items()
    return max(longest_in_means(times, horizon - TRUNK_RUN - BRANCHES[name]) for name, times in by_service)


@pytest.mark.parametrize("inbound", [False, True])
def test_no_interval_on_a_full_trunk_is_over_twice_the_mean(inbound, tmp_path):
    problem, slots = write(tmp_path, trunk(98, inbound=inbound))._model.problem(), 22
    # The trains of Z miss the last four slots, or inbound the first, so X and Y must have those between them.
    for y, z in product(range(12), repeat=2):
        flights = [
            name for name, count in zip("ZYX", (z, y, slots - y - z), strict=True) for _ in range(count)
        ]
        if y + z == slots:
            continue
        packed = [
            Path(name, HEADWAY * (slots - slot) - BRANCHES[name] if inbound else HEADWAY * slot, ())
            for slot, name in enumerate(flights)
        ]
        paths = problem.spread(packed, False, 60).plan
        assert Counter(path.service for path in paths) == Counter(flights)
        for name, count in Counter(flights).items():
            last = 98 - TRUNK_RUN - BRANCHES[name]
            times = sorted(path.departure for path in paths if path.service == name)
            assert np.diff([0, *times, last]).max() <= 2 * last / count, (y, z)


def test_every_point_of_a_front_is_spread(tmp_path):
    run = sweep(write(tmp_path, trunk(50)), workers=1)
    assert run.complete and len(run.front) > 4 * THOROUGHLY_SPREAD
    # More trains of Z would take most of the six slots that they can use, and shut the others out of those.
    for point in run.front.point[run.front.Z <= 3]:
        for name, times in departures(run, point).items():
            last = 50 - TRUNK_RUN - BRANCHES[name]
            assert np.diff([0, *times, last]).max() <= 2 * last / len(times), (point, name)


@pytest.mark.parametrize(
    ("most", "method"), [((3, 3, 3), "hybrid"), ((12, 5, 2), "epsilon"), ((9, 9, 7), "evolve")]
)
def test_a_trunk_at_partial_load_is_even_and_has_buffers(most, method, tmp_path):
    run = sweep(write(tmp_path, trunk(180, most)), method=method, workers=1)
    found = departures(run)
    assert tuple(len(found[name]) for name in BRANCHES) == most
    assert longest_on_trunk(run, 180) < 1.6
    assert np.median(np.diff(sorted(time for times in found.values() for time in times))) > HEADWAY


def test_one_service_gets_equal_intervals_in_solve(tmp_path):
    data = {**line("AB", run=10, horizon=70), "services": [{"id": "s", "route": ["A", "B"], "max": 5}]}
    assert departures(solve(write(tmp_path, data), workers=1)) == {"s": [10, 20, 30, 40, 50]}


def test_added_trains_halve_the_intervals_of_existing_ones(tmp_path):
    service = {"id": "s", "class": "existing", "route": ["A", "B"], "max": 3}
    base = {f"e{time}": [("A", None, time), ("B", time + 10, None)] for time in (0, 20, 40, 60)}
    run = sweep(write(tmp_path, {**line("AB", run=10, horizon=70), "services": [service]}, base), workers=1)
    assert departures(run)["s"] == [10, 30, 50]


def test_a_category_is_shared_among_its_services(tmp_path):
    data = {**trunk(74), "objectives": [{"name": "trains"}]}
    found = departures(sweep(write(tmp_path, data), workers=1))
    assert sum(map(len, found.values())) == 16 and min(len(found[name]) for name in BRANCHES) >= 3


def test_trainsets_spread_their_trains_and_stay_as_few(tmp_path):
    services = [{"id": "out", "route": ["A", "B"], "max": 3}, {"id": "back", "route": ["B", "A"], "max": 3}]
    data = {**line("AB", run=10, horizon=170, both_ways=True), "services": services}
    data |= {"objectives": [{"name": "trains"}], "fleet": {"size": 2, "turnaround": 5, "minimise": True}}
    run = sweep(write(tmp_path, data), workers=1)
    [point] = run.front[run.front.trains == 6].itertuples()
    assert point.fleet == 1
    assert all(longest_in_means(times, 160) < 1.4 for times in departures(run, point.point).values())


def test_the_sums_of_parts_stay_spread_after_resuming(tmp_path):
    services = [{"id": "down", "route": ["A", "B"], "max": 5}, {"id": "up", "route": ["B", "A"], "max": 2}]
    scenario = write(tmp_path, {**line("AB", run=10, horizon=70, both_ways=True), "services": services})
    even = {"down": [10, 20, 30, 40, 50], "up": [20, 40]}
    assert departures(sweep(scenario, out=tmp_path / "run", workers=1)) == even

    problem, file = scenario._model.problem(), tmp_path / "run" / journal.NAME
    [kept] = journal.front(tmp_path / "run", problem).values()
    packed = [["down", 3 * number, [], [], -1] for number in range(5)]
    entry = {"part": 0, "plans": [packed], "bounds": [], "chosen": None}
    file.write_text(f"{json.dumps(entry)}\n{file.read_text()}{json.dumps(entry)}\n")
    assert [*journal.front(tmp_path / "run", problem).values()] == [kept] and kept.unevenness < np.inf
    assert departures(sweep(scenario, out=tmp_path / "run", workers=1, resume=True)) == even


def test_a_fault_in_spreading_costs_no_point(tmp_path, monkeypatch):
    def collide(draft, _):
        return Draft(
            draft.setting, [path._replace(departure=number) for number, path in enumerate(draft.paths)]
        )

    monkeypatch.setattr(spreader, "_quickly", collide)
    monkeypatch.setattr("pareto_rail.front.tuning.THOROUGHLY_SPREAD", 0)
    data = {**line("AB", run=10, horizon=70), "services": [{"id": "s", "route": ["A", "B"], "max": 5}]}
    run = sweep(write(tmp_path, data), workers=1)
    assert run.front.s.tolist() == [5] and "failed the check" in run.info["errors"][0]


def random_scenario(family, seed, folder):
    """One of the oracle's, which are full. A longer horizon and fewer trains leave room to move."""
    rng = Random(f"{family} {seed}")
    while True:
        with suppress(InputError, Unsuitable):
            FAMILIES[family].draw(rng, set(family.split("+")), folder).load()
            return loosened(folder)


def loosened(folder):
    data = json.loads((folder / "scenario.yaml").read_text())
    hours, rest = data["horizon"][1].split(":", 1)
    data["horizon"][1] = f"{int(hours) + 1:02}:{rest}"
    for service in data["services"]:
        service.setdefault("max", max(service.get("min", 0), 4))
    (folder / "scenario.yaml").write_text(json.dumps(data))
    return load_scenario(folder)


def check_spreading(scenario, rng):
    """Return how many of the decoder's plans were changed."""
    model, changed = scenario._model, 0
    problem = model.problem()
    decoder, aims = problem.decoder(), np.empty((0, len(problem.objectives)))
    plans = list(decoder.construct(aims, 1, rng, 0))[:2]
    for plan, thorough in product(plans, (False, True)):
        before, after = problem.spread(plan, False, -1), problem.spread(plan, thorough, 60)
        assert before.plan == problem.evaluate(plan).plan
        assert not model.check(model.rows(after.plan))
        assert after.scores == before.scores and after.preference <= before.preference
        changed += after.plan != before.plan
    return changed


SOME_FAMILIES = [
    "single", "hourly", "regular", "fleet", "throat+revisit+fleet", "tracks+base", "horizon+all",
    "horizon+all+fleet", "horizon+all+throat", "horizon+all+shift", "horizon+all+demands",
    "horizon+no-loop+single",
]  # fmt: skip


@pytest.mark.parametrize("family", SOME_FAMILIES)
def test_rules_and_scores_hold_on_random_railways(family, tmp_path, monkeypatch):
    monkeypatch.setattr(tuning, "TRIES_PER_TRAIN", 8)
    changed = 0
    for seed in range(3):
        changed += check_spreading(random_scenario(family, seed, tmp_path), np.random.default_rng(seed))
    assert changed
