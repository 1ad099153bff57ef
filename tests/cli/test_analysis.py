"""Occupancy and delays in the run folder and on the command line."""

import io
import shutil
from pathlib import Path

import pandas as pd
import pytest
from typer.testing import CliRunner

from pareto_rail import InputError, load_scenario, open_run, sweep
from pareto_rail.cli import app
from pareto_rail.cli.existing import print_occupancy
from pareto_rail.models.timetable.plans import TimetablePlans
from pareto_rail.railway.timetable import to_rows
from pareto_rail.runs.storage.capacity_tables import capacity_tables
from tests.support.timetables import plain_line, railway_of, save, service, train

DELAY_COLUMNS = ["mean_delay", "knock_on_delay", "punctuality"]


def command(*arguments):
    return CliRunner().invoke(app, list(map(str, arguments)), catch_exceptions=False)


@pytest.fixture(scope="module")
def run(tmp_path_factory):
    folder = tmp_path_factory.mktemp("delays")
    data = {**plain_line(run={"fast": 3, "slow": 6}), "horizon": ["00:00", "00:24"]}
    delays = {"probability": 0.5, "mean": 4}
    path = save(folder, data, service("fast"), service("slow"), delays=delays)
    return sweep(load_scenario(path), folder / "run", workers=1, method="epsilon")


def test_the_run_folder_has_each_line_section_and_the_highest_is_the_indicator(run):
    table = pd.read_csv(run.folder / "line_sections.csv").set_index("point")
    assert table["occupancy"].tolist() == pytest.approx(run.front["occupancy"].tolist(), abs=0.01)
    # Seven fast trains, three minutes apart, in 24 minutes.
    assert table.iloc[-1].tolist() == ["A", "C", 7, 87.5, 75, "down", "B"]
    assert "line" not in pd.read_csv(run.folder / "utilisation.csv")


def test_the_tables_name_the_line_where_the_railway_has_lines(tmp_path):
    data = plain_line("AB", line="slow")
    data["sections"].append({"from": "A", "to": "B", "run": 4, "line": "fast"})
    model = TimetablePlans(railway_of(tmp_path, data, service("s", "AB", line="fast")))
    rows = to_rows([train("t", "s", "AB", 0, 4, lines=("fast",))], ["line"])
    sections, line_sections = capacity_tables(model, rows).values()
    assert sections.columns[-1] == line_sections.columns[-1] == "line"
    assert sections.rows == [("A", "B", 1, 2.5, "fast"), ("A", "B", 0, 0, "slow")]
    assert line_sections.rows == [("A", "B", 1, 2.5, 75, "down", "", "fast")]


def test_simulate_repeats_the_front_and_the_guide_can_improve_punctuality(run):
    done = command("simulate", run.folder)
    assert pd.read_csv(io.StringIO(done.stdout)).equals(run.front[["point", *DELAY_COLUMNS]])
    assert "no forecast" in done.stderr
    assert run.select("punctuality", near=[7, 0])["punctuality"] > run.front["punctuality"].iloc[-1]
    never_late = command("simulate", run.folder, "--point", 2, "--set", "delays.probability=0")
    assert never_late.stdout.splitlines()[1] == "2,0,0,100"
    assert command("simulate", run.folder, "--seed", 1).stdout != done.stdout


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (["--set", "delays="], "does not say how late"),
        (["--point", 99], "no point 99"),
        (["--set", "headway=5"], "breaks the scenario's rules"),
    ],
)
def test_what_cannot_be_simulated_is_refused(run, arguments, message):
    with pytest.raises(InputError, match=message):
        command("simulate", run.folder, *arguments)


def test_existing_trains_are_simulated_and_their_occupancy_is_judged(tmp_path):
    existing = [train(f"x{n}", "old", "ABC", 3 * n, 3 * n + 5, 3 * n + 5, 3 * n + 10) for n in range(34)]
    path = save(tmp_path, plain_line(), service("s"), existing=existing, horizon=["00:00", "10:00"])
    said = command("check", path).stdout
    assert "A > C is 17%, within the 60% advised for a mixed line over a day" in said
    assert (
        "00:00:00 to 02:00:00, that of A > C is 85%, above the 75% advised for a mixed line at the peak"
        in said
    )
    changes = ["--set", "delays.probability=1", "--set", "delays.mean=2"]
    table = pd.read_csv(io.StringIO(command("simulate", path, "--samples", 4000, *changes).stdout))
    # Without slack, the kth train is as late as the latest of k, whose mean is a harmonic sum.
    expected = sum(2 / i for k in range(1, 35) for i in range(1, k + 1)) / 34
    assert list(table) == DELAY_COLUMNS and table["mean_delay"][0] == pytest.approx(expected, rel=0.03)


def test_the_occupancy_of_a_run_from_before_the_indicator_is_worked_out(tmp_path, capsys):
    old = open_run(shutil.copytree(Path(__file__).parents[1] / "formats" / "1", tmp_path / "run"))
    print_occupancy(old)
    new = sweep(old.scenario, old.folder, resume=True, workers=1)
    assert "occupancy" not in old.front and (new.folder / "line_sections.csv").exists()
    assert f" is {new.front['occupancy'][0]:.0f}%, " in capsys.readouterr().err
