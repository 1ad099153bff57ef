import json
import random
from itertools import pairwise
from pathlib import Path

import pytest

from pareto_rail import open_run
from pareto_rail.errors import InputError
from pareto_rail.exchange import import_file
from pareto_rail.exchange.netzgrafik.reading import read_netzgrafik
from pareto_rail.exchange.netzgrafik.writing import write_netzgrafik
from pareto_rail.exchange.source import Source, Trip
from pareto_rail.railway.network import Railway, Section, Station
from pareto_rail.railway.timetable import Call, Link

FREQUENCIES = {"30": (30, 0), "60": (60, 0), "120": (120, 0), "120+": (120, 60)}


def drawing(*lines, platforms=4):
    """Each line is like `IC 1|60|A 5, B 15 17, C 30`. Its return is the mirror image about minute 0."""
    dwells = {"HaltezeitA": {"no_halt": False, "haltezeit": 1}}
    nodes = {
        name: {"id": id, "betriebspunktName": name, "fullName": f"{name}town ", "perronkanten": platforms}
        | {"ports": [], "transitions": [], "trainrunCategoryHaltezeiten": dwells}
        for id, name in enumerate("ABCD")
    }
    sections, trainruns = [], []
    for number, line in enumerate(lines):
        title, frequency, run = line.split("|")
        category, name = title.split()
        ids = {"categoryId": ["IC", "G"].index(category), "frequencyId": list(FREQUENCIES).index(frequency)}
        trainruns.append({"id": number, "name": name, **ids})
        calls = [(nodes[c.split()[0]], int(c.split()[1]), int(c.split()[-1])) for c in run.split(", ")]
        for i, ((source, came, leaves), (target, arrives, _)) in enumerate(pairwise(calls)):
            id = len(sections)
            source["ports"].append({"id": 2 * id, "trainrunSectionId": id})
            target["ports"].append({"id": 2 * id + 1, "trainrunSectionId": id})
            if i:
                joint = {"port1Id": 2 * id, "port2Id": 2 * id - 1, "isNonStopTransit": came == leaves}
                source["transitions"].append(joint)
            times = {"sourceDeparture": leaves, "targetArrival": arrives}
            times |= {"targetDeparture": 480 - arrives, "sourceArrival": 480 - leaves}
            sections.append(
                {"id": id, "trainrunId": number, "sourceNodeId": source["id"], "targetNodeId": target["id"]}
                | {key: {"time": time % 60, "consecutiveTime": time} for key, time in times.items()}
                | {"travelTime": {"time": arrives - leaves, "consecutiveTime": 1}}
            )
    categories = [
        {"id": 0, "shortName": "IC", "fachCategory": "HaltezeitA", "sectionHeadway": 2},
        {"id": 1, "shortName": "G", "name": "Güterverkehr", "sectionHeadway": 5},
    ]
    frequencies = [{"id": i, "frequency": f, "offset": o} for i, (f, o) in enumerate(FREQUENCIES.values())]
    metadata = {"trainrunCategories": categories, "trainrunFrequencies": frequencies}
    return {
        "nodes": [*nodes.values()],
        "trainrunSections": sections,
        "trainruns": trainruns,
        "metadata": metadata,
    }


LINES = "IC 1|30|A 5, B 15 17, C 30", "G 7|120+|A 80, B 98, D 170"


@pytest.fixture
def imports(desk):
    return lambda graph, *flags: desk.imports("netzgrafik", desk.file("net.json", json.dumps(graph)), *flags)


def timetable(trains, cycle):
    """Every time of every train, whatever its name and its cycle."""
    moved = ((train, train.calls[0].departure // cycle * cycle) for train in trains)
    return sorted(
        [(a.station, a.departure - lap, b.station, b.arrival - lap) for a, b in pairwise(train.calls)]
        for train, lap in moved
    )


def test_lines_become_the_trains_of_one_cycle(imports):
    outcome = imports(drawing(*LINES))
    assert outcome.railway.cycle == 7200 and len(outcome.trains) == 10
    assert outcome.run("IC 1 A 01:35") == "A 01:35, B 01:45/01:47, C 02:00"
    assert outcome.run("IC 1 C 00:00") == "C 00:00, B 00:13/00:15, A 00:25"
    assert outcome.run("G 7 A 01:20") == "A 01:20, B 01:38, D 02:50"
    assert outcome.run("G 7 D 01:10") == "D 01:10, B 02:22, A 02:40"
    assert outcome.stops("G 7 A 01:20") == ["A", "D"] and outcome.railway.stations["A"].name == "Atown"


def test_added_trains_have_the_files_times_dwells_frequencies_and_headways(imports):
    railway = imports(drawing(*LINES)).railway
    intercity, freight = railway.services["IC 1 A-C"], railway.services["G 7 A-D"]
    assert [(t.run, t.start, t.stop) for t in intercity.timings] == [(600, 0, 0), (780, 0, 0)]
    assert intercity.dwells["B"].shortest == 60 and intercity.frequencies[:5] == (1, 2, 4, 5, 6)
    assert not freight.passengers and len(railway.pairs) == 2
    section = railway.sections[Link("A", "B")]
    [rule] = section.headway_rules
    assert (section.headway, rule.headway, rule.leaders) == (120, 300, {"g", "g 7"})
    assert railway.base_classes["G 7 A 01:20"] == "G"


@pytest.mark.parametrize("flaw", ["stale", "no ports", "shuffled and turned", "no running count"])
def test_files_of_other_versions_and_tools_give_the_same_trains(desk, flaw):
    def trains(graph):
        return timetable(read_netzgrafik(desk.file("net.json", json.dumps(graph))).source.trips, 7200)

    graph = drawing(*LINES)
    sections = graph["trainrunSections"]
    if flaw == "stale":
        graph["nodes"][1]["transitions"][:0] = [{"port1Id": 1, "port2Id": 6}, {"port1Id": 99, "port2Id": 1}]
    elif flaw == "no ports":
        graph["nodes"] = [
            {"id": n["id"], "betriebspunktName": n["betriebspunktName"]} for n in graph["nodes"]
        ]
    elif flaw == "no running count":
        for time in (time for section in sections for time in section.values() if isinstance(time, dict)):
            del time["consecutiveTime"]
    else:
        sections.reverse()
        for key in ("NodeId", "Departure", "Arrival"):
            turned = sections[0]
            turned[f"source{key}"], turned[f"target{key}"] = turned[f"target{key}"], turned[f"source{key}"]
    assert trains(graph) == trains(drawing(*LINES))


def test_a_one_way_line_has_no_return(imports):
    graph = drawing("IC 1|60|A 5, B 15 17, C 30")
    graph["trainruns"][0]["direction"] = "one_way"
    assert list(imports(graph).trains) == ["IC 1 A 00:05"]


def test_platforms_are_kept_unless_the_files_own_trains_need_more(imports):
    outcome = imports(drawing("IC 1|60|A 5, B 28 32, C 45", platforms=1))
    assert [name for name, station in outcome.railway.stations.items() if station.platforms] == ["A", "C"]
    assert "left without a limit: 1 (B 2)" in outcome.printed


def test_overtaking_shows_a_second_line_but_close_running_stays_a_conflict(imports):
    outcome = imports(drawing("G 7|60|A 50, B 80", "IC 1|60|A 0, B 10 12, C 20", "IC 2|60|B 12, C 20"))
    assert {(*link.ends,) for link in outcome.railway.sections if link.line} == {("A", "B"), ("B", "A")}
    assert "2 conflicts among 6 trains" in outcome.printed and "(IC 1 and IC 2)" in outcome.printed


def test_a_stretch_a_line_and_an_empty_railway_can_be_chosen(imports):
    outcome = imports(drawing(*LINES), "--from", "A", "--to", "Btown", "--line", "ic1", "--empty")
    assert outcome.lines == {"A-B"} and not outcome.trains and not outcome.document.warnings
    assert [category.name for category in outcome.railway.categories] == ["IC 1"]


def test_a_faulty_file_gets_a_located_error(desk):
    def refusal(graph, *flags):
        return desk.refusal("netzgrafik", desk.file("net.json", json.dumps(graph)), *flags)

    graph = drawing(*LINES)
    assert "Give a multiple of 120 minutes" in refusal(graph, "--cycle", "60")
    assert "Did you mean 'IC 1'?" in refusal(graph, "--line", "IC 2")
    graph["trainruns"][1]["frequencyId"] = 9
    assert "trainruns.1.frequencyId: Nothing in the file has the id 9" in refusal(graph)
    graph["trainrunSections"][0]["targetArrival"]["time"] = "soon"
    assert "trainrunSections.0.targetArrival.time: Expected a number" in refusal(graph)
    assert "No line is drawn" in refusal(drawing()) and "not a Netzgrafik-Editor diagram" in refusal([])


def test_a_swept_plan_comes_back_with_every_time(desk, imports):
    graph = drawing("IC 1|60|A 5, B 15 17, C 30", "G 7|60|A 20, B 38, D 50")
    folder, out = desk.folder / "run", desk.folder / "plan.json"
    desk.command("sweep", imports(graph).folder, "--out", folder, "--workers", 1, "--time-limit", 20)
    run = open_run(folder)
    desk.command("export", folder, "--point", 1, "--format", "netzgrafik", "--out", out)
    base, added = run.scenario._model.trains(run._rows(1))
    again = desk.imports("netzgrafik", out).railway
    assert added and timetable(again.base, 3600) == timetable(base + added, 3600)
    assert again.sections[Link("A", "B")].headway_rules[0].headway == 300
    written = json.loads(out.read_text("utf-8"))
    old = [(line["name"], line["direction"]) for line in written["trainruns"] if not line["labelIds"]]
    assert old == [("1", "round_trip"), ("7", "round_trip")]
    assert import_file(out, desk.folder / "again").trains == len(again.base)


@pytest.mark.parametrize("seed", range(30))
def test_any_cycle_keeps_its_times(tmp_path, seed):
    draw = random.Random(seed)
    cycle, trips = 60 * draw.choice([20, 45, 60, 90, 120, 180]), []
    for number in range(6):
        now, calls = draw.randrange(0, cycle, 15), []
        for station in draw.choice(["ABC", "CBA", "AB", "ABCBA", "BCAB"]):
            dwell = draw.choice([0, 0, 45, 120, 4000]) * bool(calls)
            calls.append(Call(station, now, now + dwell))
            now += dwell + draw.choice([195, 600, 3600, 4380])
        calls[-1] = calls[-1]._replace(departure=calls[-1].arrival)
        halts = (True, *(a != d or draw.random() < 0.5 for _, a, d in calls[1:-1]), True)
        trip = Trip("", draw.choice(["S 1", "S 2"]), tuple(calls), halts, train_class="S")
        for way in (trip, trip.mirrored())[: 1 + number % 2]:
            trips += [way.later(shift) for shift in range(0, cycle, cycle // draw.choice([1, 2, 4]))]
    sections = {link: Section(*link, 120) for trip in trips for link in pairwise(trip.route)}
    stations = {name: Station(name, name) for name in "ABC"}
    railway = Railway("", stations, {Link(*link): s for link, s in sections.items()}, {}, (), cycle=cycle)
    write_netzgrafik(Source("", stations, trips, sections=sections), railway, (), tmp_path / "net.json")
    again = read_netzgrafik(tmp_path / "net.json")
    assert again.cycle == cycle and timetable(again.source.trips, cycle) == timetable(trips, cycle)
    assert sorted(trip.halts for trip in again.source.trips) == sorted(trip.halts for trip in trips)


def test_a_horizon_is_not_exported(desk):
    folder = next((Path(__file__).parents[1] / "formats" / "1").glob("**/timetables.csv")).parent
    with pytest.raises(InputError, match="this run has a horizon"):
        desk.command(
            "export", folder, "--point", 1, "--format", "netzgrafik", "--out", desk.folder / "x.json"
        )


@pytest.mark.parametrize(
    ("name", "cycle", "stations", "trains"),
    [("olten_luzern.json", 60, 9, 32), ("swiss_long_distance_2024.json", 120, 51, 82)],
)
def test_the_editors_samples_keep_every_node_and_train(desk, shared, name, cycle, stations, trains):
    railway = desk.imports("netzgrafik", shared / "netzgrafik" / name).railway
    assert (railway.cycle // 60, len(railway.stations), len(railway.base)) == (cycle, stations, trains)
