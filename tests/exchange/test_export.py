import json
import shutil
import zipfile

import gtfs_guru
import pytest
from openpyxl import load_workbook

from pareto_rail import load_scenario, sweep
from pareto_rail.errors import InputError

SCENARIO = """\
name: A branch
model: timetable
horizon: [23:30, 24:20]
headway: 6
objectives: {by: service}
base: base.csv
stations:
  - {id: A, name: 北京, km: 0, lat: 40, lon: 116}
  - {id: B, name: "=B", km: 10, lat: 40, lon: 116.1}
  - {id: C, km: 20, lat: 40, lon: 116.2}
  - {id: D, km: 18, lat: 40.05, lon: 116.15}
sections:
  - {from: A, to: B, run: 8, single_track: true}
  - {from: B, to: A, run: 8}
  - {from: B, to: C, run: 8, closed: [[01:00, 03:00]]}
  - {from: B, to: D, run: 7}
services:
  - {id: local, route: [A, B, C], stops: {B: 0}, min: 1}
  - {id: "=goods", class: freight, route: [A, B, D], min: 1}
"""
BASE = """\
train,service,station,arrival,departure,stop
old,=goods,A,,23:10:07,1
old,=goods,B,23:18,23:20,1
old,=goods,A,23:28,,1
"""
FILES = {"gtfs": "plan.zip", "qetrc": "plan.pyetgr", "xlsx": "plan.xlsx"}


@pytest.fixture(scope="module")
def run(tmp_path_factory):
    folder = tmp_path_factory.mktemp("export")
    (folder / "scenario.yaml").write_text(SCENARIO, encoding="utf-8")
    (folder / "base.csv").write_text(BASE)
    return sweep(load_scenario(folder), out=folder / "run", time_limit=20, workers=1)


def export(desk, folder, format, point=1):
    out = desk.folder / FILES[format]
    return out, desk.command("export", folder, "--point", point, "--format", format, "--out", out).stderr


@pytest.mark.parametrize("format", FILES)
def test_import_after_export_gives_the_same_trains_and_stops(desk, run, format):
    base, added = run.scenario._model.trains(run._rows(1))
    outcome = desk.imports("table" if format == "xlsx" else format, export(desk, run.folder, format)[0])
    assert set(outcome.railway.base) == {*base, *added}
    stops = {train.service: outcome.stops(train.id) for train in added}
    assert stops == {"local": ["A", "B", "C"], "=goods": ["A", "D"]}


def test_an_independent_validator_finds_no_error_in_the_feed(desk, run):
    out, remarks = export(desk, run.folder, "gtfs")
    assert gtfs_guru.validate(str(out)).error_count == 0
    assert "coordinates" not in remarks


def test_missing_coordinates_are_named_with_the_place_to_put_them(desk, run):
    folder = shutil.copytree(run.folder, desk.folder / "run")
    (folder / "scenario.yaml").write_text(SCENARIO.replace(", lat: 40, lon: 116.2", ""), encoding="utf-8")
    out, remarks = export(desk, folder, "gtfs")
    assert "without coordinates: 1 (C)" in remarks
    assert "`lat` and `lon` under `stations`" in remarks
    assert "Placeholder" in zipfile.ZipFile(out).read("stops.txt").decode()
    assert gtfs_guru.validate(str(out)).error_count == 0


def test_the_diagram_keeps_single_track_closures_and_a_24_hour_clock(desk, run):
    out, _ = export(desk, run.folder, "qetrc")
    diagram = json.loads(out.read_bytes())
    assert all(row["ddsj"] < "24" for train in diagram["trains"] for row in train["timetable"])
    sections = desk.imports("qetrc", out).railway.sections
    assert (sections["A", "B", ""].single_track, sections["B", "D", ""].km) == (True, 8)
    assert sections["B", "C", ""].closed[0] == (3600, 10800)


def test_the_workbook_holds_no_formula_and_its_pages_alone_give_the_trains(desk, run):
    out, _ = export(desk, run.folder, "xlsx")
    book = load_workbook(out)
    cells = [cell for sheet in book for row in sheet for cell in row if str(cell.value).startswith("=")]
    assert {cell.data_type for cell in cells} == {"s"}
    del book["Calls"]
    book.save(pages := desk.folder / "pages.xlsx")

    def times(outcome):
        return {id: [call[1:] for call in train.calls] for id, train in outcome.trains.items()}

    assert times(desk.imports("table", pages)) == times(desk.imports("table", out))


def test_an_export_overwrites_nothing_and_needs_a_real_point(desk, run):
    with pytest.raises(InputError, match="no point 99"):
        export(desk, run.folder, "xlsx", 99)
    mine = desk.file("plan.xlsx", "mine")
    with pytest.raises(InputError, match="exists already"):
        export(desk, run.folder, "xlsx")
    assert [path.name for path in desk.folder.iterdir()] == [mine.name]
    assert mine.read_text() == "mine"


def test_a_named_day_is_the_only_one_of_the_feed(desk, run):
    out = desk.folder / "plan.zip"
    desk.command("export", run.folder, "--point", 1, "--format", "gtfs", "--out", out, "--date", "2027-03-01")
    calendar = zipfile.ZipFile(out).read("calendar.txt").decode().split()
    assert calendar[1:] == ["20270301,1,1,1,1,1,1,1,20270301,20270301"]


def test_a_horizon_has_no_other_hours(desk, run):
    with pytest.raises(InputError, match="Only a cycle"):
        desk.command(
            "export", run.folder, "--point", 1, "--format", "xlsx", "--out", "x.xlsx", "--hours", "6-9"
        )


CYCLE = """\
model: timetable
cycle: 40
headway: 5
objectives: {by: service}
base: [{train: old, station: A, departure: 07:00}, {train: old, station: B, arrival: 07:50}]
stations: [{id: A, km: 0}, {id: B, km: 60}]
sections: [{from: A, to: B, run: 50}]
services: [{id: new, route: [A, B], window: [00:30, 00:30]}]
"""


@pytest.mark.parametrize("format", FILES)
def test_a_cycle_is_written_out_over_the_hours_named(desk, tmp_path, format):
    (tmp_path / "cycle.yaml").write_text(CYCLE)
    run, out = sweep(load_scenario(tmp_path / "cycle.yaml"), workers=1), desk.folder / FILES[format]
    desk.command("export", run.folder, "--point", 1, "--format", format, "--out", out, "--hours", "6:25-7:50")
    trains = desk.imports("table" if format == "xlsx" else format, out).railway.base
    assert {train.id: (train.departure // 60, train.arrival // 60) for train in trains} == {
        "new-1-0630": (390, 440),
        "old-0700": (420, 470),
        "new-1-0710": (430, 480),
        "old-0740": (460, 510),
    }
