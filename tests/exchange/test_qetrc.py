import json

import pytest

from pareto_rail.exchange.qetrc.reading import read_qetrc
from pareto_rail.railway.network import Timing
from pareto_rail.scenario.document import read_document
from pareto_rail.scenario.railway.reading import read_railway


def train(number, kind, run):
    rows = [call.split() for call in run.split(", ")]
    timetable = [{"zhanming": row[0], "ddsj": row[1] + ":00", "cfsj": row[-1] + ":00"} for row in rows]
    return {"checi": [number, "", ""], "type": kind, "timetable": timetable}


def diagram(*trains):
    ruler = [{"fazhan": "甲", "daozhan": "乙::东场", "interval": 600, "start": 120, "stop": 60}]
    line = {
        "name": "试验线",
        "stations": [
            {"zhanming": "甲", "licheng": 0},
            {"zhanming": "乙", "licheng": 10, "prevSingle": True},
            {"zhanming": "丙", "licheng": 15, "direction": 1},
            {"zhanming": "丁", "licheng": 30, "counter": None},
        ],
        "rulers": [{"name": "客车", "different": False, "nodes": ruler}],
        "forbid": {"nodes": [{"fazhan": "丙", "daozhan": "丁", "begin": "23:30", "end": "01:00"}]},
    }
    return {"line": line, "trains": list(trains)}


TRAINS = [
    train("K1", "快速", "远方 09:00, 甲 10:00 10:02, 乙::东场 10:14, 丙 10:20, 丁 10:35"),
    train("K2", "快速", "丁 23:40, 乙 23:58 00:03, 甲 00:15"),
    train("801", "非客车", "甲 10:30, 乙 10:50, 丁 11:30"),
    train("G9", "高速", "远方 09:00, 甲 10:00"),
]


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "gb18030", "utf-16"])
def test_a_diagram_becomes_a_network_with_its_trains(desk, encoding):
    path = desk.file("line.pyetgr", json.dumps(diagram(*TRAINS), ensure_ascii=False).encode(encoding))
    outcome = desk.imports("qetrc", path)
    sections = outcome.railway.sections
    assert set(map("".join, sections)) == {"甲乙", "乙丙", "丙丁", "丁乙", "乙甲"}
    assert ["".join(link) for link, section in sections.items() if section.single_track] == ["甲乙", "乙甲"]
    assert sections["丙", "丁", ""].closed[:2] == ((0, 3600), (84600, 90000))
    assert sections["丁", "乙", ""].km == 20
    assert outcome.run("K1") == "甲 10:02, 乙 10:14, 丙 10:20, 丁 10:35"
    assert outcome.run("K2") == "丁 23:40, 乙 23:58/24:03, 甲 24:15"
    assert outcome.stops("801") == ["甲", "丁"]
    assert "off the line, left out: 2 (远方)" in outcome.printed
    assert "Trains not on the line, left out: 1 (G9)" in outcome.printed
    assert {s.tags["kind"]: s.passengers for s in outcome.railway.services.values()} == {
        "快速": True,
        "非客车": False,
    }


def test_a_ruler_is_a_class_in_both_directions_unless_they_differ(desk):
    outcome = desk.imports("qetrc", desk.file("line.json", json.dumps(diagram(*TRAINS))))
    services = [{"id": "new", "class": "客车", "route": ["乙", "甲"], "tags": {"kind": "new"}}]
    railway = read_railway(read_document(outcome.folder, {"services": services}), True)
    assert railway.services["new"].timings == (Timing(600, 120, 60),)


def test_a_train_from_the_day_before_is_written_once_where_it_matters(desk):
    early = train("K4", "快速", "甲 01:00, 乙 01:12")
    path = desk.file("line.json", json.dumps(diagram(*TRAINS, early)))
    outcome = desk.imports("qetrc", path, "--hours", "0-3")
    assert list(map(outcome.run, outcome.trains)) == [
        "甲 01:00, 乙 01:12",
        "丁 -00:20, 乙 -00:02/00:03, 甲 00:15",
    ]


def test_a_slip_in_one_time_is_mended_and_counted(desk):
    slip = train("K1", "快速", "甲 10:00, 乙 10:10, 丙 09:15, 丁 10:30")
    outcome = desk.imports("qetrc", desk.file("line.json", json.dumps(diagram(slip))))
    assert outcome.run("K1") == "甲 10:00, 乙 10:10, 丙 10:15, 丁 10:30"
    assert "mended: 1 (K1)" in outcome.printed


@pytest.mark.parametrize(
    ("text", "words"),
    [
        (json.dumps(diagram(*TRAINS), indent=1)[:300], "It is not whole JSON"),
        ("[]", "not a qETRC diagram"),
        (json.dumps({"line": diagram()["line"]}), "trains: Field required"),
        (json.dumps(diagram(train("K1", "", "甲 10:00, 乙 1o:10"))), "trains.0.timetable.1.ddsj: '1o:10:00'"),
        (json.dumps(diagram(TRAINS[3])), "No train runs between two stations"),
    ],
    ids=range(5),
)
def test_a_faulty_diagram_gets_a_located_error(desk, text, words):
    assert words in desk.refusal("qetrc", desk.file("line.json", text))


@pytest.mark.parametrize(
    ("name", "stations", "trains"),
    [("xicheng_hsr.json", 17, 154), ("xuzhou_shanghai.json", 71, 531), ("single_track.pyetgr", 20, 14)],
)
def test_real_diagrams_keep_every_station_and_train(desk, shared, name, stations, trains):
    outcome = desk.imports("qetrc", shared / "qetrc" / name)
    numbers = {train.partition("#")[0] for train in outcome.trains}
    assert (len(outcome.railway.stations), len(numbers)) == (stations, trains)
    assert len(outcome.railway.categories) > 1


def read(desk, *trains, **keys):
    """On a plain line of six stations, A to F."""
    line = {"stations": [{"zhanming": name, "licheng": 10 * i} for i, name in enumerate("ABCDEF")]}
    return read_qetrc(desk.file("line.json", json.dumps({"line": line, "trains": trains, **keys})))


def test_freight_is_known_by_qetrcs_types_the_files_rules_and_the_trains_own_flag(desk):
    types = ["直达", "区段", "单机", "补机", "试运转", "行包", "特快行包", "直达特快", "快速", "矿石"]
    trains = [train(kind, kind, "A 08:00, B 08:10") for kind in types]
    trains += [train(number, "", "A 08:00, B 08:10") for number in ("23001", "2301", "M7")]

    def freight(*trains, **keys):
        return [trip.id for trip in read(desk, *trains, **keys).trips if trip.freight]

    assert freight(*trains) == [*types[:6], "23001"]
    rules = [["直达", "^Z", True], ["矿石", "^M", False]]
    assert freight(*trains, config={"type_regex": rules}) == [*types[1:6], "矿石", "23001", "M7"]
    assert freight(trains[0] | {"passenger": 2}, trains[8] | {"passenger": 0}) == ["快速"]


@pytest.mark.parametrize("place", ["options", "config"])
def test_skipped_stations_and_rows_off_the_line_add_up_to_the_files_limit(desk, place):
    detour = train("G1", "高速", "A 08:00, B 08:05, X 08:07, Y 08:09, E 08:15, F 08:20")
    source = read(desk, detour)
    assert ["".join(trip.route) for trip in source.trips] == ["AB", "EF"]
    assert any("another line: 1 (G1 B-E)" in note for note in source.notes)
    [whole] = read(desk, detour, **{place: {"max_passed_stations": 4}}).trips
    assert "".join(whole.route) == "ABCDEF"


def test_a_short_period_repeats_over_the_day(desk):
    source = read(desk, train("K1", "快速", "A 02:50, B 02:58, C 00:09"), options={"period_hours": 3})
    assert [(t.start, t.end) for t in source.trips] == [
        (h * 3600 - 600, h * 3600 + 540) for h in range(3, 25, 3)
    ]
    assert source.trips[1].id == "K1-0550" and source.neighbours[0].start == -600


def test_a_long_period_is_not_folded_onto_one_day(desk):
    runs = {"K1": "A 06:00, B 06:10", "K3": "A 30:01, B 30:11", "K5": "A 47:55, B 00:05"}
    source = read(desk, *(train(n, "快速", run) for n, run in runs.items()), options={"period_hours": 48})
    assert [(t.start // 60, t.end // 60) for t in source.trips] == [(360, 370), (1801, 1811), (2875, 2885)]
    assert (source.neighbours[0].id, source.neighbours[0].start) == ("K5", -300)
