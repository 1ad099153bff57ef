"""Days that existing trains cut into pieces. The oracle's families with `pieces` test many more."""

import json

import pytest

from pareto_rail import InfeasibleError, sweep
from pareto_rail.front.search.sampling import Sampling
from pareto_rail.runs.storage import journal
from tests.support.railways import hhmm, line, write
from tests.support.searching import checked_values, searched


def day(folder, gaps=4, **down):
    """An existing train leaves each end every 15 minutes. Between two, 4 fast trains fit, or 2 slow."""
    services = [
        {
            "id": f"{route}-{kind}",
            "route": list(route),
            "class": kind,
            **(down.get(kind, {}) if route == "AB" else {}),
        }
        for route in ("AB", "BA")
        for kind in ("fast", "slow")
    ]
    base = [
        row
        for route in ("AB", "BA")
        for minute in range(-3, 15 * gaps, 15)
        for row in (
            {
                "train": f"{route}{minute}",
                "service": "old",
                "station": route[0],
                "departure": hhmm(60 + minute),
            },
            {
                "train": f"{route}{minute}",
                "service": "old",
                "station": route[1],
                "arrival": hhmm(63 + minute),
            },
        )
    ]
    data = line("AB", {"fast": 3, "slow": 9}, both_ways=True) | {"horizon": [hhmm(60), hhmm(57 + 15 * gaps)]}
    return write(folder, data | {"objectives": {"by": "class"}, "services": services, "base": base})


def front(scenario, **settings):
    search = searched(scenario._model.problem(), "hybrid", **settings)
    return checked_values(scenario._model, search), search


def uncut_front(scenario):
    return checked_values(scenario._model, searched(scenario._model.problem().uncut(), "hybrid"))


def test_pieces_that_differ_only_in_time_are_searched_once(tmp_path):
    scenario = day(tmp_path)
    values, search = front(scenario)
    assert len(scenario._model.problem().parts()) == 8 and len(search.parts) == 2
    # A gap takes (4, 0), (1, 1) or (0, 2).
    assert values == {(32 - 4 * (n // 2) - 3 * (n % 2), n) for n in range(17)} and search.complete


def test_a_sample_of_the_sums_is_proved_but_not_complete(tmp_path):
    values, search = front(day(tmp_path), sampling=Sampling(5))
    assert len(values) == 5 and {(32, 0), (0, 16)} <= values
    assert all(point.proven for point in search.front()) and not search.complete


@pytest.mark.parametrize(
    "ties",
    [
        {"fast": {"pair": "BA-fast"}, "slow": {"pair": "BA-slow"}},
        {"fast": {"pair": "BA-fast", "max": 3}, "slow": {"min": 3}},
        {"fast": {"max": 2}, "slow": {"max": 1}},
    ],
)
def test_pairs_minimums_and_maximums_hold_for_the_sums(tmp_path, ties):
    scenario = day(tmp_path, gaps=2, **ties)
    values, search = front(scenario)
    assert scenario._model.problem().couplings() and search.complete and values == uncut_front(scenario)


def test_minimums_that_no_sum_meets_are_named(tmp_path):
    with pytest.raises(InfeasibleError, match="AB-slow"):
        sweep(day(tmp_path, gaps=2, slow={"min": 5}), workers=1)


def test_a_journal_from_another_cut_gives_its_plans_but_no_bounds(tmp_path):
    problem = day(tmp_path, gaps=2)._model.problem()
    plan = [["AB-fast", departure, [], [], -1] for departure in (0, 3, 15)]
    entry = {"part": 0, "plans": [plan], "bounds": [[[1, 0], [0, 0], -1, "order model"]], "chosen": None}
    (tmp_path / journal.NAME).write_text(json.dumps(entry) + "\n")
    history = list(journal.read(tmp_path, problem))
    assert not any(each.bounds for each in history)
    assert [each.found[0].scores for each in history] == [(2, 0), (1, 0), (0, 0), (0, 0)]
