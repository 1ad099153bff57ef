import copy
import random

import pytest

from pareto_rail.errors import InputError
from pareto_rail.railway.network import Dwell, Timing
from pareto_rail.scenario.document import read_document
from pareto_rail.scenario.railway.reading import read_railway

BOTH_WAYS = "  - {from: B, to: C, run: 10}\n  - {from: C, to: B, run: 10, single_track: true}"


def test_minutes_become_seconds_by_class(line):
    railway = line.railway()
    express, goods = railway.services.values()
    assert (railway.start, railway.end, railway.step) == (21600, 28800, 60)
    assert express.timings == (Timing(300, 60, 120), Timing(600))
    assert goods.timings[0].run == 540
    assert (express.dwells, goods.dwells) == ({"B": Dwell(60, 180)}, {"B": Dwell(300, 600, True)})
    assert (express.passengers, goods.passengers) == (True, False)
    assert [section.km for section in railway.sections.values()] == [10.5, 19.5]
    assert line.warnings == []


def test_values_off_the_grid_go_to_the_safe_side_with_a_warning(line):
    railway = line.railway(
        "headway=3.1",
        "horizon.1=08:00:59",
        "services.express.window=[06:10:01, 06:20:59]",
        "services.express.stops.B=[0.5, 2.5]",
        "services.goods.may_wait.B=[0, 0.4]",
    )
    express, goods = railway.services.values()
    assert (railway.sections["A", "B", ""].headway, railway.end) == (240, 28800)
    assert express.window == (22260, 22800)
    assert (express.dwells["B"], goods.dwells["B"]) == (Dwell(60, 120), Dwell(60, 60, True))
    assert len(line.warnings) == 5
    assert line.railway("services.express.stops.B=1.2").services["express"].dwells["B"] == Dwell(120, 120)


def test_many_roundings_make_one_warning(line):
    line.railway("step=7")
    [warning] = line.warnings
    assert "more values" in warning


def test_a_third_of_a_minute_is_twenty_seconds(line):
    railway = line.railway("step=0.3333", "headway=1.6667")
    assert (railway.step, railway.sections["A", "B", ""].headway, line.warnings) == (20, 100, [])


def test_single_track_and_its_closures_hold_for_both_directions(line):
    line.edit("  - {from: B, to: C, run: 10}", BOTH_WAYS)
    sections = line.railway("sections.B-C.closed=[[06:30, 07:00]]").sections
    assert [s.single_track for s in sections.values()] == [False, True, True]
    assert sections["C", "B", ""].closed == sections["B", "C", ""].closed == ((23400, 25200),)
    assert "opposite direction" in line.mistake("sections.B-C.single_track=false").problem


def test_a_reversal_on_single_track_must_wait_for_the_clearance(line):
    line.edit("  - {from: B, to: C, run: 10}", BOTH_WAYS)
    shuttle = "clearance=2", "services.express.route=[B, C, B]"
    assert "turns back at C" in line.mistake(*shuttle, "services.express.stops={C: 1}").problem
    assert line.railway(*shuttle, "services.express.stops={C: 2}").services["express"].route == tuple("BCB")


def test_a_return_to_single_track_by_way_of_a_spur_must_wait_too(line):
    line.edit("  - {from: B, to: C, run: 10}", BOTH_WAYS + "\n  - {from: B, to: A, run: 5}")
    spur = "services.express.route=[C, B, A, B, C]", "services.express.stops=null"
    mistake = line.mistake(*spur, "clearance=13")
    assert "turns back at B" in mistake.problem and "3 min longer" in mistake.hint
    assert line.railway(*spur, "clearance=10")


def test_a_service_fits_a_horizon_of_exactly_its_journey(line):
    # The freight takes 1 + 9 + 10 minutes, the express 1 + 5 + 2 + 1 + 10.
    assert line.railway("horizon.1=06:20").end == 22800
    mistake = line.mistake("horizon.1=06:19")
    assert (mistake.key, mistake.line) == ("services.goods", 19)
    assert "at least 20 minutes" in mistake.problem


@pytest.mark.parametrize(
    ("old", "new", "at", "words"),
    [
        ("headway: 4", "haedway: 4", 4, "Did you mean 'headway'"),
        ("headway: 4", "headway: 4\nheadway: 5", 5, "repeated"),
        ("headway: 4", "headway: .nan", 4, "Expected a number"),
        ("headway: 4", "headway: true", 4, "Expected a number"),
        ("headway: 4", "headway: 0", 4, "more than 0"),
        ("headway: 4\n", "", 1, "'headway' is missing"),
        ("headway: 4", "headway: 4\nfleet: {sise: 3}", 5, "Did you mean 'size'?"),
        ("headway: 4", "headway: 4\nstep: 0.001", 5, "whole number of seconds"),
        ("headway: 4", "headway: 4\nbase_shift: 2", 5, "no existing trains"),
        ("headway: 4", "headway: 4\nsweep: {method: hybird}", 5, "Did you mean 'hybrid'"),
        ("[06:00, 08:00]", "[22:00, 02:00]", 3, "write 26:00"),
        ("[06:00, 08:00]", "[6, 8]", 3, "not a clock time"),
        ("[06:00, 08:00]", "[00:00, 100:00]\nstep: 0.05", 4, "the limit is 100,000"),
        ("km: 10.5", "km: 10.5, tracks: {dwon: 2}", 8, "Did you mean 'down'?"),
        ("km: 10.5", "km: '1,250'", 8, "thousands or decimals"),
        ("km: 10.5", "lat: 50", 8, "both `lat` and `lon`"),
        ("  - {id: C,", "  - {id: B}\n  - {id: C,", 9, "listed twice"),
        ("run: 10", "run: -10", 12, "negative"),
        ("run: 10", "rum: 10", 12, "Did you mean 'run'"),
        (", run: 10", "", 12, "'run' is missing"),
        ("class: fast", "class: fats", 15, "Did you mean 'fast'"),
        ("id: goods", 'id: "go\\aods"', 19, "printable"),
        ("[A, B, C]\n    stops: {B: [1, 3]}", "[A, C]", 16, "B lies between"),
        ("[A, B, C]\n    stops", "[A, B, c]\n    stops", 16, "Did you mean 'C'"),
        ("[A, B, C]\n    stops", "[C, B]\n    #", 16, "directed"),
        ("{B: [1, 3]}", "{B: [3, 1]}", 17, "before it starts"),
        ("{B: [1, 3]}", "{A: 1}", 17, "end of the route"),
        ("{B: [1, 3]}", "{B: 1}\n    may_wait: {B: 2}", 18, "in both"),
        ("class: fast", "class: fast\n    window: [07:50, 08:00]", 16, "leave from 06:00:00 to 07:41:00"),
        ("class: fast", "class: fast\n    min: 3\n    max: 2", 16, "more than `max`"),
        ("class: fast", "class: fast\n    min: 1.5", 16, "whole number"),
        ("class: fast", "class: fast\n    value: 0.0001", 16, "3 decimals"),
        ("by: kind", "by: knid", 5, "Did you mean 'kind'"),
        ("by: kind", "bye: kind", 5, "Did you mean 'by'"),
        ("by: kind", "by: period", 5, "no periods"),
        ("kind: cargo", "kind: status", 5, "column of front.csv"),
        ("{by: kind}", "[]", 5, "1 to 6"),
        ("{by: kind}", "[{name: a, wehre: {}}]", 5, "Did you mean 'where'"),
        ("{by: kind}", "[{name: a, where: {kind: cargos}}]", 5, "Did you mean 'cargo'"),
        ("{by: kind}", "[{name: a}, {name: a}]", 5, "Two objectives"),
        ("{by: kind}", "[{name: a, services: goods, where: {class: fast}}]", 5, "No service meets"),
    ],
)
def test_one_slip_is_one_mistake_with_its_line_and_cure(line, old, new, at, words):
    line.edit(old, new)
    mistake = line.mistake()
    assert (mistake.file, mistake.line) == (str(line.path), at)
    assert words in str(mistake)
    assert mistake.key
    assert mistake.hint


def test_mistakes_of_every_kind_come_at_once_in_the_order_of_the_file(line):
    line.edit("headway: 4", "headway: -4\nname: again")
    line.edit("by: kind", "by: sort")
    line.edit("stop: 2", "stpo: 2")
    line.edit("[A, B, C]\n    may", "[A, B, X]\n    may")
    assert [mistake.line for mistake in line.mistakes()] == [4, 5, 6, 12, 22]


def test_objectives_by_tag_class_and_period(line):
    def categories(*overrides):
        return [(c.name, set(c.services), c.period) for c in line.railway(*overrides).categories]

    assert categories() == [("cargo", {"goods"}, None), ("passenger", {"express"}, None)]
    assert categories("objectives.by=class") == [("fast", {"express"}, None), ("freight", {"goods"}, None)]
    both, periods = {"express", "goods"}, "{peak: [07:00, 08:00], early: [06:00, 06:59:30]}"
    expected = [("peak", both, (25200, 28800)), ("early", both, (21600, 25200))]
    assert categories("objectives.by=period", f"periods={periods}") == expected
    assert categories("objectives.by=period", f"objectives.periods={periods}") == expected


def test_listed_objectives_filter_and_warn_of_what_they_leave_out(line):
    listed = "objectives=[{name: output, where: {kind: [cargo]}, period: [06:00, 07:00], min: 2}]"
    [category] = line.railway(listed, "objectives.output.measure=output").categories
    assert (category.services, category.period) == ({"goods"}, (21600, 25200))
    assert (category.minimum, category.by_value) == (2, True)
    assert "No objective counts express" in line.warnings[0]


def test_the_flow_model_needs_capacities_and_no_times(line):
    flow = "model=flow", "horizon=null", "headway=null", "sections.B-C.run=null"
    assert [m.key for m in line.mistakes(*flow)] == ["services.express", "services.goods"]
    railway = line.railway(*flow, "sections.A-B.capacity=100", "sections.A-B.availability=0.29")
    assert [section.capacity for section in railway.sections.values()] == [29, None]
    periods = "stations.B.capacity=5", "objectives.by=period", "periods.peak=[07:00, 08:00]"
    assert "no periods" in line.mistake(*flow, *periods).problem


def _keys(value, key=()):
    items = value.items() if isinstance(value, dict) else enumerate(value) if isinstance(value, list) else ()
    for step, item in items:
        yield (*key, step)
        yield from _keys(item, (*key, step))


def test_any_value_anywhere_gives_a_railway_or_located_mistakes(line):
    odd = [None, True, -1, 0, 1e300, 0.001, "", "A", "06:00", "a: b", [], {}, [[]], [None, 1], {"B": {}}]
    sound = line.document(
        "objectives=[{name: a, where: {kind: cargo}, services: [goods], period: peak}]",
        "periods.peak=[06:00, 07:00]",
        "sections.0.closed=[[06:00, 06:10]]",
        "services.0.window=[06:00, 07:00]",
        "base=[{train: 1, station: A, departure: 06:00}, {train: 1, station: B, arrival: 06:10}]",
    )
    rng = random.Random(1)
    keys = [".".join(map(str, key)) for key in _keys(sound.data)]
    refused = 0
    for _ in range(1500):
        document = copy.deepcopy(sound)
        try:
            for key in rng.sample(keys, rng.randint(1, 3)):
                document._override(key, copy.deepcopy(rng.choice(odd)), confined=False)
            assert read_railway(document, timed=rng.random() < 0.8).categories
        except InputError as error:
            refused += 1
            assert all(mistake.file and mistake.problem for mistake in error.mistakes)
    assert 1000 < refused < 1500


def test_a_flood_of_mistakes_is_cut_short(line):
    stations = [{"id": f"S{i}", "km": f"far {i}"} for i in range(500)]
    with pytest.raises(InputError, match="more mistakes are not shown") as caught:
        read_railway(read_document(line.path, {"stations": stations}), True)
    assert len(caught.value.mistakes) == 101
