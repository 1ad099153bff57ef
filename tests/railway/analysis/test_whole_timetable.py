"""Indicators with existing trains, in a cycle and by direction, on cases worked by arithmetic."""

import pytest

from pareto_rail.models.timetable.plans import TimetablePlans
from pareto_rail.railway.resource_use import resource_use
from pareto_rail.railway.timetable import to_rows
from tests.support.timetables import plain_line, railway_of, service, train


def test_waiting_and_frequency_on_the_whole_timetable_beside_todays(tmp_path):
    existing = [
        train("x", "old", "ABC", 10, 15, 15, 20),
        train("goods", "freight", "ABC", 30, 35, 35, 40),
        train("after", "old", "ABC", 130, 135, 135, 140),
    ]
    model = TimetablePlans(
        railway_of(tmp_path, plain_line(), service("s", stops={"B": 1}), existing=existing)
    )
    values = model.measure(to_rows([train("t", "s", "ABC", 50, 55, 56, 61)]))
    assert (values["mean_wait"], values["od_frequency"]) == (60, 1)
    assert (values["overall_wait"], values["overall_frequency"]) == ((40**2 + 80**2) / 240, 2)
    assert model.today() == {
        "bottleneck_utilisation": 5,
        "occupancy": 5,
        "overall_wait": 60,
        "overall_frequency": 1,
    }


def test_an_existing_train_serves_a_marked_stop_without_a_dwell(tmp_path):
    columns = ("station", "arrival", "departure", "stop")
    calls = [("A", "", "00:10", 1), ("B", "00:15", "00:15", 1), ("C", "00:20", "", 1)]
    base = [{"train": "x", **dict(zip(columns, call, strict=True))} for call in calls]
    model = TimetablePlans(railway_of(tmp_path, plain_line(), service("s", "AB"), base=base))
    assert model.measure(to_rows([train("t", "s", "AB", 50, 55)]))["overall_frequency"] == pytest.approx(
        4 / 3
    )


def test_waiting_in_a_cycle_that_is_shorter_than_the_journey(tmp_path):
    services = service("long", stops={"B": 0}), service("short", "BC")
    model = TimetablePlans(railway_of(tmp_path, plain_line(run=45), *services, cycle=20))
    trains = [train("l", "long", "ABC", 0, 45, 45, 90), train("s", "short", "BC", 15, 60)]
    assert model.measure(to_rows(trains))["mean_wait"] == pytest.approx((10 + 10 + 5) / 3)


def test_tracks_and_units_in_a_cycle(tmp_path):
    data = plain_line("AB", run=20, both_ways=True, at={"A": {"tracks": 1}, "B": {"tracks": 2}})
    services = service("down", "AB"), service("up", "BA")
    railway = railway_of(tmp_path, data, *services, cycle=30, fleet={"size": 3, "turnaround": 4})
    tracks = {"A": "1", "B": "1"}
    trains = [
        train("d", "down", "AB", 2, 22, tracks=tracks, unit="u", next_train="u"),
        train("u", "up", "BA", 28, 48, tracks=tracks, unit="u", next_train="d"),
    ]
    uses = {use.name: use.utilisation for use in resource_use(railway, trains)}
    assert uses == pytest.approx({"A": 14 / 30, "B": 6 / 60, "unit": 48 / 90})


def test_totals_split_by_direction(tmp_path):
    services = service("d", "AB", value=2, tags={"kind": "all"}), service("u", "BA", tags={"kind": "all"})
    data = plain_line("AB", both_ways=True)
    model = TimetablePlans(railway_of(tmp_path, data, *services, objectives={"by": "kind"}))
    rows = to_rows([train("1", "d", "AB", 0, 5), train("2", "d", "AB", 9, 14), train("3", "u", "BA", 0, 5)])
    assert model.by_direction(rows) == {
        "down": {"trains": 2, "output": 4, "all": 2},
        "up": {"trains": 1, "output": 1, "all": 1},
    }
    assert (model.measure(rows)["trains_down"], model.measure(rows)["trains_up"]) == (2, 1)
    one_way = TimetablePlans(railway_of(tmp_path, data, services[0]))
    assert "trains_up" not in [measure.name for measure in one_way.indicators]
