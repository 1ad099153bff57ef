"""`select`, `report`, `explore` and `demo`."""

import socket
import subprocess
import sys
from urllib.request import ProxyHandler, build_opener

import pytest

from tests.support.explored_runs import swept


def test_select_prints_the_header_and_the_row_as_front_csv_has_them(command):
    folder = swept("junction").folder
    header, *rows = (folder / "front.csv").read_text().splitlines()
    status, out, err = command("select", folder, "--improve", "hills", "--improve", "coast")
    assert (status, out.splitlines()) == (0, [header, *(row for row in rows if ",4,1,2,proven" in row)])
    assert "1 more coast train for 1 fewer port train" in err


@pytest.mark.parametrize(
    ("flags", "status", "message"),
    [
        (["--improve", "hills"] * 5, 3, "No point in this run is better on hills."),
        (["--improve", "hils"], 2, "Did you mean 'hills'?"),
        (["--improve", "bottleneck"], 2, "that can be ranked"),
        (["--near", "a,b"], 2, "like 10,6,5"),
    ],
)
def test_select_explains_why_it_has_no_row(command, flags, status, message):
    ended, out, err = command("select", swept("junction").folder, *flags)
    assert (ended, out) == (status, "")
    assert message in err


def test_report_writes_one_file_and_prints_its_path(command, tmp_path):
    file = tmp_path / "new" / "report.html"
    flags = ["--out", file, "--improve", "hills", "--language", "zh", "--period", "06:00-06:20"]
    assert command("report", swept("junction").folder, *flags)[:2] == (0, f"{file}\n")
    assert "coast 3 列、hills 1 列、port 3 列" in file.read_text("utf-8")


def test_report_does_not_write_over_another_kind_of_file(command, tmp_path):
    (file := tmp_path / "front.csv").write_text("mine")
    assert command("report", swept("junction").folder, "--out", file)[0] == 2
    assert file.read_text() == "mine"


def test_a_busy_port_and_a_missing_run_get_clear_messages(command, tmp_path):
    with socket.create_server(("127.0.0.1", 0)) as taken:
        port = taken.getsockname()[1]
        status, _, err = command("explore", "--port", port, "--no-browser")
    assert status == 2
    assert f"Port {port} is busy" in err
    assert "no such folder" in command("explore", tmp_path / "none")[2]


def test_demo_ends_in_the_explorer_and_can_be_run_again(tmp_path):
    demo = [sys.executable, "-m", "pareto_rail", "demo", "single-track", "--out", tmp_path / "run"]
    written = []
    for _ in range(2):
        with subprocess.Popen(
            [*demo, "--port", "0", "--no-browser"], stdout=subprocess.PIPE, text=True
        ) as server:
            try:
                url = server.stdout.readline().strip()
                front = build_opener(ProxyHandler({})).open(f"{url}download/front.csv").read()
            finally:
                server.terminate()
        assert url.startswith("http://127.0.0.1:")
        assert len(front.splitlines()) == 1 + 9
        written.append((tmp_path / "run" / "run.json").stat().st_mtime_ns)
    assert written[0] == written[1]
