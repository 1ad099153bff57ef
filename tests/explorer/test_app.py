"""The server without a browser: its guards, its downloads, and the pages for runs that are not well."""

import base64
import errno
import io
import json
import mimetypes
import re
import shutil
import socket
import subprocess
import zipfile

import pandas as pd
import pytest
from openpyxl import load_workbook
from plotly.io.json import to_json_plotly
from werkzeug.test import EnvironBuilder, run_wsgi_app

from pareto_rail import load_scenario, open_run, solve, sweep
from pareto_rail.decision.choice import Step
from pareto_rail.errors import InputError
from pareto_rail.runs.storage.folder import claimed
from pareto_rail.scenario.examples import examples
from pareto_rail.wording.words import Words
from pareto_rail_explorer import FIRST_EXAMPLE, sweeps, uploads, views
from pareto_rail_explorer.address import Address
from pareto_rail_explorer.app import MAX_REQUEST, create_app
from pareto_rail_explorer.library import Library
from pareto_rail_explorer.panels.changes import read_form
from pareto_rail_explorer.plotly_script import plotly_script
from pareto_rail_explorer.server import DEFAULT_PORT, listen
from pareto_rail_explorer.visit import Visit
from tests.support.commands import has_points, wait_until
from tests.support.explored_runs import FORMULA, JUNCTION, swept


@pytest.fixture
def served(tmp_path):
    libraries = []

    def library_of(*folders):
        (scratch := tmp_path / f"scratch{len(libraries)}").mkdir()
        libraries.append(Library(folders, scratch))
        return libraries[-1]

    yield library_of
    for library in libraries:
        library.sweeps.close()


@pytest.fixture
def copy(tmp_path):
    return shutil.copytree(swept("junction").folder, tmp_path / "copy")


def client(library):
    return create_app(library).server.test_client()


def draw(library, search="", view=False, **request):
    """Ask for the frame, or for the view inside it, as the browser does."""
    outputs = [
        "header.children",
        "page.children",
        "guide.children",
        "tabs.children",
        "tick.disabled",
    ]
    inputs = [{"id": "url", "property": "search", "value": search}, {"id": "stamps", "property": "data"}]
    if view:
        outputs = ["view.children", "grid.children", "grid-state.data"]
    body = {
        "output": f"..{'...'.join(outputs)}..",
        "outputs": [dict(zip(("id", "property"), output.split("."), strict=True)) for output in outputs],
        "inputs": inputs,
        "state": [{"id": "grid-state", "property": "data"}] * view,
        "changedPropIds": [],
    }
    return client(library).post("/_dash-update-component", json=body, **request)


def said(library, search="", **more):
    response = draw(library, search, **more)
    assert response.status_code == 200
    return json.dumps(response.json, ensure_ascii=False)


def rewrite_info(folder, **changes):
    (folder / "run.json").write_text(json.dumps(json.loads((folder / "run.json").read_text()) | changes))


def send(library, files):
    contents = [
        "data:text/plain;base64," + base64.b64encode(text.encode()).decode() for text in files.values()
    ]
    return uploads.receive(library, list(files), contents)


@pytest.mark.parametrize(
    ("headers", "status"),
    [
        ({"Origin": "http://localhost", "Sec-Fetch-Site": "same-origin"}, 200),
        ({"Origin": "http://elsewhere.example"}, 403),
        ({"Origin": "http://localhost:9"}, 403),
        ({"Origin": "null"}, 403),
        ({"Sec-Fetch-Site": "cross-site"}, 403),
        ({"Host": "elsewhere.example", "Origin": "http://elsewhere.example"}, 403),
    ],
)
def test_only_the_explorers_own_page_may_post(served, headers, status):
    assert draw(served(), headers=headers).status_code == status


@pytest.mark.parametrize("local", ["127.0.0.1", None])
@pytest.mark.parametrize(
    "headers",
    [{"Origin": "http://["}, {"Origin": "http://[x]"}, {"Host": "["}, {"Host": "[1.2]"}, {"Host": "a b"}],
)
def test_a_malformed_header_is_refused(served, local, headers):
    server = create_app(served(), local).server
    # Straight into the request, as the test client would trip on them itself.
    sent = {f"HTTP_{name.upper()}": value for name, value in headers.items()}
    environ = EnvironBuilder("/_dash-update-component", method="POST").get_environ() | sent
    assert run_wsgi_app(server, environ)[1].startswith("403")


def test_the_types_of_files_do_not_depend_on_the_registry(served):
    kinds = {".js": "text/javascript", ".css": "text/css", ".svg": "image/svg+xml"}
    for suffix in kinds:
        mimetypes.add_type("text/plain", suffix)
    visitor = client(served())
    files = re.findall(r'(?:src|href)="([^"?]+(\.js|\.css|\.svg))', visitor.get("/").text)
    assert {(suffix, visitor.get(file).mimetype) for file, suffix in files} == set(kinds.items())


@pytest.mark.parametrize("number", [errno.EACCES, 10013, 10048])
def test_the_default_port_gives_way_however_windows_refuses_it(monkeypatch, number):
    def create_server(address, family):
        if address[1] == DEFAULT_PORT:
            raise OSError(number, "Refused")
        return address

    monkeypatch.setattr(socket, "create_server", create_server)
    assert listen("127.0.0.1", None) == ("127.0.0.1", 0)
    with pytest.raises(InputError, match="--port"):
        listen("127.0.0.1", DEFAULT_PORT)


@pytest.mark.parametrize("name", ["aux.csv", "NUL", "com1 .yaml", "line.yaml.", "line.yaml ", "C:line.yaml"])
def test_an_upload_needs_a_name_that_windows_allows(served, name):
    with pytest.raises(InputError, match="not a plain file name"):
        send(served(), {name: ""})


def test_a_cancelled_sweep_saves_even_where_signals_only_kill(served, monkeypatch):
    monkeypatch.setattr(subprocess.Popen, "terminate", subprocess.Popen.kill)
    library = served()
    started = library.sweeps.get(library.sweep("jingjin-day", {}, 600))
    wait_until(lambda: has_points(started.folder))
    started.cancel()
    assert started.process.wait() == 130 and not started.failure
    assert open_run(started.folder).info["state"] == "interrupted"


def test_an_oversized_request_is_refused(served):
    too_long = {"CONTENT_LENGTH": str(MAX_REQUEST + 1)}
    assert draw(served(), environ_overrides=too_long).status_code == 413


def test_a_run_is_named_by_its_key_and_never_by_a_path(served):
    library = served(swept("junction").folder)
    for name in (str(swept("flows").folder), "../flows"):
        assert "has no run" in said(library, Address(run=name).href)
        assert client(library).get(f"/download/front.csv{Address(run=name).href}").status_code == 404


@pytest.mark.parametrize(
    ("state", "message"), [("time_limit", "Sweep again, with more time"), ("infeasible", "Lower some")]
)
def test_an_empty_run_says_what_to_do(served, copy, state, message):
    (copy / "front.csv").write_text((copy / "front.csv").read_text().splitlines()[0])
    rewrite_info(copy, state=state, complete=False)
    assert message in said(served(copy))


def test_a_live_run_is_watched_and_a_killed_one_is_not(served, copy):
    rewrite_info(copy, state="running", complete=False)
    library = served(copy)
    with claimed(copy):
        live = said(library)
    assert "Sweeping: 30 found" in live
    assert '"disabled": false' in live
    assert "Ended abruptly: 30 found" in said(library)


@pytest.mark.parametrize("file", ["run.json", "front.csv", "timetables.csv", "scenario.yaml"])
def test_a_damaged_file_is_named_without_the_servers_path(served, copy, file):
    (copy / file).write_text("nonsense")
    library = served(copy)
    page = said(library, "?view=timetable")
    page += said(library, "?view=timetable", view=True)
    assert file in page
    assert str(copy.parent) not in page


def test_a_damaged_link_says_so(served, copy):
    href = Address(steps=((0, Step(("coast",))),), at=1).href
    assert "This link is damaged" in said(served(copy), href[:-9])
    assert "Start the choice again" in said(served(copy), Address(steps=((0, Step(("gone",))),)).href)


@pytest.mark.parametrize("language", ["en", "zh"])
@pytest.mark.parametrize("name", ["junction", "night", "flows", "hourly"])
def test_every_view_draws(served, name, language):
    library = served(swept(name).folder, swept("junction").folder)
    visit = Visit(library, Address(run=name, lang=language))
    shown = {name: to_json_plotly(tab.draw(visit)) for name, tab in views.offered(visit).items()}
    assert ("delays" in shown) == (name != "flows")
    assert ("timetable" in shown) == (name != "flows")
    assert ("为何" in shown["network"] or "\\u4e3a\\u4f55" in shown["network"]) == (language == "zh")


def test_a_run_of_one_point_opens_on_its_plan(served, tmp_path):
    library = served(solve(load_scenario(swept("junction").folder), tmp_path / "one", workers=1).folder)
    assert "nothing to trade" in said(library)
    assert views.present(Visit(library, Address(run="one"))) == "timetable"


def test_downloads_hold_the_runs_own_rows(served, tmp_path):
    run = swept("junction")
    get = client(served(run.folder)).get
    pd.testing.assert_frame_equal(pd.read_csv(io.BytesIO(get("/download/front.csv").data)), run.front)
    chosen = int(run.select("hills")["point"])
    address = Address().after(Step(("hills",))).href
    plan = pd.read_excel(io.BytesIO(get(f"/download/plan.xlsx{address}").data)).fillna("")
    assert plan.to_numpy().tolist() == [[chosen, *row] for row in run.plan(chosen).to_numpy().tolist()]
    zipfile.ZipFile(io.BytesIO(get("/download/run.zip").data)).extractall(tmp_path)
    assert open_run(tmp_path / "run").plan(chosen).equals(run.plan(chosen))


def test_a_name_is_no_formula_in_a_download(served):
    get = client(served(swept("night").folder)).get
    header = load_workbook(io.BytesIO(get("/download/front.xlsx").data)).active[1]
    assert [cell.data_type for cell in header if cell.value == FORMULA] == ["s"]
    assert f",'{FORMULA}," in get("/download/front.csv").text


def test_an_upload_may_bring_its_tables(served):
    library = served()
    scenario = json.dumps(JUNCTION | {"stations": "stops.csv"})
    key = send(library, {"line.yaml": scenario, "stops.csv": "id\nA\nB\nC\nD\nE\n"})["scenario"]
    assert load_scenario(library.scenario_file(key)).objectives == ["coast", "hills", "port"]


def test_an_uploaded_timetable_is_imported(served):
    library = served()
    table = "train,station,arrival,departure\n1,A,,06:00\n1,B,06:10,\n2,A,,06:30\n2,B,06:40,\n"
    document, _ = library.timetables[send(library, {"today.csv": table})["upload"]].imported(Words())
    assert {call["train"] for call in document.data["base"]} == {"1", "2"}


def test_an_upload_cannot_name_files_outside_its_folder(served, tmp_path):
    (outside := tmp_path / "stops.csv").write_text("id\nA\nB\nC\nD\nE\n")
    library = served()
    for name in (str(outside), "../../stops.csv"):
        with pytest.raises(InputError, match="outside the scenario's folder"):
            send(library, {"line.yaml": json.dumps(JUNCTION | {"stations": name})})
    with pytest.raises(InputError, match="not a plain file name"):
        send(library, {"../line.yaml": json.dumps(JUNCTION)})
    assert not list((tmp_path / "scratch0").iterdir())


def test_an_upload_has_a_size_limit(served, monkeypatch):
    monkeypatch.setattr(uploads, "MAX_MEGABYTES", 1)
    with pytest.raises(InputError, match="1 MB"):
        send(served(), {"line.yaml": "#" * 1_100_000})


def test_running_sweeps_are_limited_and_end_with_the_explorer(served):
    library = served()
    keys = [library.sweep("jingjin-stops", {}, 600) for _ in range(sweeps.MAX_RUNNING)]
    with pytest.raises(InputError, match="running already"):
        library.sweep("jingjin-stops", {}, 600)
    library.sweeps.close()
    assert not any(map(library.running, keys))


def test_minimums_that_cannot_be_met_are_named(served):
    library = served(swept("junction").folder)
    key = library.sweep("junction", {"services.coast.min": 4, "services.port.min": 4}, 600)
    library.sweeps.get(key).process.wait()
    assert "'coast' (min 4)" in said(library, f"?run={key}")


def test_more_points_are_found_near_one_in_a_copy(served, tmp_path):
    sample = sweep(load_scenario(swept("junction").folder), tmp_path / "sample", points=5, workers=1)
    library = served(sample.folder)
    key = library.refine("sample", int(sample.select()["point"]), 600)
    assert library.sweeps.get(key).process.wait() == 0
    assert len(library.run(key).front) > len(open_run(sample.folder).front) == len(sample.front)


def test_a_cycle_offers_its_length_and_the_buffer_in_place_of_a_horizon(served):
    library = served(swept("hourly").folder)
    page = "".join(said(library, f"?view={view}", view=True) for view in ("what-if", "timetable", "network"))
    assert "Cycle (min)" in page and "Buffer (min)" in page
    assert not re.search('First departure|"From"|horizon|Time of day', page + said(library))
    changes, _ = read_form(Words(), swept("hourly").scenario, {"buffer": "2", "cycle": "120"})
    railway = load_scenario(library.scenario_file("hourly"), changes)._model.railway
    assert (railway.buffer, railway.cycle) == (120, 7200)


def test_delays_can_be_given_to_a_scenario_that_has_none():
    run = swept("junction")
    changes, _ = read_form(Words(), run.scenario, {"delays.probability": "0.5", "delays.mean": "4"})
    assert load_scenario(run.folder, changes)._model.railway.delays.mean == 240


def test_one_train_can_be_delayed_without_delays_in_the_scenario(served):
    # Seven trains leave at the headway, so each of the six behind the first is as late as it is.
    page = said(served(swept("junction").folder), Address(view="delays", late_by=3).href, view=True)
    assert "It arrives 3 min late. It holds up 6 other trains, which arrive 18 min late in all." in page
    assert "no forecast" in page


def test_the_start_page_lists_the_demo_first(served):
    page = said(served(), "?view=start")
    assert min(examples(), key=lambda name: page.index(f'"{name}"')) == FIRST_EXAMPLE


def test_the_diagram_can_show_one_direction(served):
    library = served(swept("hourly").folder)
    for direction, trains in {"": {"out", "back"}, "down": {"out"}, "up": {"back"}}.items():
        page = said(library, Address(view="timetable", direction=direction).href, view=True)
        assert set(re.findall(r"<b>(\w+)-\d</b>", page)) == trains


def test_plotlys_script_gets_the_brackets_that_let_it_start_sooner():
    """The browser's tests show that it still runs."""
    assert b"var Plotly=(function(){" in plotly_script()[:1100]
