"""The timetable model on cases with known answers."""

import time

import numpy as np
import pytest

from pareto_rail import InputError, load_scenario
from pareto_rail.front.search.sampling import Sampling
from tests.support.railways import hhmm, line, write
from tests.support.searching import checked_values, searched


def plans(model, method="hybrid"):
    search = searched(model.problem(), method)
    assert search.complete
    return {point.solution.scores: model.rows(point.solution.plan) for point in search.front()}


def test_steps_under_a_minute_and_a_horizon_past_midnight(tmp_path):
    data = line("AB", run=2.25, headway=1.75) | {"step": 0.25, "horizon": ["23:55", "24:10"]}
    model = write(
        tmp_path,
        {**data, "services": [{"id": "metro", "route": ["A", "B"], "window": ["23:57:15", "24:10"]}]},
    )._model
    [(scores, rows)] = plans(model).items()
    assert scores == ((12.75 - 2.25) / 1.75 + 1,)
    assert rows[-1]["arrival"] == "24:10:00"


@pytest.mark.parametrize("method", ["hybrid", "epsilon"])
def test_a_train_waits_only_where_that_gains_a_train_and_no_longer_than_it_must(tmp_path, method):
    services = [
        {"id": "fast", "class": "fast", "route": list("ABC"), "window": [hhmm(8), hhmm(8)]},
        {
            "id": "slow",
            "class": "slow",
            "route": list("ABC"),
            "may_wait": {"B": [1, 20]},
            "window": [hhmm(0), hhmm(1)],
        },
    ]
    model = write(tmp_path, {**line(run={"fast": 5, "slow": 9}, horizon=60), "services": services})._model
    # The fast train passes B at 13, so the slow one arrives by 10 and leaves from 16.
    assert model.measure(plans(model, method)[1, 1])["extra_dwell"] == 6


def test_independent_lines_are_searched_apart_and_summed(tmp_path):
    services = [
        {"id": f"{route}-{kind}", "route": list(route), "class": kind}
        for route in ("AB", "BA")
        for kind in ("fast", "slow")
    ]
    data = line("AB", {"fast": 3, "slow": 9}, horizon=15, both_ways=True) | {"objectives": {"by": "class"}}
    model = write(tmp_path, {**data, "services": services})._model
    assert len(model.problem().parts()) == 2
    # One way takes 5 fast trains, or 3 of any mix with a slow one.
    assert set(plans(model)) == {(10, 0), (7, 1), (6, 2), (5, 3), (2, 4), (1, 5), (0, 6)}


def test_a_sample_is_spread_and_never_complete():
    model = load_scenario("jingjin-routes")._model
    search = searched(model.problem(), "hybrid", sampling=Sampling(15))
    values = checked_values(model, search)
    assert len(values) == 15 and not search.complete
    assert {sum(point) for point in values} == {20} and tuple(map(max, *values)) == (20, 20, 15)


def test_the_rolling_horizon_fills_a_day_window_by_window(tmp_path):
    data = {**line("AB", run=10, horizon=310, headway=5), "services": [{"id": "s", "route": ["A", "B"]}]}
    problem = write(tmp_path, data)._model.problem()
    plans = list(problem.improve(None, problem.ceilings(), np.random.default_rng(0), time.monotonic() + 600))
    assert len(plans[0]) < 20 and 300 / 5 - 1 <= len(plans[-1]) <= 300 / 5 + 1


def test_a_full_day_is_sorted_so_that_speeds_change_once(tmp_path):
    """Slow trains may leave for 1,000 minutes. Fast ones ahead of them cost a headway each, and no more."""
    data = line("AB", run={"fast": 10, "slow": 40}, horizon=1040, headway=5)
    data["services"] = [{"id": name, "class": name, "route": ["A", "B"]} for name in ("fast", "slow")]
    model = write(tmp_path, data)._model
    problem, aim = model.problem(), np.array([[80, 1000 / 5 + 1 - 80]])
    plans = problem.decoder().construct(aim, 0, np.random.default_rng(0), time.monotonic() + 1)
    assert problem.evaluate(plans[0]).scores == (80, 121) and model.check(model.rows(plans[0])) == []


def test_a_grid_too_fine_for_memory_is_refused():
    with pytest.raises(InputError, match="step: The model would not fit in memory"):
        load_scenario("jingjin-day", {"step": 1 / 60})
