"""The editor without a browser: each control's request, and the scenario that comes of it."""

import base64
import io
import json
import random
import re
import zipfile

import pytest
from plotly.io.json import to_json_plotly

from pareto_rail import load_scenario
from pareto_rail.errors import InputError
from pareto_rail.wording.words import Words
from pareto_rail_explorer.address import Address
from pareto_rail_explorer.app import create_app
from pareto_rail_explorer.editor import drafts
from pareto_rail_explorer.editor.commands import answer, scenario_download
from pareto_rail_explorer.editor.edits.cells import CellShape, text_of, value_of
from pareto_rail_explorer.editor.requests import MAX_TEXT, Request
from pareto_rail_explorer.library import Library
from pareto_rail_explorer.messages import in_browser
from pareto_rail_explorer.panels.start import start_page
from pareto_rail_explorer.uploads import receive
from pareto_rail_explorer.visit import Visit

SHEETS = [
    "stations",
    "sections",
    "services",
    "stops",
    "objectives",
    "rules",
    "options",
    "existing",
    "assumptions",
]
TODAY = """train,station,arrival,departure
1,A,,06:00
1,B,06:10,06:11
1,C,06:21,
2,C,,06:05
2,B,06:15,06:16
2,A,06:26,
3,A,,07:00
3,B,07:10,07:11
3,C,07:21,
"""


class Editor:
    """Uses the editor as its page would."""

    def __init__(self, folder):
        self.folder = folder
        (folder / "scratch").mkdir()
        self.library, self.address = Library([], folder / "scratch"), Address(view="start")

    @property
    def draft(self):
        return self.library.drafts[self.address.draft]

    def ask(self, action, table="", row="", column="", text="", /, **form):
        fields = {"table": table, "row": row, "column": column, "text": text, "form": form}
        answered = answer(self.library, Request(action=action, search=self.address.href, **fields))
        if answered.get("go", "").startswith("?"):
            self.address = Address.read(answered["go"])
        return answered.get("complaint")

    def do(self, *request, **form):
        assert self.ask(*request, **form) is None

    def upload(self, name, text):
        content = "data:," + base64.b64encode(text.encode()).decode()
        self.address = self.address.but(**receive(self.library, [name], [content]))

    def mark(self, cost, count=1, **form):
        ticks = {f"edit-{edit.number}": "on" for edit in self.draft.buildable()[:count]}
        self.do("make-option", cost=cost, **ticks, **form)

    def page(self, sheet="", lang="en"):
        return json.loads(to_json_plotly(start_page(self.library, self.address.but(sheet=sheet, lang=lang))))

    def text(self, sheet="", lang="en"):
        return json.dumps(self.page(sheet, lang), ensure_ascii=False)

    def saved(self):
        """What a download loads as."""
        name, content = scenario_download(self.draft)
        if name.endswith(".zip"):
            zipfile.ZipFile(io.BytesIO(content)).extractall(self.folder)
        else:
            (self.folder / name).write_bytes(content)
        return load_scenario(self.folder / "scenario.yaml")

    def railway(self):
        return self.saved()._model.railway


@pytest.fixture
def editor(tmp_path):
    return Editor(tmp_path)


@pytest.fixture
def line(editor):
    editor.do("new-line", stations="Ash, Bay, St. Cross, Dale", run="7")
    return editor


@pytest.fixture
def today(editor):
    editor.upload("today.csv", TODAY)
    editor.do("import")
    return editor


@pytest.mark.parametrize(
    ("text", "shape", "value"),
    [
        ("2.5", CellShape.NUMBER, 2.5),
        ("local: 5, freight: 8", CellShape.NUMBER, {"local": 5, "freight": 8}),
        ("[1a, 1b]", CellShape.NUMBER, ["1a", "1b"]),
        ("5 min", CellShape.NUMBER, "5 min"),
        ("007", CellShape.TEXT, "007"),
        ("0.5-9", CellShape.RANGE, [0.5, 9]),
        ("-1", CellShape.RANGE, -1),
        ("06:00-25:00", CellShape.RANGE, ["06:00", "25:00"]),
        ("06:00-07:00, 12:00-13:00", CellShape.RANGES, [["06:00", "07:00"], ["12:00", "13:00"]]),
        ("1", CellShape.LEVELS, 1),
        ("0, 1, 2", CellShape.LEVELS, [0, 1, 2]),
        ("4", CellShape.LIST, [4]),
        ("", CellShape.LIST, None),
    ],
)
def test_a_cell_reads_as_it_is_shown(text, shape, value):
    assert value_of(text, shape) == value
    assert text_of(value, shape) == text


def test_wide_punctuation_is_read_too():
    assert value_of("１，２，４", CellShape.LIST) == [1, 2, 4]
    assert value_of("06：00～07：00", CellShape.RANGE) == ["06:00", "07:00"]


def test_the_railway_is_set_in_cells(line):
    line.do("set", "sections", "bay-ash", "single_track", "true")
    line.do("set", "sections", "bay-st-cross", "closed", "00:10-00:20")
    line.do("set", "sections", "bay-st-cross", "headway", "6")
    line.do("set", "stations", "bay", "tracks", "2")
    line.do("set", "stations", "st-cross", "loop", "false")
    line.do("set", "", "", "buffer", "1")
    line.do("add-headway")
    line.do("set", "headways", "0", "moves", "halt, pass")
    railway = line.railway()
    sections = {link.ends: section for link, section in railway.sections.items()}
    assert {ends for ends, own in sections.items() if own.single_track} == {("ash", "bay"), ("bay", "ash")}
    assert (sections["bay", "st-cross"].closed, sections["bay", "st-cross"].headway) == (((600, 1200),), 360)
    assert sections["ash", "bay"].headway_rules[0].at_rest == (True, False)
    assert railway.stations["bay"].platforms and not railway.stations["ash"].platforms
    assert (railway.stations["st-cross"].loop, railway.buffer) == (False, 60)


def test_a_line_is_extended_split_and_cut_back(line):
    line.do("add-station", name="End", neighbour="dale", run="3")
    line.do("set", "services", "stopping-down", "terminus", "end")
    line.do("split", name="Mid", section="ash-bay")
    service = line.railway().services["stopping-down"]
    assert service.route == ("ash", "mid", "bay", "st-cross", "dale", "end")
    assert [timing.run // 60 for timing in service.timings] == [3, 4, 7, 7, 3]
    assert set(service.dwells) == {"bay", "st-cross", "dale"}
    assert "Only the end" in line.ask("remove", "stations", "bay")
    line.do("remove", "stations", "end")
    assert set(line.railway().services["stopping-down"].dwells) == {"bay", "st-cross"}


def test_services_are_added_copied_counted_and_removed(line):
    line.do("add-service", name="Goods", origin="dale", terminus="bay")
    line.do("stop", "services", "goods", "st-cross", "false")
    line.do("dwell", "services", "goods", "st-cross", "3-10")
    line.do("objective", "objectives", "goods", "", "2")
    line.do("copy", "services", "goods", "back")
    line.do("remove", "services", "fast-up")
    line.do("objective", "objectives", "stopping", "fast-down", "true")
    line.do("remove", "objectives", "fast")
    railway = line.railway()
    back = railway.services["goods-return"]
    assert back.route == ("bay", "st-cross", "dale") and back.dwells["st-cross"].optional
    assert {own.name: (own.services, own.minimum) for own in railway.categories} == {
        "goods": ({"goods", "goods-return"}, 2),
        "stopping": ({"stopping-down", "stopping-up", "fast-down"}, 0),
    }


def test_a_cycle_becomes_a_horizon_and_back(line):
    line.do("set", "", "", "repeating", "horizon")
    line.do("set", "", "", "horizon", "07:00-08:30")
    assert (line.railway().start, line.railway().end, line.railway().cycle) == (25200, 30600, 0)
    line.do("set", "", "", "repeating", "cycle")
    assert line.railway().cycle == 3600


def test_a_marked_loop_is_the_option_that_a_planner_would_write(editor):
    editor.do("open", "", "caltrain-hour")
    before = editor.draft.data
    editor.do("set", "stations", "hillsdale", "loop", "true")
    editor.mark("22")
    (option,) = editor.draft.data["options"]
    written = load_scenario("caltrain-options")._document.data["options"]
    assert option["set"] == next(own["set"] for own in written if own["id"] == "loop-hillsdale")
    assert all(editor.draft.data[key] == before[key] for key in ("stations", "services"))
    assert not editor.draft.findings().mistakes and not editor.draft.buildable()
    editor.do("copy", "services", "local-south")
    editor.do("remove", "services", "local-south")
    moved = {path.replace("local-south", "local-south-copy"): own for path, own in option["set"].items()}
    assert editor.draft.data["options"][0]["set"] == moved and not editor.draft.findings().mistakes


def test_several_changes_make_one_option_and_a_service_can_be_one(line):
    line.do("set", "", "", "headway", "3")
    line.do("set", "", "", "clearance", "0")
    line.mark("60", 2, name="New signals")
    line.do("copy", "services", "fast-down")
    line.mark("5")
    line.do("remove", "services", "stopping-up")
    line.mark("0")
    line.do("link", "options", "new-fast-to-dale-copy", "needs new-signals", "true")
    data = line.saved()._document.data
    signals, added, removed = data["options"]
    assert (data["headway"], signals["set"]) == (4, {"headway": 3, "clearance": 0})
    services = line.railway().services
    assert services["fast-down-copy"].maximum == 0 and added["set"]["services.fast-down-copy.max"] is None
    assert services["stopping-up"].maximum is None and removed["set"]["services.stopping-up.max"] == 0
    assert added["needs"] == ["new-signals"]
    line.do("remove", "options", "new-signals")
    assert "needs" not in line.saved()._document.data["options"][0]


def test_a_draft_is_compared_with_its_last_run_and_gets_proposals_from_it(editor):
    editor.do("new-line", stations="A, B, C", run="12", single="on")
    editor.do("remove", "services", "fast-up")
    editor.do("remove", "services", "fast-down")
    home, library = editor.address, editor.library
    for loop in ("true", "false"):
        editor.address = home
        editor.do("set", "stations", "b", "loop", loop)
        editor.do("sweep", "", "compare")
        assert library.sweeps.get(library.drafts[home.draft].run).process.wait() == 0
    visit = Visit(library, editor.address)
    (other,) = editor.address.others
    assert visit.label(other) == "other loops"
    # Without the loop, a train each way takes 2 x (13 + 1 + 13 + 1) minutes of the hour.
    assert library.run(other).front["stopping"].tolist() == [2] < visit.run.front["stopping"].tolist()

    editor.do("open", "", other)
    assert editor.address.draft == home.draft
    editor.do("propose")
    assert editor.draft.data["options"][0]["set"]["stations.b.loop"] is True
    assert {own.key.rpartition(".")[2] for own in editor.draft.findings().mistakes} == {"cost"}


def test_a_mistake_stands_at_its_cell_and_stops_a_sweep_until_it_is_undone(line):
    line.do("set", "sections", "ash-bay", "run", "soon")
    for language, said in {"en": "Expected a number, not 'soon'", "zh": "数字"}.items():
        page = line.text("sections", language)
        assert page.count(said) >= 2 and page.count('"state": "mistake"') == 1
    assert line.ask("sweep") == "Mend the mistakes first."
    line.do("undo")
    assert not line.draft.findings().mistakes
    line.do("redo")
    assert [mistake.key for mistake in line.draft.findings().mistakes] == ["sections.ash-bay.run"]


def test_existing_trains_show_their_conflicts(today):
    assert "no conflicts" in today.text("existing")
    today.do("set", "sections", "B-C", "single_track", "true")
    # Train 2 is on the section from 06:05 to 06:15, and train 1 enters it at 06:11.
    page = today.text("existing")
    assert "They meet on single track" in page and '"06:11"' in page and "Trains in conflict" in page
    assert len(today.railway().base) == 3
    today.do("clear")
    assert not today.railway().base


def test_an_import_takes_a_corridor_and_hours(editor):
    editor.upload("today.csv", TODAY)
    assert "“From station” and “To station”" in editor.ask("import", **{"from": "A"})
    editor.do("import", hours="06:00-06:50", **{"from": "A", "to": "B"})
    railway = editor.railway()
    assert (set(railway.stations), railway.end, len(railway.base)) == ({"A", "B"}, 24600, 2)


def test_a_table_that_cannot_be_read_asks_for_the_field_that_cures_it(editor):
    editor.upload("today.csv", TODAY.replace("station", "Haltpunkt 7"))
    assert "“Meanings of columns”" in editor.text() and "--" not in editor.text()
    editor.do("import", column="Haltpunkt 7=station")
    assert "3 trains at 3 stations" in editor.text()


def test_a_whole_column_is_set_at_once(line):
    line.do("everywhere", "", "", "loop", "false")
    line.do("everywhere", "", "", "single_track", "true")
    railway = line.railway()
    assert [station.loop for station in railway.stations.values()] == [True, False, False, True]
    assert all(section.single_track for section in railway.sections.values())


@pytest.mark.parametrize("language", ["en", "zh"])
def test_no_page_names_a_flag(today, language):
    assert not re.search(r"--[a-z]", "".join(today.text(sheet, language) for sheet in SHEETS))
    for message in (
        "--set: headway: It is odd. Give --resume.",
        "It is odd. `pareto-rail init DIR` writes one.",
    ):
        assert in_browser(Words(language), message).endswith("It is odd.")


def test_an_edit_keeps_the_limits_of_a_file_and_names_none(line, tmp_path, monkeypatch):
    (tmp_path / "table.csv").write_text("id\nsecret\n")
    line.do("set", "", "", "headway", str(tmp_path / "table.csv"))
    assert line.ask("sweep") and "secret" not in line.text("rules")
    assert "has changed" in line.ask("set", "", "", "base", "table.csv")
    monkeypatch.setattr(drafts, "MAX_BYTES", 10_000)
    assert "limit" in line.ask("add-service", name="x" * MAX_TEXT, origin="ash", terminus="bay")
    post = create_app(line.library).server.test_client().post
    assert post("/edit", json={"action": "set", "text": "x" * (MAX_TEXT + 1)}).status_code == 400
    assert post("/edit", json={"action": "undo"}, headers={"Sec-Fetch-Site": "cross-site"}).status_code == 403


def controls(piece):
    """Each request that a page can send, with the values that its control or its form offers."""
    if isinstance(piece, list):
        return [found for part in piece for found in controls(part)]
    if not isinstance(piece, dict) or not (props := piece.get("props")):
        return []
    if piece["type"] == "Control":
        return [props]
    inside = controls(props.get("children"))
    return [{"send": json.loads(props["data-send"]), "fields": inside}] if "data-send" in props else inside


def typed(control, chance):
    if isinstance(control.get("value"), bool):
        return chance.choice(["true", "false"])
    texts = ["", "0", "2", "3", "1-9", "1, 2", "x", "a.b: 1", "[1", "[[]]", "{a: [1]}", "06:00-07:00", "<b>"]
    return chance.choice([id for id, _ in control.get("choices", ())] or texts)


@pytest.mark.parametrize(("start", "seed"), [("line", 0), ("line", 1), ("today", 2)])
def test_whatever_is_done_the_page_draws_and_agrees_with_the_file(request, start, seed):
    editor, chance = request.getfixturevalue(start), random.Random(seed)
    first = editor.draft.data
    for step in range(120):
        offered = controls(editor.page(chance.choice(SHEETS), chance.choice(["en", "zh"])))
        action = chance.choice(sorted({own["send"]["action"] for own in offered} - {"sweep", "download"}))
        control = chance.choice([own for own in offered if own["send"]["action"] == action])
        form = {field["name"]: typed(field, chance) for field in control.get("fields", ())}
        sent = {"text": typed(control, chance), "form": form} | control["send"]
        answer(editor.library, Request(search=editor.address.href, **sent))
        if step % 20 == 0:
            found = []
            try:
                editor.saved()
            except InputError as error:
                found = error.mistakes
            assert {own.key for own in found} == {own.key for own in editor.draft.findings().mistakes}
        if editor.draft.findings().mistakes and chance.random() < 0.6:
            editor.do("undo")
    for _ in editor.draft.done[1:]:
        editor.do("undo")
    assert editor.draft.data == first
