"""The delay simulation against closed forms, arithmetic and a slow, plain simulation."""

import math
import random
from dataclasses import replace
from itertools import permutations

import numpy as np
import pytest

from pareto_rail.railway import cycles
from pareto_rail.railway.analysis import delays
from pareto_rail.railway.analysis.delays import Simulation, by_cause, by_place
from pareto_rail.railway.analysis.event_network import Wait
from pareto_rail.railway.checker.sections import _headway, _uses
from pareto_rail.railway.network import Delays, End
from pareto_rail.railway.timetable import Link
from tests.railway.test_resource_rules import ROUTES
from tests.support.timetables import plain_line, railway_of, random_line, random_timetable, service, train

DELAYS = {"probability": 0.5, "mean": 4}


def through(name, leaves, kind="s"):
    return train(name, kind, "ABC", leaves, leaves + 5, leaves + 5, leaves + 10)


def lateness(railway, trains, late_train, minutes):
    """Minutes at the terminus, of each train that is late anywhere."""
    incident = Simulation(railway, [*railway.base, *trains]).incident(late_train, minutes)
    return {was.id: (now.arrival - was.arrival) / 60 for was, now in incident.delayed}


def test_behind_trains_with_slack_the_distributions_multiply(tmp_path):
    railway = railway_of(tmp_path, plain_line(), service("s"), delays=DELAYS, buffer=1)
    simulation = Simulation(railway, [through(str(n), 5 * n) for n in range(6)])
    [primary] = simulation.primary_delays(40_000)
    arrivals = simulation.arrival_delays(primary) / 60
    for ahead in (0, 1, 5):
        for x in (0, 2, 7):
            expected = math.prod(1 - 0.5 * math.exp(-(x + 2 * k) / 4) for k in range(ahead + 1))
            assert (arrivals[ahead] <= x).mean() == pytest.approx(expected, abs=0.01)


def test_a_train_alone_makes_up_its_margins(tmp_path):
    settings = {"probability": {"s": 0.8}, "mean": {"s": 6}, "recovery": 0.1, "on_time": 2}
    railway = railway_of(tmp_path, plain_line(), service("s", stops={"B": [1, 4]}), delays=settings)
    found = Simulation(railway, [train("t", "s", "ABC", 0, 5, 8, 13)]).indicators(100_000)
    # One minute of running time and two of dwell.
    assert found.mean_delay == pytest.approx(0.8 * 6 * math.exp(-3 / 6), rel=0.02)
    assert found.punctuality == pytest.approx(100 - 80 * math.exp(-5 / 6), abs=0.5)
    assert found.knock_on_delay == pytest.approx(0)


def test_a_train_is_as_late_in_every_plan_and_in_batches_of_any_size(tmp_path, monkeypatch):
    services, existing = (service("s"), service("r")), [through("old", 50, "x")]
    railway = railway_of(tmp_path, plain_line(), *services, existing=existing, delays=DELAYS)
    one = Simulation(railway, [through("a", 0), through("b", 9), *railway.base])
    other = Simulation(railway, [*railway.base, through("r", 0, "r"), through("d", 30), through("c", 20)])
    [first], [second], [reseeded] = one.primary_delays(), other.primary_delays(), one.primary_delays(seed=1)
    assert (first == second[[3, 2, 0]]).all() and (first != reseeded).any() and (first[0] != first[1]).any()
    whole = one.indicators()
    monkeypatch.setattr(delays, "_CELLS", 100)
    assert one.indicators() == pytest.approx(whole)


def test_knock_on_is_put_down_to_the_train_and_place_that_cause_it(tmp_path):
    data = plain_line(both_ways=True, single_track=True)
    services = service("s", stops={"B": 2}), service("up", "CBA", stops={"B": 2})
    railway = railway_of(tmp_path, data, *services, clearance=1, delays=DELAYS)
    trains = [train("d", "s", "ABC", 0, 5, 7, 12), train("u", "up", "CBA", 0, 5, 7, 12)]
    simulation = Simulation(railway, [*trains, train("e", "s", "ABC", 15, 20, 22, 27)])
    incident = simulation.incident("d", 10)
    assert incident.actual[1] == train("u", "up", "CBA", 0, 5, 16, 21)
    assert incident.knock_ons == [
        ("d", "u", Link("B", "A"), Wait.SINGLE_TRACK, 9),
        ("u", "e", Link("A", "B"), Wait.SINGLE_TRACK, 7),
    ]
    knock_ons, total = simulation.knock_ons(), 3 * simulation.indicators().knock_on_delay
    for totals in (by_cause(knock_ons), by_place(knock_ons)):
        assert sum(minutes for _, minutes in totals) == pytest.approx(total)


def test_existing_trains_keep_a_spacing_that_is_closer_than_the_rule(tmp_path):
    existing = [through("x", 0, "old"), through("y", 1, "old"), train("z", "old", "CBA", 7, 12, 12, 17)]
    data = plain_line(both_ways=True, single_track=True)
    railway = railway_of(tmp_path, data, service("s"), existing=existing)
    assert lateness(railway, [], "x", 0) == {}
    assert lateness(railway, [], "x", 4) == {"x": 4, "y": 4, "z": 4}


def test_existing_trains_that_wait_for_one_another_settle(tmp_path):
    # The second overtakes inside A-B, and is overtaken again at a station without a loop.
    existing = [train("x", "old", "ABC", 0, 9, 10, 15), train("y", "old", "ABC", 1, 6, 12, 17)]
    data = plain_line(at={"B": {"loop": False}})
    railway = railway_of(tmp_path, data, service("s"), existing=existing)
    assert lateness(railway, [], "y", 5) == {"x": 5, "y": 5}


def test_an_existing_train_waits_for_a_track_only_if_there_is_no_other(tmp_path):
    for tracks, late in ((1, {"t": 6, "x": 5}), (2, {"t": 6})):
        data = plain_line(both_ways=True, at={"B": {"tracks": tracks, "track_gap": 2}})
        existing = [train("x", "old", "CBA", 5, 10, 12, 17)]
        railway = railway_of(tmp_path, data, service("s", stops={"B": 2}), existing=existing)
        assert lateness(railway, [train("t", "s", "ABC", 0, 5, 7, 12, tracks={"B": "1"})], "t", 6) == late


def test_a_route_waits_for_its_circuits(tmp_path):
    data = plain_line("AB", both_ways=True, at={"A": {"tracks": [1, 2], "routes": ROUTES}})
    railway = railway_of(tmp_path, data, service("down", "AB"), service("up", "BA"))
    arriving = train("in", "up", "BA", 0, 5, tracks={"A": ("1", "B > 1")})
    leaving = train("out", "down", "AB", 8, 13, tracks={"A": ("2", "", "2 > B")})
    assert lateness(railway, [arriving, leaving], "in", 5) == {"in": 5, "out": 5 + 5 + 1 - 8}


def test_a_late_train_waits_for_the_end_of_a_closure_that_it_would_meet(tmp_path):
    data = plain_line()
    data["sections"][1]["closed"] = [["00:15", "00:30"]]
    railway, trains = railway_of(tmp_path, data, service("s")), [through("a", 0), through("b", 4)]
    assert lateness(railway, trains, "a", 2) == {"a": 2, "b": 1}
    assert lateness(railway, trains, "a", 3) == {"a": 3, "b": 21}


def test_in_a_cycle_a_unit_carries_its_delay_round_until_the_turns_absorb_it(tmp_path):
    services = service("down", "AB"), service("up", "BA")
    fleet = {"size": 1, "turnaround": 8}
    railway = railway_of(tmp_path, plain_line("AB", both_ways=True), *services, cycle=30, fleet=fleet)
    trains = [
        train("d", "down", "AB", 0, 5, unit="u", next_train="u"),
        train("u", "up", "BA", 15, 20, unit="u", next_train="d"),
    ]
    assert lateness(railway, trains, "d", 7) == {"d@0": 7, "u@0": 5, "d@1": 3, "u@1": 1}
    assert len(next(Simulation(railway, trains).primary_delays(1))) == 2 * 2 * 18


def test_in_a_cycle_a_late_train_holds_up_one_that_left_in_the_cycle_before(tmp_path):
    data = plain_line(both_ways=True, single_track=True)
    railway = railway_of(tmp_path, data, service("s", "AB"), service("up", "CBA", stops={"B": 2}), cycle=30)
    trains = [train("d", "s", "AB", 0, 5), train("u", "up", "CBA", 29, 34, 36, 41)]
    assert lateness(railway, trains, "d", 4) == {"u@-1": 3, "d@0": 4}


def plain_rules(railway, trains):
    """Every rule between every two trains, as (earlier event, later event, least time between them)."""
    for n, one in enumerate(trains):
        for place, passage in enumerate(one.passages()):
            run = (1 - railway.delays.recovery) * (passage.exit - passage.entry)
            yield (n, place, "departure"), (n, place + 1, "arrival"), run
            if place:
                halts = one.calls[place].arrival < passage.entry
                yield (n, place, "arrival"), (n, place, "departure"), 60 if halts else 0
    uses = [_uses(railway, one, n, railway.sections.keys()) for n, one in enumerate(trains)]
    for n, m in permutations(range(len(trains)), 2):
        for i, ahead in enumerate(uses[n]):
            for j, behind in enumerate(uses[m]):
                if ahead.entry < behind.entry and ahead.link == behind.link:
                    yield (
                        (n, i, "departure"),
                        (m, j, "departure"),
                        _headway(railway, ahead, behind, End.ENTRY),
                    )
                    yield (
                        (n, i + 1, "arrival"),
                        (m, j + 1, "arrival"),
                        _headway(railway, ahead, behind, End.EXIT),
                    )
                    station = railway.stations[ahead.link.origin]
                    if i and j and not station.loop:
                        yield (n, i, "departure"), (m, j, "arrival"), station.track_gap
                opposing = ahead.link == behind.link.reverse and railway.sections[ahead.link].single_track
                if ahead.entry < behind.entry and opposing:
                    yield (n, i + 1, "arrival"), (m, j, "departure"), railway.clearance
        for i, ahead in enumerate(trains[n].calls):
            for j, behind in enumerate(trains[m].calls):
                track = trains[n].track_use(i).track
                if track and (ahead.station, track) == (behind.station, trains[m].track_use(j).track):
                    leaves = "arrival" if ahead.departure is None else "departure"
                    comes = "departure" if behind.arrival is None else "arrival"
                    if getattr(ahead, leaves) < getattr(behind, comes):
                        yield (n, i, leaves), (m, j, comes), railway.stations[ahead.station].track_gap


def plain_simulation(trains, rules, primary):
    times = {
        (n, place, event): getattr(call, event)
        for n, one in enumerate(trains)
        for place, call in enumerate(one.calls)
        for event in ("arrival", "departure")
    }
    for n, late in enumerate(primary):
        times[n, 0, "departure"] += late
    while broken := [rule for rule in rules if times[rule[1]] < times[rule[0]] + rule[2]]:
        for earlier, later, least in broken:
            times[later] = max(times[later], times[earlier] + least)
    return [times[n, len(one.calls) - 1, "arrival"] - one.arrival for n, one in enumerate(trains)]


@pytest.mark.parametrize("seed", range(24))
def test_against_a_plain_simulation(tmp_path, monkeypatch, seed):
    monkeypatch.setattr(delays, "DAY", 7200)
    rng = random.Random(seed)
    railway = random_line(rng, tmp_path, cycle=seed % 4 == 0)
    railway = replace(railway, delays=Delays(0.6, 300, rng.choice([0, 0.07])))
    trains = random_timetable(rng, railway, tries=30)
    simulation = Simulation(railway, trains)
    trains = cycles.unroll(railway, trains, range(3)) if railway.cycle else trains
    [primary], rules = simulation.primary_delays(5), list(plain_rules(railway, trains))
    together = np.array([plain_simulation(trains, rules, sample) for sample in primary.T])
    own_rules = [rule for rule in rules if rule[0][0] == rule[1][0]]
    alone = np.array([plain_simulation(trains, own_rules, sample) for sample in primary.T])
    assert pytest.approx(together, abs=1e-6) == simulation.arrival_delays(primary).T
    knock_on = (together - alone).mean() / 60
    assert simulation.indicators(5) == pytest.approx(
        (together.mean() / 60, knock_on, 100 * (together <= 300).mean())
    )
    listed = len(trains) / (3 if railway.cycle else 1)
    assert sum(each.minutes for each in simulation.knock_ons(5)) == pytest.approx(listed * knock_on, abs=1e-6)
